library_sources += files(
  'iri.c',
  'raptor_lock.c',
  'sink.c',
  'system_error.c',
)
