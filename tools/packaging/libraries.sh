# shellcheck shell=sh
# The libraries that the wheel carries, as static archives under $prefix, and their licences. tools/wheel sources it.
#
# Most are Debian's own archives. Three are compiled from Debian's sources, because Debian's builds of them need
# curl, Kerberos, ICU and more. The linker sees only an old glibc, so an archive that needs a newer one fails there.

set -eu
: "${root:?}" "${work:?}" "${prefix:?}" "${carried_packages:?}" "${optimization:?}"
compiled_sources="libxml2 raptor2 rasqal"
# These sources are older than the compiler, which has made errors of what were warnings.
lenient="-w -Wno-int-conversion -Wno-implicit-function-declaration -Wno-incompatible-function-pointer-types"

# Only these headers are visible to the compiler, never the rest of /usr/include.
take_debians_libraries() {
  mkdir -p "$prefix/include" "$prefix/lib/pkgconfig"
  multiarch=$(gcc -print-multiarch)
  # shellcheck disable=SC2086
  dpkg-query --listfiles $carried_packages | grep -E '^/usr/include/.*\.h$' | while read -r header; do
    name=${header#/usr/include/}
    install -D -m 644 "$header" "$prefix/include/${name#"$multiarch"/}"
  done
  for name in archive bz2 expat gmp jansson lzma nettle pcre2-8 pcre2-32 utf8proc z zstd; do
    objcopy --redefine-sym stdin=stdin_copy --redefine-sym stdout=stdout_copy --redefine-sym stderr=stderr_copy \
      "/usr/lib/$multiarch/lib$name.a" "$prefix/lib/lib$name.a"
  done
  "$CC" -O2 -fPIC -c "$root/tools/packaging/compatibility.c" -o "$prefix/lib/compatibility.o"

  describe expat -lexpat
  describe gmp -lgmp
  describe jansson -ljansson
  describe libarchive -larchive -lbz2 -llzma -lnettle -lz -lzstd
  describe libpcre2-8 -lpcre2-8
  describe libpcre2-32 -lpcre2-32
  describe libutf8proc -lutf8proc
  describe libxxhash
  describe nettle -lnettle
  describe zlib -lz
}

# Writes the pkg-config file of the library $1. The other arguments link it.
describe() {
  name=$1
  shift
  cat >"$prefix/lib/pkgconfig/$name.pc" <<END
Name: $name
Description: Debian's static library
Version: $(env -u PKG_CONFIG_LIBDIR pkg-config --modversion "$name")
Cflags: -I$prefix/include
Libs: -L$prefix/lib $*
END
}

# With lists of its own, so that the machine's apt stays as it is.
fetch_sources() (
  mkdir -p "$work/apt/lists/partial" "$work/sources"
  cd "$work/sources"
  debian_sources deb-src >"$work/apt/sources.list"
  set -- -qq -o "Dir::Etc::SourceList=$work/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o "Dir::State::Lists=$work/apt/lists" -o "Dir::Cache=$work/apt"
  quietly apt-get "$@" update
  # shellcheck disable=SC2086
  quietly apt-get "$@" --only-source source $compiled_sources
)

# Arguments after the name go to its configure script.
configure_source() {
  echo "Compiling $1"
  cd "$work/sources/$1"-*/
  shift
  quietly ./configure --prefix="$prefix" --disable-shared --with-pic --disable-maintainer-mode \
    --disable-dependency-tracking CFLAGS="-O$optimization $lenient" LDFLAGS="-L$prefix/lib" "$@"
}

make_targets() {
  quietly make -j "$(nproc)" "$@"
}

compile_sources() (
  configure_source libxml2 --with-minimum --with-push --with-sax1 --with-tree --with-threads \
    --without-iconv --without-icu --without-lzma --without-python --without-zlib
  make_targets install-libLTLIBRARIES install-binSCRIPTS install-pkgconfigDATA
  make_targets -C include install

  configure_source raptor2 --enable-parsers=rdfxml --enable-serializers=ntriples --with-www=none \
    --with-xml2-config="$prefix/bin/xml2-config" --with-curl-config=no --with-icu-config=no \
    --with-xslt-config=no --with-yajl=no
  make_targets -C src install
  make_targets install-pkgconfigDATA

  # libshacl evaluates expressions itself, so Rasqal needs no library for them.
  configure_source rasqal --enable-query-languages=sparql --disable-pcre --with-regex-library=posix \
    --with-decimal=none --with-digest-library=internal --with-uuid-library=internal --with-random-approach=rand_r
  make_targets -C libsv
  make_targets -C src install
  make_targets install-pkgconfigDATA
)

# One file for each library, and an index that has the exact version of each source package.
collect_licences() (
  mkdir "$prefix/licenses"
  cd "$prefix/licenses"
  cp "$root/LICENSE" "$root/tools/packaging/NOTICE" .
  cp "$work"/tools/lib/python*/site-packages/ziglang/LICENSE zig.txt
  for name in $compiled_sources; do
    source=$(echo "$work/sources/$name"-*/)
    cp "$source/debian/copyright" "$name.txt"
    [ ! -f "$source/NOTICE" ] || cp "$source/NOTICE" "$name-NOTICE.txt"
    echo "  $name $(dpkg-parsechangelog -l "$source/debian/changelog" -S Version)" >>NOTICE
  done
  for package in $carried_packages; do
    # shellcheck disable=SC2016
    source=$(dpkg-query --show --showformat='${source:Package} ${source:Version}' "$package")
    cp "/usr/share/doc/$package/copyright" "${source% *}.txt"
    echo "  $source" >>NOTICE
  done
  # Debian's files only point to the texts of the common licences.
  for text in /usr/share/common-licenses/*; do
    if grep -qF "$text" ./*.txt; then cp "$text" .; fi
  done
  cp /usr/share/common-licenses/GPL-3 /usr/share/common-licenses/LGPL-3 .
)

# They are kept until this recipe, its settings or one of Debian's packages changes.
build_libraries() {
  # shellcheck disable=SC2086
  recipe=$({ cat "$root"/tools/packaging/libraries.sh "$root"/tools/packaging/compatibility.c \
    "$root"/tools/packaging/NOTICE "$CC" && echo "$optimization" && dpkg-query --show $carried_packages; } | cksum)
  [ "$(cat "$prefix/recipe" 2>/dev/null)" != "$recipe" ] || return 0
  rm -rf "$prefix" "$work/sources" "$work/meson"
  take_debians_libraries
  fetch_sources
  compile_sources
  collect_licences
  echo "$recipe" >"$prefix/recipe"
}
