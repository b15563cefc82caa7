# shellcheck shell=sh
# What tools/demo, tools/test, tools/lint and .ci/run share. Source it with `root` set to the checkout.
# SHACL_BUILD names the build folder; the default is build/ in the checkout.

: "${root:?}"
build=${SHACL_BUILD:-$root/build}

build_packages="gcc libc6-dev meson ninja-build pkg-config python3
  libarchive-dev libcmocka-dev libexpat1-dev libgmp-dev libjansson-dev libpcre2-dev libraptor2-dev librasqal3-dev
  librdf0-dev libutf8proc-dev libxxhash-dev nettle-dev zlib1g-dev"
# shellcheck disable=SC2034
test_packages="binutils g++ groff-base librdf-storage-sqlite raptor2-utils zstd"
# The version is fixed, because each release of a formatter or a linter has new opinions.
clang_version=14
# shellcheck disable=SC2034
lint_packages="clang-format-$clang_version clang-tidy-$clang_version g++ git python3-venv shellcheck"
# The packages whose static libraries and headers go into the wheel as Debian built them.
carried_packages="libarchive-dev libbz2-dev libexpat1-dev libgmp-dev libjansson-dev liblzma-dev libpcre2-dev
  libutf8proc-dev libxxhash-dev libzstd-dev nettle-dev zlib1g-dev"
# shellcheck disable=SC2034
wheel_packages="$carried_packages binutils dpkg-dev gcc libc6-dev make ninja-build pkg-config python3-venv"
# shellcheck disable=SC2034
wheel_test_packages="mmdebstrap python3 python3-pip-whl"

is_installed() {
  dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing. Other systems are left to their owners.
install_packages() {
  command -v dpkg-query >/dev/null || return 0
  missing=
  for package; do
    is_installed "$package" || missing="$missing $package"
  done
  [ -n "$missing" ] || return 0
  if [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
    echo "Packages are missing. As root, run: apt-get install$missing" >&2
    return 1
  fi
  echo "Installing$missing"
  # One broken source fails the update, although the packages may well come from another.
  as_root apt-get update -qq || true
  # shellcheck disable=SC2086
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=300 $missing >/dev/null
}

# Prints the archives of Debian that this machine is set up with, as lines of a sources.list. $1 is deb or deb-src.
debian_sources() {
  set -- indextargets --format "$1 \$(REPO_URI) \$(RELEASE) \$(COMPONENT)" 'Origin: Debian' 'Created-By: Packages'
  [ -n "$(apt-get "$@")" ] || as_root apt-get update -qq >&2 || true
  apt-get "$@" | sort -u | grep . || { echo "This needs Debian, but apt knows none of its archives." >&2 && false; }
}

# Readies the build folder. Arguments are Meson options, such as -Dwerror=true.
configure() {
  # shellcheck disable=SC2086
  install_packages $build_packages
  if [ ! -f "$build/build.ninja" ]; then
    quietly meson setup "$build" "$root" "$@"
  elif [ $# -gt 0 ]; then
    quietly meson configure "$build" "$@"
  fi
}

# Shows a command's output only if it fails.
quietly() {
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}
