library_sources += files(
  'closure.c',
  'feeding.c',
  'fixpoint.c',
  'focus.c',
  'harvest.c',
  'review.c',
  'runaway.c',
  'search.c',
  'turn.c',
  'watch.c',
)
