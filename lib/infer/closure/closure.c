/* A test can break a chain of steps. With FILTER(?z != ex:c), and a -> b -> c -> d, the triple "a p c" is
 * refused, yet "a p d" follows from "a p b" and "b p d". So a node at which a triple was refused is
 * "blocked", and the triples that were made by way of it become steps themselves. So do the links that were
 * left out as implied.
 *
 * No node is blocked for the refusal of "x p x", since all that could follow from it is there already. So
 * FILTER(?z != ?x) costs no more than its evaluation, however it is spelt. */
#include "infer/closure/closure.h"

#include "infer/closure/steps.h"
#include "infer/closure/tests.h"
#include "infer/closure/timing.h"

/* The triples of one predicate. Invariant: each of its first `extended` rows has been tried with each of the
 * first `steps_taken` steps. */
typedef struct {
  uint32_t extended, steps_taken;
  /* Only for transitivity: */
  step_set steps;
  id_set blocked;
  size_t bypassed;    /* of the blocked nodes */
  VEC(pair) promoted; /* to be steps */
} relation;

struct closure {
  closure_tests tests;
  term kept_constant; /* NO_TERM for a variable */
  step_set steps;     /* unless it is transitive */
  bool is_blocked;    /* somewhere, and `steps` may not know yet */
  id_set predicates;
  VEC(relation) relations; /* by predicate */
};

/* Whether many links in a row meet somewhere, judging by a sample of the new ones. Otherwise carrying a
 * triple along them finds few triples twice. */
static shacl_status has_dense_links(const fixpoint *fixpoint, const rule_state *state, bool *has) {
  enum { SAMPLES = 256 };
  const closure_form *form = state->form;
  const term predicate = state->rule->query->query->slots.items[form->link_predicate].constant;
  const table *links = graph_table(fixpoint->graph, fixpoint->run->map[predicate]);
  if (!links || table_size(links) < MANY_LINKS * MANY_LINKS) return SHACL_OK;
  const uint32_t known = table_size_at(links, state->seen),
                 stride = (table_size(links) - known) / SAMPLES + 1;
  const key_index *index = &links->by[form->middle_end];
  TRY(table_index(links, form->middle_end));
  for (uint32_t row = known + 1; !*has && row <= table_size(links); row += stride) {
    *has = index_bucket(index, table_row(links, row).end[SUBJECT])->count >= MANY_LINKS &&
           index_bucket(index, table_row(links, row).end[OBJECT])->count >= MANY_LINKS;
  }
  return SHACL_OK;
}

shacl_status closure_adopt(fixpoint *fixpoint, rule_state *state, const id_set *focus) {
  const rule *rule = state->rule;
  if (!state->form || state->closure) return SHACL_OK;
  bool pays = state->form->is_transitive, may = false;
  if (!pays) TRY(has_dense_links(fixpoint, state, &pays));
  if (!pays) return SHACL_OK;
  if (context_engine(fixpoint->task->context) == SHACL_ENGINE_NATIVE && rule->has_monotone_conditions &&
      !focus_can_shrink(rule))
    TRY(closure_may_run_ahead(fixpoint, rule, &may));
  if (!may) {
    state->form = NULL;
    return SHACL_OK;
  }
  state->closure = HEAP_NEW(fixpoint->task->heap, closure);
  if (!state->closure) return SHACL_NO_MEMORY;
  const term kept = rule->query->query->slots.items[state->form->slots[ROLE_KEPT]].constant;
  *state->closure = (closure){.kept_constant = fixpoint->run->map[kept]};
  TRY(closure_tests_start(fixpoint, state, focus, &state->closure->tests));
  text_add(&state->plans, "a transitive closure, extended one step at a time\n");
  return text_status(&state->plans);
}

