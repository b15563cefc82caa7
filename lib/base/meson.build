library_sources += files(
  'arena.c',
  'context.c',
  'error.c',
  'hash.c',
  'heap.c',
  'id_set.c',
  'row_set.c',
  'sort.c',
  'task.c',
  'text.c',
  'vec.c',
  'workers.c',
)
