# shellcheck shell=sh
# For the scripts that build and test the ports. They source it from the project's root.
root=$PWD
ports=$root/build/ports
mkdir -p "$ports"

# Shows a command's output only if it fails.
quietly() {
  log=$(mktemp)
  if ! "$@" >"$log" 2>&1; then
    grep -m 20 -E 'error|Error' "$log" >&2 || true
    tail -n 20 "$log" >&2
    rm "$log"
    return 1
  fi
  rm "$log"
}

install_packages() { "$root/scripts/setup" packages "$@"; }

conda_tool() {
  for tool in micromamba mamba conda; do
    command -v "$tool" && return
  done
  echo "The ports need micromamba, mamba or conda, for packages from conda-forge." >&2
  return 1
}

# conda_environment NAME PACKAGE...: in build/ports/NAME, unless it has those already.
conda_environment() {
  folder=$ports/$1
  shift
  [ "$(cat "$folder/asked" 2>/dev/null)" != "$*" ] || return 0
  tool=$(conda_tool)
  rm -rf "$folder"
  quietly "$tool" create --yes --prefix "$folder" --override-channels --channel conda-forge "$@"
  echo "$*" >"$folder/asked"
}

# The compilers for a target, and then its libraries.
prepare() {
  install_packages cmake ninja-build
  case $1 in
    wheel) conda_environment manylinux 'gxx_linux-64=14' 'sysroot_linux-64=2.28' ;;
    windows) install_packages g++-mingw-w64-x86-64-posix ;;
    arm) install_packages g++-aarch64-linux-gnu qemu-user ;;
    page)
      conda_environment emscripten emscripten
      PATH=$ports/emscripten/bin:$PATH
      ;;
  esac
  "$root/ports/libraries" "$1"
}

# cross_build TARGET PROGRAM: in build/ports/TARGET/mphi.
cross_build() {
  quietly cmake -S "$root" -B "$ports/$1/mphi" -G Ninja --toolchain "$root/ports/$1.cmake"
  quietly cmake --build "$ports/$1/mphi" --parallel "$(nproc)" --target "$2"
}
