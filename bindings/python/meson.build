# What `pip install` puts in a wheel. Neither the library nor the command has to find the other at run time.
# Nothing here depends on Python's ABI, so one wheel serves every version of Python.
package = import('python').find_installation(pure: true).get_install_dir() / 'libshacl'

install_subdir(
  'libshacl',
  install_dir: package,
  strip_directory: true,
  exclude_directories: '__pycache__',
  install_tag: 'wheel',
)

shared_module(
  'shacl-bundled',
  objects: internal_library.extract_all_objects(recursive: false),
  dependencies: library_dependencies,
  install: true,
  install_dir: package,
  install_tag: 'wheel',
)

executable(
  'shaclrun',
  objects: shaclrun.extract_all_objects(recursive: false),
  dependencies: internal_dep,
  install: true,
  install_tag: 'wheel',
)

install_data(
  '../../tools/shacl_quintuples.py',
  rename: 'shacl-quintuples',
  install_dir: get_option('bindir'),
  install_mode: 'rwxr-xr-x',
  install_tag: 'wheel',
)
