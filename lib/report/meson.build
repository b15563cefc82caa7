library_sources += files(
  'as_json.c',
  'as_rdf.c',
  'as_text.c',
  'describe.c',
  'json.c',
  'locate.c',
  'write.c',
  'stats.c',
)
