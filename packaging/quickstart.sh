#!/usr/bin/env bash
# Installs what is missing on Debian 12, builds Islet, and then runs, tests, lints, benchmarks or packages it.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly root build="$root/build"

readonly -a product_packages=(
    g++ cmake ninja-build ccache pkgconf qt6-base-dev qt6-svg-dev qt6-qpa-plugins libqcustomplot-dev
    coinor-libcbc-dev zlib1g-dev libbz2-dev liblapack-dev libsqlite3-dev nlohmann-json3-dev libfmt-dev
    libcli11-dev libeigen3-dev libexpat1-dev libzip-dev libxlsxwriter-dev libuchardet-dev tzdata fonts-dejavu-core
    fonts-wqy-microhei libboost-math-dev
)
readonly -a test_packages=(libgtest-dev libgmock-dev coinor-cbc locales parallel poppler-utils)
readonly -a lint_packages=(git clang-format-16 clang-tidy-22)
readonly -a deb_packages=(dpkg-dev file)

usage() {
    cat <<TEXT
Usage: packaging/quickstart.sh COMMAND

  run [ARGUMENTS]  Build and open the studio; with no display, run an example in the terminal.
                   Any arguments go to islet.
  test             Build with warnings as errors, and run the tests.
  lint             Check all code with clang-format and clang-tidy.
  benchmark        Build and run the benchmarks.
  package          Build a Debian package in the build folder.
TEXT
}

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. Make sure that you have the like of: $*" >&2
        return
    fi
    local package
    local -a missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { echo "As root, run: apt-get install ${missing[*]}" >&2; exit 1; }
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

build_with() {
    cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING "$@"
    cmake --build "$build" --parallel "$(nproc)"
}

build_product() {
    install_missing "${product_packages[@]}" "$@"
    if [[ -f $build/build.ninja ]]; then build_with; else build_with -DISLET_TESTS=OFF; fi
}

run() {
    build_product
    if (($# > 0)) || [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; then
        exec "$build/bin/islet" "$@"
    fi
    printf '\nThere is no display, so here is an example in the terminal.\n\n'
    exec "$build/bin/islet" run "$root/projects/feeder-33-bus.json"
}

build_tests() {
    install_missing "${product_packages[@]}" "${test_packages[@]}"
    build_with -DISLET_TESTS=ON -DISLET_WERROR=ON
}

lint() {
    install_missing "${product_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
    cd "$root"
    git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format-16 --dry-run --Werror
    # Clang cannot read GCC's precompiled headers, so it gets compile commands without them.
    cmake -S . -B "$build/lint" -G Ninja --log-level=WARNING -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON
    # Every source is in one of these units, or is one. Qt's generated code is left out.
    sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$build/lint/compile_commands.json" | grep -v '_autogen/\|/qrc_' |
        xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy-22 --quiet -p "$build/lint"
    echo "clang-format and clang-tidy found nothing."
}

case ${1:-} in
run) run "${@:2}" ;;
test)
    build_tests
    ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(nproc)"
    ;;
lint) lint ;;
benchmark)
    build_tests
    "$build/bin/islet-benchmarks" "${@:2}"
    "$build/bin/islet-studio-benchmarks" "${@:2}"
    ;;
package)
    build_product "${deb_packages[@]}"
    cd "$build"
    cpack -G DEB
    ;;
-h | --help) usage ;;
*) usage >&2 && exit 2 ;;
esac
