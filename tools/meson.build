shaclrun = executable(
  'shaclrun',
  'shaclrun/baseline.c',
  'shaclrun/check.c',
  'shaclrun/console.c',
  'shaclrun/each.c',
  'shaclrun/files.c',
  'shaclrun/help.c',
  'shaclrun/inputs.c',
  'shaclrun/interrupt.c',
  'shaclrun/main.c',
  'shaclrun/nodes.c',
  'shaclrun/options.c',
  'shaclrun/outputs.c',
  'shaclrun/patch.c',
  'shaclrun/query.c',
  'shaclrun/request.c',
  'shaclrun/steps.c',
  'shaclrun/watch.c',
  get_option('librdf') ? 'shaclrun/store.c' : 'shaclrun/no_store.c',
  dependencies: [libshacl_dep, librdf_dep, dependency('threads')],
  # So that the command finds its library under any prefix, and after the prefix is moved.
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
  install: true,
)
meson.override_find_program('shaclrun', shaclrun)

manual_generator = executable(
  'generate-manual',
  'shaclrun/manual/generate.c',
  'shaclrun/options.c',
  include_directories: public_include,
  c_args: meson.get_compiler('c', native: true).get_supported_arguments('-Wno-missing-field-initializers'),
  native: true,
)

# Each is a template, the file made from it, and where that is installed.
foreach page : [
  ['shaclrun.1.in', 'shaclrun.1', get_option('mandir') / 'man1'],
  ['completion.bash.in', 'shaclrun.bash', get_option('datadir') / 'bash-completion' / 'completions'],
  ['completion.zsh.in', '_shaclrun', get_option('datadir') / 'zsh' / 'site-functions'],
]
  custom_target(
    input: 'shaclrun/manual' / page[0],
    output: page[1],
    command: [manual_generator, '@INPUT@', bundles],
    capture: true,
    install: true,
    install_dir: page[2],
  )
endforeach

configure_file(
  input: 'shacl_quintuples.py',
  output: 'shacl-quintuples',
  copy: true,
  install_dir: get_option('bindir'),
  install_mode: 'rwxr-xr-x',
)
