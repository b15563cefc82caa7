cmocka = dependency('cmocka')
python = find_program('python3')

# These use several threads. They are also in the suite `threads`, which CI runs under ThreadSanitizer.
threaded_tests = [
  'query',
  'reader',
  'runs',
  'validate',
  'command/test_options.py',
  'conformance/test_cases.py',
  'rules/test_fixpoint_semantics.py',
  'sparql/test_engines.py',
  'validate/test_results.py',
]

# A name here is the cmocka program unit/test_NAME.c.
unit_tests = [
  'grammar',
  'query',
  'expressions',
  'id_containers',
  'regex',
  'runs',
  'shapes',
  'store',
  'validate',
  'values',
]

foreach name : unit_tests
  program = executable('test_' + name, 'unit/test_@0@.c'.format(name), dependencies: [internal_dep, cmocka])
  # The deep tests use one thread, and are slow under ThreadSanitizer.
  args = name == 'validate' and get_option('b_sanitize') == 'thread' ? ['shallow'] : []
  test(name, program, args: args, suite: ['unit'] + (name in threaded_tests ? ['threads'] : []), timeout: 300)
endforeach

# A file here holds unittest tests of the command. To run some of them by hand:
#   SHACLRUN=build/tools/shaclrun PYTHONPATH=tests python3 -m support.tap tests/FILE [PATTERN...]
command_tests = [
  'api/test_surface.py',
  'browser/test_html.py',
  'command/test_errors.py',
  'command/test_formats.py',
  'command/test_options.py',
  'command/test_outputs.py',
  'command/test_terminal.py',
  'docs/test_examples.py',
  'entailment/test_rdfs_and_owl.py',
  'install/test_prefix.py',
  'install/test_subproject.py',
  'bundles/test_allen.py',
  'bundles/test_fluents.py',
  'bundles/test_fluents_at_each_time.py',
  'bundles/test_papers_together.py',
  'bundles/test_quintuples.py',
  'bundles/test_temporal_entailment.py',
  'conformance/test_cases.py',
  'rules/test_explanations.py',
  'rules/test_fixpoint_semantics.py',
  'rules/test_limits.py',
  'rules/test_range_join.py',
  'rules/test_remembered_calls.py',
  'conformance/test_w3c_rdf.py',
  'io/test_generated.py',
  'io/test_imports.py',
  'io/test_input.py',
  'io/test_installed_redland.py',
  'io/test_output.py',
  'io/test_stores.py',
  'conformance/test_w3c_shacl.py',
  'shapes/test_advanced_features.py',
  'shapes/test_check_shapes.py',
  'shapes/test_idle.py',
  'shapes/test_ill_formed.py',
  'shapes/test_neighbours.py',
  'shapes/test_sizes.py',
  'conformance/test_w3c_sparql.py',
  'sparql/test_answers.py',
  'sparql/test_engines.py',
  'validate/test_components.py',
  'validate/test_recursion.py',
  'validate/test_results.py',
  'sparql/test_extremes.py',
  'sparql/test_scaling.py',
  'time/test_dates.py',
  'time/test_networks.py',
  'time/test_other_engine.py',
  'time/test_paper.py',
  'time/test_w3c_examples.py',
]

command_environment = {
  'SHACLRUN': shaclrun.full_path(),
  'PYTHONPATH': meson.current_source_dir(),
  'PYTHONDONTWRITEBYTECODE': '1',
  'CC': ' '.join(cc.cmd_array()),
  'SHACL_SANITIZERS': get_option('b_sanitize'),
}

foreach file : command_tests
  test(
    import('fs').stem(file).substring(5),
    python,
    args: ['-m', 'support.tap', files(file)],
    env: command_environment,
    depends: shaclrun,
    protocol: 'tap',
    suite: [file.split('/')[0]] + (file in threaded_tests ? ['threads'] : []),
    timeout: 900,
  )
endforeach

subdir('faults')
subdir('io')
subdir('twin')
subdir('fuzz')
