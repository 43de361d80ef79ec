# What tools/run, tools/test and .ci/run share: installing packages and building. Source it from bash.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$root/build

program_packages=(g++ cmake ninja-build pkgconf libeigen3-dev libfftw3-dev libfmt-dev zlib1g-dev
  libboost-program-options-dev libtomlplusplus-dev nlohmann-json3-dev libpng-dev)
python_packages=(python3-dev python3-numpy pybind11-dev)
test_packages=("${python_packages[@]}" doctest-dev python3 python3-matplotlib libopenmpi-dev openmpi-bin
  locales python3-mpi4py python3-scipy python3-setuptools python3-vtk9)
tidy_packages=(git libbenchmark-dev libopenblas-dev)

say() { echo "specvmm: $*" >&2; }

# Installs those of the named Debian packages that are missing. Elsewhere, names them before the first build.
install_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    [[ -f $build/build.ninja ]] || say "the build needs your system's equivalents of these Debian packages: $*"
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing missing packages: ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || say "the package lists could not be updated"
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null; then
    say "installing failed. As root, run: apt-get install ${missing[*]}"
    exit 1
  fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  echo "$output" >&2
  exit 1
}

# build_target "TARGET..." [NAME=VALUE...] builds in $build with these CMake settings, as $build_type or Release.
# It is silent when there is nothing to do, and runs that start together take turns.
# A unity build is the quickest from nothing. SPECVMM_UNITY=OFF in the environment is quicker after small edits.
build_target() (
  local targets setting stale=
  read -ra targets <<<"$1"
  shift
  local settings=("CMAKE_BUILD_TYPE=${build_type:-Release}" "CMAKE_UNITY_BUILD=${SPECVMM_UNITY:-ON}" "$@")
  mkdir -p "$build"
  if [[ -w $build ]] && command -v flock >/dev/null; then
    exec 9>"$build/lock"
    flock 9
  fi
  for setting in "${settings[@]}"; do
    grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$build/CMakeCache.txt" || stale=yes
  done
  # MPI is optional, and may have been installed since the last build.
  if command -v mpicxx >/dev/null && grep -qs '^MPI_CXX_COMPILER:.*NOTFOUND' "$build/CMakeCache.txt"; then
    stale=yes
  fi
  if [[ $stale || ! -f $build/build.ninja ]]; then
    say "building in $build"
    quietly cmake -S "$root" -B "$build" -G Ninja "${settings[@]/#/-D}"
  fi
  # Ninja's default of two jobs more than there are cores costs memory and gains nothing here.
  ninja -C "$build" -j "$(getconf _NPROCESSORS_ONLN)" "${targets[@]}" 2>&1 </dev/null |
    { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' >&2 || true; }
  ((PIPESTATUS[0] == 0)) || exit 1
)
