/* The components about lists. Many values may share a long list or its tail, so what is found of one is kept
 * for each of its cells: its length, and for each constraint that it was met. */
#include "validate/constraints/components.h"

enum { SHORT_LIST = 16 };

typedef struct {
  checker *checker;
  const table *firsts, *rests; /* may be NULL */
  uint32_t length;
} list;

/* NO_TERM unless there is exactly one. */
static term only_object(const table *table, term cell) {
  const key_bucket *bucket = table ? index_bucket(&table->by[SUBJECT], cell) : NULL;
  return bucket && bucket->count == 1 ? table_row(table, bucket->newest).end[OBJECT] : NO_TERM;
}

static bool has_object(const table *table, term cell) {
  return table && index_bucket(&table->by[SUBJECT], cell)->count > 0;
}

/* The length of what follows the cells that it has walked. Brent's method finds a cycle. */
static shacl_status walk_to_end(const list *list, const id_map *lengths, term cell, uint32_t *walked,
                                uint32_t *tail) {
  for (term landmark = NO_TERM;; ++*walked) {
    *tail = id_map_get(lengths, cell);
    if (*tail != NOT_FOUND) return SHACL_OK;
    if (cell == RDF_NIL) {
      *tail = has_object(list->firsts, cell) || has_object(list->rests, cell) ? NOT_A_LIST : 0;
      return SHACL_OK;
    }
    const term next = only_object(list->rests, cell);
    *tail = NOT_A_LIST;
    if (cell == landmark || !next || !only_object(list->firsts, cell)) return SHACL_OK;
    if ((*walked & (*walked - 1)) == 0) landmark = cell;
    cell = next;
    TRY(task_tick(list->checker->task));
  }
}

static shacl_status open_list(checker *checker, term head, list *out) {
  *out = (list){checker, graph_table(checker->graph, RDF_FIRST), graph_table(checker->graph, RDF_REST)};
  if (out->firsts) TRY(table_index(out->firsts, SUBJECT));
  if (out->rests) TRY(table_index(out->rests, SUBJECT));
  constraint_cache *cache = NULL;
  uint32_t walked = 0, tail = 0;
  TRY(checker_cache(checker, 0, &cache));
  TRY(walk_to_end(out, &cache->map, head, &walked, &tail));
  out->length = tail == NOT_A_LIST ? tail : walked + tail;
  for (uint32_t i = 0; walked > SHORT_LIST && i < walked; ++i, head = only_object(out->rests, head))
    TRY(id_map_put(checker->heap, &cache->map, head, tail == NOT_A_LIST ? tail : out->length - i));
  return SHACL_OK;
}

/* A list that meets sh:uniqueMembers or sh:memberShape has only tails that do. */
static shacl_status note_met(const list *list, term cell, id_set *met) {
  for (; list->length > SHORT_LIST && cell != RDF_NIL && !id_set_has(met, cell);
       cell = only_object(list->rests, cell))
    TRY(id_set_add(list->checker->heap, met, cell));
  return SHACL_OK;
}

shacl_status check_list_length(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    list list;
    TRY(open_list(checker, visit->values[i], &list));
    const finding fault = {.constraint = constraint, .value = visit->values[i], .count = list.length};
    const bool holds = constraint->kind == CONSTRAINT_MIN_LIST_LENGTH ? list.length >= constraint->number
                                                                      : list.length <= constraint->number;
    if (list.length == NOT_A_LIST || !holds) TRY(visit_fault(checker, visit, fault));
  }
  return SHACL_OK;
}

static shacl_status find_repeated(const list *list, term cell, id_set *repeated) {
  checker *checker = list->checker;
  id_set_clear(&checker->work);
  for (; cell != RDF_NIL; cell = only_object(list->rests, cell)) {
    const term member = only_object(list->firsts, cell);
    TRY(task_tick(checker->task));
    TRY(id_set_add(checker->heap, id_set_has(&checker->work, member) ? repeated : &checker->work, member));
  }
  return SHACL_OK;
}

/* One result, with a detail for each repeated member. */
static shacl_status report_repeated(checker *checker, const visit *visit, finding fault,
                                    const id_set *repeated) {
  const size_t known = visit->out ? visit->out->list.count : 0;
  fault.other = repeated->items[0];
  const shacl_status status = visit_fault(checker, visit, fault);
  if (!visit->out || visit->out->list.count == known || visit->depth >= MAX_DETAIL_DEPTH) return status;
  struct visit detail = *visit;
  ++detail.depth;
  fault.other = NO_TERM;
  for (size_t i = 0; i < repeated->count && visit->out->causes_left > 0; ++i) {
    fault.value = repeated->items[i];
    TRY(visit_fault(checker, &detail, fault));
  }
  return status;
}

shacl_status check_unique_members(checker *checker, const visit *visit, const constraint *constraint) {
  constraint_cache *cache = NULL;
  TRY(checker_cache(checker, constraint->cache, &cache));
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    finding fault = {.constraint = constraint, .value = visit->values[i]};
    list list;
    TRY(open_list(checker, fault.value, &list));
    if (list.length == NOT_A_LIST) {
      fault.count = NOT_A_LIST;
      TRY(visit_fault(checker, visit, fault));
    } else if (constraint->number && !id_set_has(&cache->nodes, fault.value)) {
      id_set *repeated = &checker->others;
      id_set_clear(repeated);
      TRY(find_repeated(&list, fault.value, repeated));
      TRY(repeated->count > 0 ? report_repeated(checker, visit, fault, repeated)
                              : note_met(&list, fault.value, &cache->nodes));
    }
  }
  return SHACL_OK;
}

/* The verdicts of a shallow shape depend on nothing around them, so members that conform are left out. */
shacl_status list_members(checker *checker, const constraint *constraint, term focus, term value,
                          inner_checks *out) {
  (void)focus;
  const shape *shape = constraint->shapes.items[0];
  constraint_cache *cache = NULL;
  list list;
  TRY(checker_cache(checker, constraint->cache, &cache));
  TRY(open_list(checker, value, &list));
  out->is_unfit = list.length == NOT_A_LIST;
  if (out->is_unfit || list.length == 0 || id_set_has(&cache->nodes, value)) return SHACL_OK;
  out->items = scratch_checks(checker, list.length);
  if (!out->items) return SHACL_NO_MEMORY;
  term last_open = NO_TERM;
  for (term cell = value; cell != RDF_NIL && !id_set_has(&cache->nodes, cell);
       cell = only_object(list.rests, cell)) {
    const term member = only_object(list.firsts, cell);
    bool conforms = false;
    TRY(shape->nesting == NESTING_SHALLOW ? verdict_find(checker, member, shape, &conforms)
                                          : task_tick(checker->task));
    if (conforms) continue;
    out->items[out->count++] = (inner_check){member, shape->number};
    last_open = cell;
  }
  return note_met(&list, last_open ? only_object(list.rests, last_open) : value, &cache->nodes);
}
