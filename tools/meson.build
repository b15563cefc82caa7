shaclrun = executable(
  'shaclrun',
  'shaclrun/check.c',
  'shaclrun/console.c',
  'shaclrun/help.c',
  'shaclrun/inputs.c',
  'shaclrun/interrupt.c',
  'shaclrun/main.c',
  'shaclrun/nodes.c',
  'shaclrun/options.c',
  'shaclrun/outputs.c',
  'shaclrun/query.c',
  'shaclrun/request.c',
  'shaclrun/steps.c',
  'shaclrun/store.c',
  dependencies: [libshacl_dep, dependency('redland')],
  # So that the command finds its library under any prefix, and after the prefix is moved.
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
  install: true,
)
meson.override_find_program('shaclrun', shaclrun)
