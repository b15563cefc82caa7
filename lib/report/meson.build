library_sources += files(
  'json.c',
  'stats.c',
  'answer/table.c',
  'answer/write.c',
  'answer/xml.c',
  'proof/json.c',
  'proof/text.c',
  'validation/describe.c',
  'validation/html.c',
  'validation/json.c',
  'validation/locate.c',
  'validation/rdf.c',
  'validation/sarif.c',
  'validation/table.c',
  'validation/text.c',
  'validation/word_table.c',
  'validation/write.c',
)

library_sources += custom_target(
  input: [
    'page/body.html',
    'page/report.css',
    'page/elements.js',
    'page/diagram.js',
    'page/schedule.js',
    'page/timeline.js',
    'page/result.js',
    'page/report.js',
  ],
  output: 'page_files.h',
  command: [find_program('python3'), files('page/embed_page.py'), '@OUTPUT@', '@INPUT@'],
)
