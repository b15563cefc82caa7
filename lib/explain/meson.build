library_sources += files(
  'cite_query.c',
  'cite_shape.c',
  'cite_target.c',
  'prover.c',
)
