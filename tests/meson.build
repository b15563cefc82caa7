cmocka = dependency('cmocka')
python = find_program('python3')
test_dep = declare_dependency(dependencies: [internal_dep, cmocka], include_directories: '.')

# A test's folder is its suite, and has the name of the layer of lib/ that it tests where there is one.

# These use several threads. They are also in the suite `threads`, which CI runs under ThreadSanitizer.
threaded_tests = [
  'api/test_runs.c',
  'command/test_each.py',
  'command/test_options.py',
  'conformance/test_cases.py',
  'infer/test_fixpoint_semantics.py',
  'io/test_named_graphs.py',
  'io/test_rdfxml_threads.py',
  'base/test_activities.c',
  'io/test_jsonld_cache.c',
  'io/test_reader.c',
  'sparql/test_engines.py',
  'sparql/test_query.c',
  'validate/test_results.py',
  'validate/test_validate.c',
]

# Each is a cmocka program.
library_tests = [
  'api/test_fork.c',
  'api/test_monitor.c',
  'api/test_runs.c',
  'api/test_terms.c',
  'base/test_activities.c',
  'base/test_id_containers.c',
  'base/test_resources.c',
  'io/test_graph.c',
  'io/test_jsonld_cache.c',
  'io/test_reader.c',
  'io/test_redland.c',
  'rdf/test_inherited_store.c',
  'rdf/test_regex.c',
  'rdf/test_store.c',
  'rdf/test_values.c',
  'report/test_pieces.c',
  'shapes/test_shapes.c',
  'sparql/test_expressions.c',
  'sparql/test_grammar.c',
  'sparql/test_query.c',
  'validate/test_validate.c',
]

# Each holds unittest tests of the command. To run some of them by hand:
#   SHACLRUN=build/tools/shaclrun PYTHONPATH=tests python3 -m support.tap tests/FILE [PATTERN...]
command_tests = [
  'api/test_surface.py',
  'bundles/test_allen.py',
  'bundles/test_dash.py',
  'bundles/test_fluents.py',
  'bundles/test_fluents_at_each_time.py',
  'bundles/test_one_reader.py',
  'bundles/test_papers_together.py',
  'bundles/test_quintuples.py',
  'bundles/test_spellings_and_words.py',
  'bundles/test_temporal_entailment.py',
  'command/test_baseline.py',
  'command/test_each.py',
  'command/test_errors.py',
  'command/test_options.py',
  'command/test_outputs.py',
  'command/test_patch.py',
  'command/test_pre_commit.py',
  'command/test_slow_parts.py',
  'command/test_terminal.py',
  'command/test_watch.py',
  'conformance/test_cases.py',
  'conformance/test_cliffs.py',
  'conformance/test_w3c_jsonld.py',
  'conformance/test_w3c_rdf.py',
  'conformance/test_w3c_shacl.py',
  'conformance/test_w3c_sparql.py',
  'docs/test_examples.py',
  'entailment/test_declared_regimes.py',
  'entailment/test_rdfs_and_owl.py',
  'explain/test_explanations.py',
  'explain/test_sentences.py',
  'infer/test_differences.py',
  'infer/test_fixpoint_semantics.py',
  'infer/test_limits.py',
  'infer/test_recursion.py',
  'infer/test_rule_order.py',
  'infer/test_rules_1_2.py',
  'install/test_missing_libraries.py',
  'install/test_prefix.py',
  'install/test_subproject.py',
  'io/test_compact_syntax.py',
  'io/test_folders_and_archives.py',
  'io/test_generated.py',
  'io/test_imports.py',
  'io/test_input.py',
  'io/test_installed_redland.py',
  'io/test_json.py',
  'io/test_jsonld.py',
  'io/test_jsonld_contexts.py',
  'io/test_jsonld_output.py',
  'io/test_named_graphs.py',
  'io/test_output.py',
  'io/test_rdf12.py',
  'io/test_rdfxml.py',
  'io/test_rdfxml_references.py',
  'io/test_rdfxml_threads.py',
  'io/test_stores.py',
  'layout/test_layers.py',
  'monitor/test_bundles.py',
  'monitor/test_commit_hook.py',
  'monitor/test_published_shapes.py',
  'monitor/test_random_shapes.py',
  'monitor/test_removal.py',
  'monitor/test_saved_walks.py',
  'parts/test_footprints.py',
  'parts/test_published_parts.py',
  'parts/test_random_parts.py',
  'parts/test_work.py',
  'released/test_stored_files.py',
  'report/test_descriptions.py',
  'report/test_formats.py',
  'report/test_html.py',
  'report/test_junit.py',
  'report/test_large.py',
  'report/test_node_names.py',
  'report/test_sarif_limits.py',
  'report/test_unchecked.py',
  'shapes/test_advanced_features.py',
  'shapes/test_check_shapes.py',
  'shapes/test_ill_formed.py',
  'shapes/test_left_out.py',
  'shapes/test_neighbours.py',
  'shapes/test_never_run.py',
  'shapes/test_node_expressions.py',
  'shapes/test_path_placeholder.py',
  'shapes/test_repeats.py',
  'shapes/test_sizes.py',
  'shapes/test_sparql_1_2.py',
  'sparql/test_answers.py',
  'sparql/test_engines.py',
  'sparql/test_extremes.py',
  'sparql/test_range_join.py',
  'sparql/test_scaling.py',
  'sparql/test_sparql12.py',
  'sparql/test_spellings.py',
  'time/test_dates.py',
  'time/test_networks.py',
  'time/test_other_engine.py',
  'time/test_paper.py',
  'time/test_plans.py',
  'time/test_reader.py',
  'time/test_w3c_examples.py',
  'twin/test_less_than.py',
  'twin/test_proof_forms.py',
  'twin/test_random_expressions.py',
  'twin/test_rdfxml_paths.py',
  'twin/test_shared_paths.py',
  'validate/test_components.py',
  'validate/test_components_1_2.py',
  'validate/test_function_cache.py',
  'validate/test_patterns_and_values.py',
  'validate/test_recursion.py',
  'validate/test_remarks.py',
  'validate/test_results.py',
  'validate/test_shapes_1_2.py',
  'validate/test_untyped_data.py',
]

command_environment = {
  'SHACLRUN': shaclrun.full_path(),
  'PYTHONPATH': meson.current_source_dir(),
  'PYTHONDONTWRITEBYTECODE': '1',
  'CC': ' '.join(cc.cmd_array()),
  'SHACL_SANITIZERS': get_option('b_sanitize'),
}

foreach file : library_tests + command_tests
  stem = import('fs').stem(file)
  suites = [file.split('/')[0]] + (file in threaded_tests ? ['threads'] : [])
  suites += file == 'report/test_html.py' ? ['browser'] : []
  if file in library_tests
    # The deep tests use one thread, and are slow under ThreadSanitizer.
    args = stem == 'test_validate' and get_option('b_sanitize') == 'thread' ? ['shallow'] : []
    test(stem.substring(5), executable(stem, file, dependencies: test_dep), args: args, suite: suites, timeout: 300)
  else
    test(
      stem.substring(5),
      python,
      args: ['-m', 'support.tap', files(file)],
      env: command_environment,
      depends: shaclrun,
      protocol: 'tap',
      suite: suites,
      timeout: 900,
    )
  endif
endforeach

subdir('faults')
subdir('io')
subdir('twin')
subdir('fuzz')
