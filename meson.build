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

subdir('include')
subdir('shapes')
subdir('lib')
subdir('tools')
install_subdir('docs', install_dir: get_option('datadir') / 'doc' / 'libshacl', strip_directory: true)
if get_option('wheel')
  subdir('bindings/python')
endif
if get_option('tests') and not meson.is_subproject()
  subdir('tests')
endif
