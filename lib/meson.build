library_sources = []
library_dependencies = [
  cc.find_library('dl', required: false),
  cc.find_library('m', required: false),
  dependency('threads'),
  outside_libraries,
]

# Each folder uses only those before it.
subdir('base')
subdir('rdf')
subdir('io')
subdir('sparql')
subdir('shapes')
subdir('validate')
subdir('infer')
subdir('explain')
subdir('monitor')
subdir('report')
subdir('api')

private_include = include_directories('.')

# Unit tests link this archive, in which the hidden symbols can still be reached.
internal_library = static_library(
  'shacl-internal',
  library_sources,
  c_args: [
    '-DBUILD_VERSION="@0@"'.format(meson.project_version()),
    '-DBUILD_DEFAULT_ENGINE=SHACL_ENGINE_' + get_option('default_engine').to_upper(),
    get_option('librdf') ? [] : ['-DBUILD_WITHOUT_LIBRDF'],
  ],
  dependencies: library_dependencies,
  include_directories: [public_include, private_include],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
internal_dep = declare_dependency(
  link_with: internal_library,
  dependencies: library_dependencies,
  include_directories: [public_include, private_include],
)

libshacl = shared_library(
  'shacl',
  objects: internal_library.extract_all_objects(recursive: false),
  dependencies: library_dependencies,
  version: meson.project_version(),
  soversion: '0',
  install: true,
)
libshacl_dep = declare_dependency(link_with: libshacl, include_directories: public_include)
meson.override_dependency('shacl', libshacl_dep)

import('pkgconfig').generate(
  libshacl,
  name: 'libshacl',
  filebase: 'shacl',
  description: 'SHACL rules and validation',
)
