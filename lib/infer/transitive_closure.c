#include "infer/transitive_closure.h"

#include "infer/rule_graph.h"
#include "sparql/algebra/scope.h"

/* The closure of one predicate. Invariant: each of its first `extended` rows whose kept end is one of the
 * first `focus_seen` focus nodes has been extended by every step. */
typedef struct {
  table *steps;
  uint32_t extended, focus_seen;
} relation_closure;

struct closure {
  side kept; /* the end that extending does not change; $this stands there, if at either */
  bool focus_at_end;
  /* The predicates are this one, or else the subjects that match `guard`, or else the focus nodes. */
  term predicate;
  triple guard;
  slot ends[2], middle, predicate_slot;
  term *row; /* for recording derivations */
  id_set predicates;
  VEC(relation_closure) relations; /* by predicate */
};

static bool is_plain_variable(const query *query, slot position) {
  return slot_is_variable(query, position) && !query->slots.items[position].parts &&
         position != query->prebound.items[ARGUMENT_SHAPES_GRAPH] &&
         position != query->prebound.items[ARGUMENT_CURRENT_SHAPE];
}

static bool are_distinct_variables(const query *query, const slot *slots, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (!is_plain_variable(query, slots[i])) return false;
    for (size_t k = 0; k < i; ++k) {
      if (slots[k] == slots[i]) return false;
    }
  }
  return true;
}

/* Sorts the pattern's triples into first, second and guard. */
static bool find_roles(const query *query, triple_pattern roles[3]) {
  const triple_pattern made = query->template.items[0];
  const group *where = query->selection->where;
  if (where->filters.count > 0 || where->elements.count > 3) return false;
  bool found[3] = {false, false, false};
  for (size_t i = 0; i < where->elements.count; ++i) {
    const triple_pattern pattern = where->elements.items[i]->triple;
    const size_t role = pattern.predicate != made.predicate ? 2 : pattern.subject == made.subject ? 0 : 1;
    if (where->elements.items[i]->kind != ELEMENT_TRIPLE || found[role]) return false;
    found[role] = true;
    roles[role] = pattern;
  }
  return found[0] && found[1] && roles[0].object == roles[1].subject && roles[1].object == made.object;
}

static bool recognise(const fixpoint *fixpoint, const rule_state *state, closure *out) {
  const query *query = state->rule->query->query;
  const selection *selection = query->selection;
  triple_pattern roles[3] = {{0}};
  if (query->template.count != 1 || !selection_is_per_solution(selection) || selection->having.count > 0 ||
      !find_roles(query, roles)) {
    return false;
  }
  const slot this = query->prebound.items[ARGUMENT_THIS];
  const slot variables[] = {roles[0].subject, roles[0].object, roles[1].object, roles[0].predicate};
  const bool any_predicate = slot_is_variable(query, roles[0].predicate);
  if (!are_distinct_variables(query, variables, 3U + any_predicate)) return false;
  const slot_info *slots = query->slots.items;
  const term *map = fixpoint->run->map;
  *out = (closure){.ends = {roles[0].subject, roles[1].object},
                   .middle = roles[0].object,
                   .predicate_slot = roles[0].predicate,
                   .kept = this == roles[1].object ? OBJECT : SUBJECT,
                   .focus_at_end = state->targets && (this == roles[0].subject || this == roles[1].object),
                   .predicate = map[slots[roles[0].predicate].constant]};
  if (selection->where->elements.count == 3) {
    out->guard =
        (triple){NO_TERM, map[slots[roles[2].predicate].constant], map[slots[roles[2].object].constant]};
    if (!any_predicate || roles[2].subject != roles[0].predicate || !out->guard.predicate ||
        !out->guard.object)
      return false;
  } else if (any_predicate) {
    return state->targets && this == roles[0].predicate;
  }
  /* In the middle, $this would limit which triples may be joined, and not which may be made. */
  return !state->targets || out->focus_at_end;
}

static bool is_monotone(const rule *rule) {
  return rule_dependencies(rule)->monotone && rule->conditions.count == 0 && !focus_can_shrink(rule) &&
         rule->query->calls.count == 0;
}

