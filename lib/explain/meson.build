library_sources += files(
  'component_premises.c',
  'constraint_premises.c',
  'minimise.c',
  'narrate.c',
  'parse_triple.c',
  'proof_forms.c',
  'prove.c',
  'prover.c',
  'query_premises.c',
  'target_premises.c',
  'value_premises.c',
  'words.c',
)
