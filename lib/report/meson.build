library_sources += files(
  'answer_table.c',
  'answer_write.c',
  'answer_xml.c',
  'as_json.c',
  'as_rdf.c',
  'as_text.c',
  'describe.c',
  'json.c',
  'locate.c',
  'write.c',
  'stats.c',
)
