library_sources += files(
  'call.c',
  'common.c',
  'context.c',
  'sink.c',
)
