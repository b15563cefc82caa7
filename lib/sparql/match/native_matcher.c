/* Nested loops over the atoms' indexes, binding one row in place. */
#include "sparql/match/matcher.h"

static shacl_status match_from(const match_request *request, atom *current);

static inline shacl_status go_on(const match_request *request, atom *current) {
  return current + 1 == request->atoms + request->count ? request->found(request->context)
                                                        : match_from(request, current + 1);
}

static shacl_status match_by_cursor(const match_request *request, atom *current) {
  term unused[2] = {NO_TERM, NO_TERM};
  const triple_pattern slots = current->slots;
  term *const subject = &request->row[slots.subject];
  term *const predicate = slots.predicate == NO_SLOT ? &unused[0] : &request->row[slots.predicate];
  term *const object = slots.object == NO_SLOT ? &unused[1] : &request->row[slots.object];
  const triple pattern = {*subject, *predicate, *object};

  shacl_status status = atom_open(current, request->graph, pattern);
  while (status == SHACL_OK) {
    triple found;
    bool more = false;
    status = atom_next(current, &found, &more);
    if (status != SHACL_OK || !more || (status = task_tick(request->task)) != SHACL_OK) break;
    *subject = found.subject;
    *predicate = found.predicate;
    *object = found.object;
    /* A variable that stands twice has just been overwritten if its two terms differ. */
    if (*subject == found.subject && *predicate == found.predicate) status = go_on(request, current);
  }
  *subject = pattern.subject;
  *predicate = pattern.predicate;
  *object = pattern.object;
  return status;
}

static shacl_status match_neighbours(const match_request *request, atom *current, side key, term node,
                                     term *free_end) {
  const table *table = current->table;
  const key_index *index = &table->by[key];
  shacl_status status = table_index(table, key);
  for (uint32_t row = status == SHACL_OK ? index_bucket(index, node)->newest : 0; row >= current->first_row;
       row = index_older(index, row)) {
    if (row > current->last_row) continue;
    *free_end = table_row(table, row).end[other_side(key)];
    if ((status = task_tick(request->task)) != SHACL_OK || (status = go_on(request, current)) != SHACL_OK)
      break;
  }
  *free_end = NO_TERM;
  return status;
}

/* Nearly all the work of a join is in triples with a constant predicate and a known end. They need no cursor.
 */
static shacl_status match_from(const match_request *request, atom *current) {
  term *row = request->row;
  for (;; ++current) {
    if (!current->constant_predicate || current->end_match != 0) return match_by_cursor(request, current);
    const triple_pattern slots = current->slots;
    const pair known = {{row[slots.subject], row[slots.object]}};
    if (UNLIKELY(current->graph != request->graph))
      atom_enter_graph(current, request->graph, row[slots.predicate]);
    if (current->first_row > current->last_row) return SHACL_OK;
    /* A rule that makes nodes asks the old triples about each of them, once for every property it has. */
    if (current->first_absent != NO_TERM &&
        (known.end[SUBJECT] >= current->first_absent || known.end[OBJECT] >= current->first_absent)) {
      return SHACL_OK;
    }
    if (!known.end[SUBJECT] && !known.end[OBJECT]) return match_by_cursor(request, current);
    if (!known.end[OBJECT])
      return match_neighbours(request, current, SUBJECT, known.end[SUBJECT], &row[slots.object]);
    if (!known.end[SUBJECT])
      return match_neighbours(request, current, OBJECT, known.end[OBJECT], &row[slots.subject]);
    uint32_t found = 0;
    TRY(pair_lookup_find(&current->check, current->table, known, &found));
    if (found < current->first_row || found > current->last_row) return SHACL_OK;
    if (current + 1 == request->atoms + request->count) return request->found(request->context);
  }
}

static shacl_status match(matcher *matcher, const match_request *request) {
  (void)matcher;
  return match_from(request, request->atoms);
}

static void free_matcher(matcher *matcher) {
  heap_free(matcher);
}

shacl_status native_matcher_new(task *task, matcher **out) {
  *out = HEAP_NEW(task->heap, matcher);
  if (!*out) return SHACL_NO_MEMORY;
  **out = (matcher){.match = match, .free = free_matcher};
  return SHACL_OK;
}
