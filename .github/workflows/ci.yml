name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  run:
    name: ${{ matrix.script }}
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        script:
          - .ci/run
          - scripts/ports wheel
          - scripts/ports conda clang
          - scripts/ports windows
          - scripts/ports arm
          - scripts/ports page
    steps:
      - run: apt-get update && apt-get install -y bzip2 ca-certificates git python3 xz-utils
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - if: matrix.script != '.ci/run'
        uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: ${{ matrix.script }}
      - uses: actions/upload-artifact@v4
        with:
          name: dist-${{ strategy.job-index }}
          path: dist/
          if-no-files-found: ignore
