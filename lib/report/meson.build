library_sources += files(
  'answer_table.c',
  'answer_write.c',
  'answer_xml.c',
  'as_html.c',
  'as_json.c',
  'as_rdf.c',
  'as_sarif.c',
  'as_table.c',
  'as_text.c',
  'describe.c',
  'json.c',
  'locate.c',
  'proof_json.c',
  'proof_text.c',
  'stats.c',
  'word_table.c',
  'write.c',
)

library_sources += custom_target(
  input: [
    'page/body.html',
    'page/report.css',
    'page/elements.js',
    'page/diagram.js',
    'page/result.js',
    'page/report.js',
  ],
  output: 'page_files.h',
  command: [find_program('python3'), files('page/embed_page.py'), '@OUTPUT@', '@INPUT@'],
)
