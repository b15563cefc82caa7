#include "sparql/exec/slow_join.h"

#include "sparql/algebra/print.h"
#include "sparql/exec/join/side_table.h"
#include "sparql/exec/path_search.h"

#include <math.h>

static void consider(execution *execution, const element *joined, double rows) {
  if (!joined || (execution->slow_join && rows <= execution->slow_join_rows)) return;
  execution->slow_join = joined;
  execution->slow_join_rows = rows;
}

void slow_join_consider(const step *step) {
  execution *execution = step->execution;
  for (size_t i = 0; i < step->atoms.count; ++i) {
    const atom *atom = &step->atoms.items[i];
    /* One that runs only once is a scan, not a join. */
    if (atom->is_repeated) consider(execution, atom->element, atom->estimate);
  }
  const side_table *table = step->table;
  if (table && table->current) consider(execution, table->entry, table->current->relation.row_count);
  if (step->path_search) consider(execution, path_search_element(step->path_search), HUGE_VAL);
}

shacl_status slow_join_report(execution *execution, shacl_status status) {
  const session *session = execution->session;
  task *task = session->task;
  if (status != SHACL_LIMIT || !execution->slow_join || clock_nanoseconds() <= task->deadline) return status;
  heap unlimited = {0};
  text line = {.heap = &unlimited};
  text_add(&line, "  its slow join is with ");
  print_element(&(printer){&line, execution->query, session->query_terms, session->prefixes},
                execution->slow_join);
  if (!line.failed) status = task_append(task, status, text_span(&line));
  text_free(&line);
  return status;
}