/* Follows what the rule feeds, and what that feeds, looking for a rule whose outcome depends on timing. */
static shacl_status find_observer(const fixpoint *fixpoint, id_set *fed, topic_vec *reads, bool *found) {
  heap *heap = fixpoint->task->heap;
  for (size_t next = 0; next < fed->count; ++next) {
    const rule *writer = fixpoint->rules[fed->items[next]].rule;
    *found = !is_monotone(writer);
    if (*found) return SHACL_OK;
    for (uint32_t i = 0; i < fixpoint->rule_count; ++i) {
      topic through;
      if (id_set_has(fed, i)) continue;
      reads->count = 0;
      TRY(task_tick(fixpoint->task));
      TRY(rule_list_reads(heap, fixpoint->rules[i].rule, true, true, reads));
      if (!rule_writes_any(writer, reads, &through)) continue;
      *found = !is_monotone(fixpoint->rules[i].rule);
      if (*found) return SHACL_OK;
      TRY(id_set_add(heap, fed, i));
    }
  }
  return SHACL_OK;
}

static shacl_status timing_shows(const fixpoint *fixpoint, const rule_state *state, bool *shows) {
  *shows = false;
  for (size_t i = 0; i < fixpoint->rule_count; ++i) *shows |= !is_monotone(fixpoint->rules[i].rule);
  if (!*shows) return SHACL_OK;
  id_set fed = {0};
  topic_vec reads = {0};
  shacl_status status = id_set_add(fixpoint->task->heap, &fed, (uint32_t)(state - fixpoint->rules));
  if (status == SHACL_OK) status = find_observer(fixpoint, &fed, &reads, shows);
  id_set_free(&fed);
  VEC_FREE(&reads);
  return status;
}

shacl_status closure_adopt(fixpoint *fixpoint, rule_state *state) {
  closure found;
  bool shows = false;
  if (context_engine(fixpoint->task->context) != SHACL_ENGINE_NATIVE || !recognise(fixpoint, state, &found))
    return SHACL_OK;
  TRY(timing_shows(fixpoint, state, &shows));
  if (shows) return SHACL_OK;
  state->closure = HEAP_NEW(fixpoint->task->heap, closure);
  if (!state->closure) return SHACL_NO_MEMORY;
  *state->closure = found;
  text_add(&state->plans, "a transitive closure, extended one step at a time\n");
  return text_status(&state->plans);
}

void closure_free(closure *closure) {
  if (!closure) return;
  for (size_t i = 0; i < closure->relations.count; ++i) table_free(closure->relations.items[i].steps);
  VEC_FREE(&closure->relations);
  id_set_free(&closure->predicates);
  heap_free(closure->row);
  heap_free(closure);
}

typedef struct {
  fixpoint *fixpoint;
  rule_state *state;
  relation_closure *relation;
  term predicate;
  side kept;
} extension;

static const table *rows_of(const extension *extension) {
  return graph_table(extension->fixpoint->graph,
                     extension->predicate); /* the first new row replaces a shared table */
}

static shacl_status record(const extension *extension, triple made, term middle) {
  const fixpoint *fixpoint = extension->fixpoint;
  const rule *rule = extension->state->rule;
  closure *closure = extension->state->closure;
  const size_t width = rule->query->query->slots.count;
  if (!closure->row) closure->row = heap_zeroed(fixpoint->task->heap, width, sizeof(term));
  if (!closure->row) return SHACL_NO_MEMORY;
  closure->row[closure->ends[SUBJECT]] = made.subject;
  closure->row[closure->middle] = middle;
  closure->row[closure->ends[OBJECT]] = made.object;
  closure->row[closure->predicate_slot] = made.predicate;
  const rule_solution solution = {(uint32_t)(rule - fixpoint->run->shapes->rules.items), fixpoint->graph->now,
                                  closure->row, width};
  return record_derivation(fixpoint->run->store->derivations, fixpoint->graph, made, &solution);
}

static shacl_status make(const extension *extension, term kept_end, term middle, term far_end) {
  enum { TRIPLES_PER_BATCH = 4096 };
  rule_state *state = extension->state;
  const triple made = extension->kept == SUBJECT ? (triple){kept_end, extension->predicate, far_end}
                                                 : (triple){far_end, extension->predicate, kept_end};
  ++state->solutions;
  if (UNLIKELY(extension->fixpoint->run->explains)) TRY(record(extension, made, middle));
  TRY(VEC_PUSH(extension->fixpoint->task->heap, &state->made, made));
  return state->made.count < TRIPLES_PER_BATCH ? SHACL_OK : fixpoint_add_made(extension->fixpoint, state);
}

