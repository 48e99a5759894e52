# shellcheck shell=bash
# Sourced by the scripts: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${YEENEST_BUILD:-$root/build}
export YEENEST=$build/yeenest
export PYTHONDONTWRITEBYTECODE=1

# Debian's Python packages belong to this interpreter, which may not be first on PATH.
export python=/usr/bin/python3

if [ "$(id -u)" = 0 ]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

is_installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so these packages or their like are taken to be there: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove --no-install-recommends "${missing[@]}"
}

install_test_packages() {
  install_packages libgtest-dev libgmock-dev python3-pytest python3-scikit-rf file dpkg-dev
  # Only ParaView has the XDMF reader. It cannot be installed beside Debian's VTK, which then stays, and costs a test.
  is_installed python3-vtk9 || install_packages python3-paraview
}

# Its arguments, if any, go to CMake.
build_yeenest() {
  install_packages g++ cmake ninja-build pkg-config openmpi-bin libopenmpi-dev libpetsc-real-dev libslepc-real-dev \
    libhdf5-openmpi-dev libboost-program-options-dev libtomlplusplus-dev libhwy-dev libfmt-dev nlohmann-json3-dev \
    libeigen3-dev libmuparser-dev python3-h5py python3-matplotlib python3-scipy
  local generator=()
  [ -f "$build/CMakeCache.txt" ] || generator=(-G Ninja)
  cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
  cmake --build "$build" --parallel "$(nproc)"
}