void closure_free(closure *closure) {
  if (!closure) return;
  for (size_t i = 0; i < closure->relations.count; ++i) {
    step_set_free(&closure->relations.items[i].steps);
    id_set_free(&closure->relations.items[i].blocked);
    VEC_FREE(&closure->relations.items[i].promoted);
  }
  VEC_FREE(&closure->relations);
  id_set_free(&closure->predicates);
  step_set_free(&closure->steps);
  closure_tests_free(&closure->tests);
  heap_free(closure);
}

typedef struct {
  fixpoint *fixpoint;
  rule_state *state;
  const closure_form *form;
  closure_tests *tests;
  relation *relation;
  step_set *steps;
  term predicate;
  side kept;
  bool can_refuse; /* a triple whose kept end passes */
} extension;

/* The first new row replaces a shared table. */
static const table *rows_of(const extension *extension) {
  return graph_table(extension->fixpoint->graph, extension->predicate);
}

static triple triple_of(const extension *extension, term kept, term far) {
  return extension->kept == SUBJECT ? (triple){kept, extension->predicate, far}
                                    : (triple){far, extension->predicate, kept};
}

static shacl_status record(const extension *extension, term kept, term middle, term far) {
  const fixpoint *fixpoint = extension->fixpoint;
  const rule *rule = extension->state->rule;
  term *row = extension->tests->row;
  row[extension->form->slots[ROLE_KEPT]] = kept;
  row[extension->form->slots[ROLE_MIDDLE]] = middle;
  row[extension->form->slots[ROLE_FAR]] = far;
  const rule_solution solution = {(uint32_t)(rule - fixpoint->run->shapes->rules.items), fixpoint->graph->now,
                                  row, rule->query->query->slots.count};
  return record_derivation(fixpoint->run->store->derivations, fixpoint->graph,
                           triple_of(extension, kept, far), &solution);
}

static shacl_status block(const extension *extension, term node) {
  if (extension->form->is_transitive)
    return id_set_add(extension->fixpoint->task->heap, &extension->relation->blocked, node);
  extension->state->closure->is_blocked = true;
  return SHACL_OK;
}

static shacl_status judge(const extension *extension, term kept, term middle, term far, bool *passes) {
  const fixpoint *fixpoint = extension->fixpoint;
  const term_kind kind = term_kind_of(&fixpoint->run->store->terms, far);
  const bool is_resource = kind == TERM_IRI || kind == TERM_BLANK;
  bool ends_pass = is_resource || extension->kept == SUBJECT, is_known = false;
  if (ends_pass) TRY(closure_tests_run(extension->tests, ROLE_FAR, far, &ends_pass));
  *passes = false;
  if (ends_pass) TRY(closure_tests_run(extension->tests, ROLE_MIDDLE, middle, passes));
  if (*passes) {
    if (!id_set_has(&extension->relation->blocked, middle)) return SHACL_OK;
    return VEC_PUSH(fixpoint->task->heap, &extension->relation->promoted, (pair){{kept, far}});
  }
  const triple refused = triple_of(extension, kept, far);
  TRY(graph_has(fixpoint->graph, refused.subject, refused.predicate, refused.object, &is_known));
  if (is_known) return SHACL_OK;
  /* Another node in the middle might pass. */
  if (ends_pass) TRY(block(extension, middle));
  const bool leads_on = is_resource || extension->form->middle_end == OBJECT;
  return leads_on && !(extension->form->is_transitive && far == kept) ? block(extension, far) : SHACL_OK;
}

/* The kept end must be the last that passed its tests. */
static inline shacl_status try_step(const extension *extension, term kept, term middle, term far) {
  enum { TRIPLES_PER_BATCH = 4096 };
  rule_state *state = extension->state;
  if (UNLIKELY(extension->can_refuse)) {
    bool passes = false;
    TRY(task_tick(extension->fixpoint->task));
    TRY(judge(extension, kept, middle, far, &passes));
    if (!passes) return SHACL_OK;
  }
  ++state->solutions;
  if (UNLIKELY(extension->fixpoint->run->explains)) TRY(record(extension, kept, middle, far));
  TRY(VEC_PUSH(extension->fixpoint->task->heap, &state->made, triple_of(extension, kept, far)));
  return state->made.count < TRIPLES_PER_BATCH ? SHACL_OK : fixpoint_add_made(extension->fixpoint, state);
}