static bool is_focus(const extension *extension, term node) {
  return !extension->state->closure->focus_at_end || id_set_has(&extension->state->targets->nodes, node);
}

static shacl_status extend(const extension *extension, pair row) {
  const side far = other_side(extension->kept);
  const table *steps = extension->relation->steps;
  const key_index *index = &steps->by[extension->kept];
  TRY(task_tick(extension->fixpoint->task));
  uint32_t step = index_bucket(index, row.end[far])->newest;
  if (step == 0 || !is_focus(extension, row.end[extension->kept])) return SHACL_OK;
  for (; step != 0; step = index_older(index, step))
    TRY(make(extension, row.end[extension->kept], row.end[far], table_row(steps, step).end[far]));
  return SHACL_OK;
}

/* Visits the rows that have been extended already and have `node` at the end `key`. */
static shacl_status revisit(const extension *extension, side key, term node, const pair *new_step) {
  if (extension->relation->extended == 0) return SHACL_OK;
  TRY(table_index(rows_of(extension), key));
  const table *rows = rows_of(extension);
  for (uint32_t row = index_bucket(&rows->by[key], node)->newest; row != 0;
       row = index_older(&rows->by[key], row)) {
    const pair old = table_row(rows, row);
    if (row > extension->relation->extended) continue;
    if (!new_step) {
      TRY(extend(extension, old));
    } else if (is_focus(extension, old.end[extension->kept])) {
      TRY(make(extension, old.end[extension->kept], node, new_step->end[key]));
    }
  }
  return SHACL_OK;
}

static shacl_status complete_relation(const extension *extension) {
  relation_closure *relation = extension->relation;
  const side far = other_side(extension->kept);
  /* Every row that is new when the rule starts came from elsewhere. */
  const uint32_t foreign = table_size(rows_of(extension));
  for (uint32_t row = relation->extended + 1; row <= foreign; ++row) {
    const pair step = table_row(rows_of(extension), row);
    TRY(table_add(relation->steps, step, 1, 0));
    TRY(revisit(extension, far, step.end[extension->kept], &step));
  }
  TRY(table_index(relation->steps, extension->kept));
  const focus_set *targets = extension->state->targets;
  for (; extension->state->closure->focus_at_end && relation->focus_seen < targets->nodes.count;
       ++relation->focus_seen) {
    TRY(revisit(extension, extension->kept, targets->nodes.items[relation->focus_seen], NULL));
  }
  for (;;) {
    TRY(fixpoint_add_made(extension->fixpoint, extension->state));
    const table *rows = rows_of(extension);
    const uint32_t end = table_size(rows);
    if (relation->extended == end) return SHACL_OK;
    while (relation->extended < end) TRY(extend(extension, table_row(rows, ++relation->extended)));
  }
}

static shacl_status list_predicates(const fixpoint *fixpoint, const rule_state *state) {
  closure *closure = state->closure;
  heap *heap = fixpoint->task->heap;
  if (closure->predicate) return id_set_add(heap, &closure->predicates, closure->predicate);
  if (!closure->guard.predicate) {
    const id_set *targets = &state->targets->nodes;
    for (size_t i = closure->predicates.count; i < targets->count; ++i)
      TRY(id_set_add(heap, &closure->predicates, targets->items[i]));
    return SHACL_OK;
  }
  triple_cursor cursor;
  TRY(graph_match_in(fixpoint->graph, closure->guard, ALL_TIME, &cursor));
  for (triple found; cursor_next(&cursor, &found);)
    TRY(id_set_add(heap, &closure->predicates, found.subject));
  return SHACL_OK;
}

shacl_status closure_complete(fixpoint *fixpoint, rule_state *state) {
  closure *closure = state->closure;
  heap *heap = fixpoint->task->heap;
  TRY(list_predicates(fixpoint, state));
  for (size_t i = 0; i < closure->predicates.count; ++i) {
    const term predicate = closure->predicates.items[i];
    if (i == closure->relations.count) TRY(VEC_PUSH(heap, &closure->relations, (relation_closure){0}));
    relation_closure *relation = &closure->relations.items[i];
    if (!graph_table(fixpoint->graph, predicate)) continue;
    if (!relation->steps) relation->steps = table_new(heap, predicate, NULL);
    if (!relation->steps) return SHACL_NO_MEMORY;
    TRY(complete_relation(&(extension){fixpoint, state, relation, predicate, closure->kept}));
  }
  return SHACL_OK;
}
