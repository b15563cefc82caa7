/* Nested loops over the atoms' indexes, binding one row in place. */
#include "sparql/matcher.h"

static shacl_status match_from(const match_request *request, atom *current);

static inline shacl_status go_on(const match_request *request, atom *current) {
  return current + 1 == request->atoms + request->count ? request->found(request->context)
                                                        : match_from(request, current + 1);
}

static shacl_status match_from(const match_request *request, atom *current) {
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