/* Tries the row with each step from it or, unless `only` is NO_TERM, with the one to that node. */
static inline shacl_status extend(const extension *extension, pair row, term only) {
  const term kept = row.end[extension->kept], middle = row.end[other_side(extension->kept)];
  const term constant = extension->state->closure->kept_constant;
  const table *steps = extension->steps->table;
  const key_index *index = &steps->by[SUBJECT];
  TRY(task_tick(extension->fixpoint->task));
  uint32_t step = index_bucket(index, middle)->newest;
  bool passes = step != 0 && (!constant || kept == constant);
  if (passes) TRY(closure_tests_run(extension->tests, ROLE_KEPT, kept, &passes));
  for (; passes && step != 0; step = only ? 0 : index_older(index, step))
    TRY(try_step(extension, kept, middle, only ? only : table_row(steps, step).end[OBJECT]));
  return SHACL_OK;
}

/* Extends again the rows that have been extended already and have `node` in this role. */
static shacl_status revisit(const extension *extension, closure_role role, term node, term only) {
  const side key = role == ROLE_KEPT ? extension->kept : other_side(extension->kept);
  if (extension->relation->extended == 0) return SHACL_OK;
  const table *rows = rows_of(extension);
  TRY(table_index(rows, key));
  for (uint32_t row = index_bucket(&rows->by[key], node)->newest; row != 0;
       row = index_older(&rows->by[key], row)) {
    if (row <= extension->relation->extended) TRY(extend(extension, table_row(rows, row), only));
  }
  return SHACL_OK;
}

static shacl_status revisit_steps_to(const extension *extension, term far) {
  triple_cursor cursor;
  TRY(table_match(extension->steps->table, (triple){.object = far}, ALL_TIME, &cursor));
  for (triple step; cursor_next(&cursor, &step);) TRY(revisit(extension, ROLE_MIDDLE, step.subject, far));
  return SHACL_OK;
}

static shacl_status revisit_renewed(const extension *extension) {
  for (closure_role role = ROLE_KEPT; role < CLOSURE_ROLES; ++role) {
    const id_set *nodes = &extension->tests->renewed[role];
    if (nodes->count > extension->relation->extended) extension->relation->extended = 0;
    for (size_t i = 0; extension->relation->extended > 0 && i < nodes->count; ++i) {
      TRY(role == ROLE_FAR ? revisit_steps_to(extension, nodes->items[i])
                           : revisit(extension, role, nodes->items[i], NO_TERM));
    }
  }
  return SHACL_OK;
}

/* Promotes the triples that may have been made by way of the node before it was blocked. */
static shacl_status bypass(const extension *extension, term blocked) {
  const fixpoint *fixpoint = extension->fixpoint;
  triple_cursor rows, steps;
  TRY(graph_match_in(fixpoint->graph, triple_of(extension, NO_TERM, blocked), ALL_TIME, &rows));
  for (triple row; cursor_next(&rows, &row);) {
    const term kept = extension->kept == SUBJECT ? row.subject : row.object;
    TRY(table_match(extension->steps->table, (triple){.subject = blocked}, ALL_TIME, &steps));
    for (triple step; cursor_next(&steps, &step);) {
      const triple made = triple_of(extension, kept, step.object);
      bool exists = false;
      TRY(task_tick(fixpoint->task));
      TRY(graph_has(fixpoint->graph, made.subject, made.predicate, made.object, &exists));
      if (exists)
        TRY(VEC_PUSH(fixpoint->task->heap, &extension->relation->promoted, (pair){{kept, step.object}}));
    }
  }
  return SHACL_OK;
}

