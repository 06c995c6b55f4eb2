# shellcheck shell=bash
# Sourced by the other scripts, which then run in the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Ninja's default starts more compilers than there are cores, and each can take a gigabyte.
: "${CMAKE_BUILD_PARALLEL_LEVEL:=$(nproc)}"
export CMAKE_BUILD_PARALLEL_LEVEL

# configure FOLDER [CMAKE_OPTION...]
# A new folder gets the options, and is set up to build quickly from cold: one translation unit for
# each target, Ninja, ccache and mold. A folder that exists keeps its own configuration.
configure() {
  local folder=$1 options=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    options=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
    command -v ninja >/dev/null && options+=(-G Ninja)
    command -v ccache >/dev/null && options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
    command -v mold >/dev/null && options+=(-DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=mold)
    options+=("$@")
  fi
  cmake -S . -B "$folder" --log-level=WARNING "${options[@]}" >/dev/null
}

# configure_release [CMAKE_OPTION...]
# The build/ folder. Tests start off, so that running the server needs no test packages.
configure_release() {
  configure build -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE='-O2 -DNDEBUG' \
    -DFOUREYES_BUILD_TESTS=OFF "$@"
}

# configure_sanitized FOLDER SANITIZERS [CLANG_OPTIMIZATION]
# With AddressSanitizer the compiler is Clang, so that the tests and the fuzzer share one build.
configure_sanitized() {
  local options=() flags=-Og
  scripts/setup build test
  if [[ $2 == *address* ]]; then
    scripts/setup sanitize
    options=(-DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19 -DFOUREYES_FUZZ=ON)
    # Clang's -Og is -O1, and it reports a deprecated call inside libstdc++'s own stable_sort.
    flags="${3:--O0} -Wno-deprecated-declarations"
  fi
  # Instrumented code is slow to optimize, and line numbers are all that a report needs.
  configure "$1" -DFOUREYES_SANITIZE="$2" -DCMAKE_BUILD_TYPE=Debug \
    -DCMAKE_CXX_FLAGS_DEBUG="$flags -g1 -D_GLIBCXX_ASSERTIONS" "${options[@]}"
  export UBSAN_OPTIONS=${UBSAN_OPTIONS:-print_stacktrace=1}
}

# run_tests FOLDER [CTEST_OPTION...]
run_tests() {
  ctest --test-dir "$1" --parallel "$CMAKE_BUILD_PARALLEL_LEVEL" --output-on-failure \
    --no-tests=error "${@:2}"
}
