library_sources += files(
  'call.c',
  'common.c',
  'context.c',
  'explain.c',
  'graph.c',
  'query.c',
  'redland.c',
  'report.c',
  'shapes.c',
  'sink.c',
  'stats.c',
  'validate.c',
)