static shacl_status add_steps_for_blocked(const extension *extension) {
  relation *relation = extension->relation;
  if (relation->blocked.count > 0 || extension->state->closure->is_blocked)
    TRY(step_set_keep_all(extension->steps));
  while (relation->bypassed < relation->blocked.count)
    TRY(bypass(extension, relation->blocked.items[relation->bypassed++]));
  for (; relation->promoted.count > 0; --relation->promoted.count) {
    const pair step = relation->promoted.items[relation->promoted.count - 1];
    TRY(step_set_add(extension->steps, step.end[SUBJECT], step.end[OBJECT]));
  }
  return table_index(extension->steps->table, SUBJECT);
}

static shacl_status complete_relation(const extension *extension) {
  relation *relation = extension->relation;
  const table *steps = extension->steps->table;
  TRY(revisit_renewed(extension));
  for (;;) {
    TRY(fixpoint_add_made(extension->fixpoint, extension->state));
    TRY(add_steps_for_blocked(extension));
    const table *rows = rows_of(extension);
    const uint32_t end = table_size(rows);
    if (relation->extended == end && relation->steps_taken == table_size(steps)) return SHACL_OK;
    if (table_size(steps) - relation->steps_taken > relation->extended) relation->extended = 0;
    while (relation->extended > 0 && relation->steps_taken < table_size(steps)) {
      const pair step = table_row(steps, ++relation->steps_taken);
      TRY(revisit(extension, ROLE_MIDDLE, step.end[SUBJECT], step.end[OBJECT]));
    }
    relation->steps_taken = table_size(steps);
    while (relation->extended < end) TRY(extend(extension, table_row(rows, ++relation->extended), NO_TERM));
  }
}

static shacl_status complete_predicate(fixpoint *fixpoint, rule_state *state, term predicate) {
  closure *closure = state->closure;
  const closure_form *form = state->form;
  bool passes = graph_table(fixpoint->graph, predicate) != NULL;
  if (passes) TRY(closure_tests_run(&closure->tests, ROLE_PREDICATE, predicate, &passes));
  if (!passes) return SHACL_OK;
  uint32_t position = 0;
  TRY(id_set_insert(fixpoint->task->heap, &closure->predicates, predicate, &position));
  if (position == closure->relations.count)
    TRY(VEC_PUSH(fixpoint->task->heap, &closure->relations, (relation){0}));
  relation *relation = &closure->relations.items[position];
  const bool can_refuse = !form->is_transitive || closure_tests_concern(&closure->tests, ROLE_FAR) ||
                          closure_tests_concern(&closure->tests, ROLE_MIDDLE);
  const extension extension = {
      fixpoint,        state,          form,
      &closure->tests, relation,       form->is_transitive ? &relation->steps : &closure->steps,
      predicate,       form->kept_end, can_refuse};
  if (!form->is_transitive) return complete_relation(&extension);
  /* Every row that is new when the rule starts came from elsewhere. */
  TRY(step_set_update(fixpoint->task, &relation->steps, rows_of(&extension), form->middle_end));
  TRY(complete_relation(&extension));
  relation->steps.links_seen = relation->extended;
  return SHACL_OK;
}

shacl_status closure_complete(fixpoint *fixpoint, rule_state *state) {
  const closure_form *form = state->form;
  const slot_info *slots = state->rule->query->query->slots.items;
  const term *map = fixpoint->run->map;
  const graph *graph = fixpoint->graph;
  TRY(fixpoint_add_made(fixpoint, state)); /* by its other branches */
  TRY(closure_tests_update(&state->closure->tests));
  if (!form->is_transitive) {
    TRY(step_set_update(fixpoint->task, &state->closure->steps,
                        graph_table(graph, map[slots[form->link_predicate].constant]), form->middle_end));
  }
  const term predicate = map[slots[form->slots[ROLE_PREDICATE]].constant];
  if (predicate) return complete_predicate(fixpoint, state, predicate);
  for (size_t i = 0; i < graph->predicates.count; ++i)
    TRY(complete_predicate(fixpoint, state, graph->predicates.items[i]));
  return SHACL_OK;
}
