shaclrun = executable(
  'shaclrun',
  'shaclrun/console.c',
  'shaclrun/help.c',
  'shaclrun/inputs.c',
  'shaclrun/interrupt.c',
  'shaclrun/main.c',
  'shaclrun/options.c',
  'shaclrun/outputs.c',
  'shaclrun/query.c',
  'shaclrun/request.c',
  dependencies: libshacl_dep,
  # So that the command finds its library under any prefix, and after the prefix is moved.
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
  install: true,
)
meson.override_find_program('shaclrun', shaclrun)
