# Shared by the scripts: the Debian packages that each job needs, and how to get them.
# shellcheck shell=bash disable=SC2034

BUILD_PACKAGES=(g++ cmake ninja-build libboost-dev nlohmann-json3-dev libcli11-dev libfmt-dev libhwy-dev libeigen3-dev
                libhdf5-dev zlib1g-dev libopenmpi-dev openmpi-bin python3-dev pybind11-dev)
REPORT_PACKAGES=(python3-numpy python3-matplotlib python3-h5py)
SITE_PACKAGES=(python3-sphinx python3-myst-parser furo libjs-katex)
# The tests need MPICH for its launcher alone. Debian's alternatives rank Open MPI higher, so it stays the default.
TEST_PACKAGES=("${REPORT_PACKAGES[@]}" libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev python3-pytest
               python3-jsonschema dpkg-dev file git mpich python3-pandas python3-nbclient python3-ipykernel
               "${SITE_PACKAGES[@]}" python3-pymbar chromium)
LINT_PACKAGES=(clang clang-format clang-tidy libclang-rt-dev flake8 mypy)

# Installs those of the named packages that are missing. Without apt it only lists them.
install_missing() {
  if [[ -n $FROM_CONDA ]]; then return 0; fi
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. mdpworm needs its equivalents of these Debian packages: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get -qq update >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install -y --no-install-recommends "${missing[@]}" >&2
}

# Debian has no pyerrors, so it gets a Python of its own from conda-forge. Fails if there is no micromamba.
install_pyerrors() {
  if "$PYERRORS_PYTHON" -c 'import pyerrors' 2>/dev/null; then return 0; fi
  command -v micromamba >/dev/null || return 1
  echo "Installing pyerrors" >&2
  micromamba create --quiet --yes --prefix "$ROOT/build/pyerrors" --override-channels --channel conda-forge pyerrors >&2
}

# configure DIR [CMAKE ARGUMENT]...: configures the project in DIR, with Ninja where there is one.
configure() {
  local directory=$1 generator=()
  shift
  if [[ ! -f $directory/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$ROOT" -B "$directory" "${generator[@]}" --log-level=WARNING "$@" >&2
}

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD_DIR=${MDPWORM_BUILD:-$ROOT/build}
# An active environment of environment.yml has everything.
FROM_CONDA=
if [[ -n ${CONDA_PREFIX:-} && -d $CONDA_PREFIX/include/hwy ]]; then
  FROM_CONDA=yes
  PYTHON=$CONDA_PREFIX/bin/python
  PYERRORS_PYTHON=${PYERRORS_PYTHON:-$PYTHON}
else
  # Debian's Python packages serve its own interpreter, which need not be the first on the path.
  PYTHON=$(command -v /usr/bin/python3 || command -v python3 || echo python3)
  PYERRORS_PYTHON=${PYERRORS_PYTHON:-$ROOT/build/pyerrors/bin/python}
fi
JOBS=$(getconf _NPROCESSORS_ONLN)
