# All that builds and tests mphi, with no root and no system packages. docs/install.md has the steps.
name: mphi
channels:
  - conda-forge
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - cli11
  - doctest
  - eigen
  - expat
  - fast_float
  - fmt
  - hdf5
  - libboost-headers
  - libzip
  - nlohmann_json
  - tbb-devel
  - tomlplusplus
  - zlib
  - python>=3.11
  - pip
