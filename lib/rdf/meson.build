library_sources += files(
  'dictionary.c',
  'graph.c',
  'spell.c',
  'store.c',
  'table.c',
  'path.c',
  'walker.c',
  'reach.c',
)
