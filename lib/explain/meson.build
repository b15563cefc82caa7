library_sources += files(
  'cite_query.c',
  'cite_shape.c',
  'cite_target.c',
  'prove.c',
  'prover.c',
  'read_triple.c',
  'shrink.c',
)
