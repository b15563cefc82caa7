library_sources += files(
  'call.c',
  'common.c',
  'context.c',
  'query.c',
  'graph.c',
  'redland.c',
  'report.c',
  'shapes.c',
  'sink.c',
  'stats.c',
  'validate.c',
)
