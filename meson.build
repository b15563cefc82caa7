project(
  'libshacl',
  'c',
  version: '0.1.0',
  license: 'Apache-2.0',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'b_ndebug=if-release'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments('-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wno-missing-field-initializers'),
  language: 'c',
)

# Each row has a library's name for pkg-config, its least version, and its package for apt-get, dnf and apk.
wanted_libraries = [
  ['expat', '2.4', 'libexpat1-dev', 'expat-devel', 'expat-dev'],
  ['gmp', '0', 'libgmp-dev', 'gmp-devel', 'gmp-dev'],
  ['jansson', '0', 'libjansson-dev', 'jansson-devel', 'jansson-dev'],
  ['libarchive', '0', 'libarchive-dev', 'libarchive-devel', 'libarchive-dev'],
  ['libpcre2-8', '0', 'libpcre2-dev', 'pcre2-devel', 'pcre2-dev'],
  ['libpcre2-32', '0', 'libpcre2-dev', 'pcre2-devel', 'pcre2-dev'],
  ['libutf8proc', '0', 'libutf8proc-dev', 'utf8proc-devel', 'utf8proc-dev'],
  ['libxxhash', '0', 'libxxhash-dev', 'xxhash-devel', 'xxhash-dev'],
  ['nettle', '0', 'nettle-dev', 'nettle-devel', 'nettle-dev'],
  ['raptor2', '0', 'libraptor2-dev', 'raptor2-devel', 'raptor2-dev'],
  ['rasqal', '0', 'librasqal3-dev', 'rasqal-devel', 'rasqal-dev'],
  ['zlib', '0', 'zlib1g-dev', 'zlib-devel', 'zlib-dev'],
]
if get_option('librdf')
  wanted_libraries += [['redland', '0', 'librdf0-dev', 'redland-devel', 'redland-dev']]
endif
build_tests = get_option('tests') and not meson.is_subproject()
if build_tests
  assert(get_option('librdf'), 'The tests need librdf: add -Dtests=false, or leave out -Dlibrdf=false.')
  wanted_libraries += [['cmocka', '0', 'libcmocka-dev', 'libcmocka-devel', 'cmocka-dev']]
endif

# All are looked for before any is reported, so that one command mends the build.
outside_libraries = []
librdf_dep = []
missing_rows = []
missing_names = []
foreach row : wanted_libraries
  found = dependency(row[0], version: row[1] == '0' ? [] : ['>= ' + row[1]], required: false)
  if not found.found()
    missing_rows += [row]
    missing_names += row[1] == '0' ? row[0] : '@0@ @1@ or later'.format(row[0], row[1])
  elif row[0] == 'libxxhash' # its header holds all the code
    outside_libraries += found.partial_dependency(compile_args: true)
  elif row[0] != 'cmocka'
    outside_libraries += found
  endif
  if row[0] == 'redland'
    librdf_dep = found
  endif
endforeach

if missing_rows.length() > 0
  # The column of this system's packages, and the command. Debian's stands in on a system that has none of them.
  installer = [2, 'sudo apt-get install pkg-config']
  if not find_program('apt-get', native: true, required: false).found()
    if find_program('dnf', native: true, required: false).found()
      installer = [3, 'sudo dnf install pkgconf-pkg-config']
    elif find_program('apk', native: true, required: false).found()
      installer = [4, 'apk add pkgconf']
    else
      installer = [2, '(on Debian; use the like for your system) ' + installer[1]]
    endif
  endif
  words = [installer[1]]
  foreach row : missing_rows
    if row[installer[0]] not in words
      words += row[installer[0]]
    endif
  endforeach
  error('These libraries are missing: @0@. Install them all with:\n\n    @1@\n'.format(', '.join(missing_names), ' '.join(words)))
endif

subdir('include')
subdir('shapes')
subdir('lib')
subdir('tools')
install_subdir('docs', install_dir: get_option('datadir') / 'doc' / 'libshacl', strip_directory: true)
if get_option('wheel')
  subdir('bindings/python')
endif
if build_tests
  subdir('tests')
endif
