/* Solutions come in the order found if they are few, and otherwise by their low bound. That never depends on
 * what is kept, so it is the same for any number of threads. */
#include "sparql/exec/range_join.h"

#include "base/sort.h"
#include "rdf/xsd/value.h"
#include "sparql/functions/builtin.h"

#include <math.h>

enum {
  FEW_SOLUTIONS = 16,    /* no more than these are cheaper to find again than to keep */
  MOST_KEPT = 1U << 22U, /* solutions; beyond this, the next tree replaces all others */
};

/* A tree is a run of nodes in the order of `low`. Its root is in the middle, and so is that of each half. */
typedef struct {
  double low, high;
  double reach; /* the greatest `high` at or below this node */
  size_t cells; /* where its solution begins */
} range_node;

typedef struct range_join {
  heap *heap;
  range_test test;
  slot_vec shared;  /* what the group looks at and the row may have bound */
  slot_vec columns; /* what the group may bind */
  term *key;
  const graph *graph;
  slot_set maybe_before;
  bool is_searching;
  term *first_row; /* the row as the search found it */
  double current,
      most; /* in a search of a tree: the `low` of the solution in hand, and the last one wanted */

  row_set keys; /* the values of `shared` that have a tree */
  id_vec ends;  /* by key: where its tree ends in `nodes`, which is where the next begins */
  VEC(range_node) nodes;
  term_vec cells;
} range_join;

bool read_comparison(const expression *test, slot *smaller, slot *greater) {
  if (test->kind != EXPRESSION_BUILTIN || test->arguments.count != 2) return false;
  const char sign = test->builtin->name[0];
  const expression *left = test->arguments.items[sign == '>'];
  const expression *right = test->arguments.items[sign != '>'];
  *smaller = left->slot;
  *greater = right->slot;
  return (sign == '<' || sign == '>') && left->kind == EXPRESSION_SLOT && right->kind == EXPRESSION_SLOT;
}

static bool is_own_against_known(const chain *chain, const element *element, slot own, slot known) {
  const query *query = chain->execution->query;
  return slot_is_variable(query, own) && slot_set_has(element->scope->certain, own) &&
         !slot_set_has(chain->known.maybe, own) && slot_is_variable(query, known) &&
         slot_set_has(chain->known.bound, known);
}

bool range_test_find(const chain *chain, const element *element, const condition *conditions, size_t count,
                     range_test *out) {
  if (element->kind != ELEMENT_GROUP || !element->scope->pure) return false;
  *out = (range_test){NO_SLOT, NO_SLOT, NO_SLOT, NO_SLOT};
  for (size_t i = 0; i < count; ++i) {
    slot smaller = NO_SLOT;
    slot greater = NO_SLOT;
    if (!read_comparison(conditions[i].expression, &smaller, &greater)) continue;
    if (out->low == NO_SLOT && is_own_against_known(chain, element, smaller, greater)) {
      out->low = smaller;
      out->most = greater;
    } else if (out->high == NO_SLOT && is_own_against_known(chain, element, greater, smaller)) {
      out->least = smaller;
      out->high = greater;
    }
  }
  if (out->low == NO_SLOT && out->high == chain->least_of) out->low = out->high;
  return out->low != NO_SLOT && out->high != NO_SLOT;
}

static shacl_status keep_solution(void *context) {
  const step *owner = context;
  range_join *join = owner->range_join;
  if (join->nodes.count == UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(join->heap, &join->nodes, ((range_node){.cells = join->cells.count})));
  TRY(VEC_RESERVE(join->heap, &join->cells, join->cells.count + join->columns.count));
  for (size_t i = 0; i < join->columns.count; ++i)
    join->cells.items[join->cells.count++] = owner->execution->row[join->columns.items[i]];
  return SHACL_OK;
}

shacl_status plan_range_join(chain *outer, const element *element, range_test test) {
  execution *execution = outer->execution;
  arena *arena = &execution->arena;
  step *owner = NULL;
  TRY(chain_add(outer, STEP_RANGE_JOIN, &owner));
  range_join *join = owner->range_join = ARENA_NEW(arena, range_join);
  if (!join) return SHACL_NO_MEMORY;
  *join = (range_join){.heap = arena->heap, .test = test};
  TRY(slot_set_copy(arena, outer->known.maybe, &join->maybe_before));
  slot_set shared;
  TRY(slot_set_copy(arena, element->scope->mentioned, &shared));
  slot_set_intersect(shared, outer->known.maybe);
  TRY(slot_set_list(arena, shared, &join->shared));
  TRY(slot_set_list(arena, element->scope->possible, &join->columns));
  join->keys.width = join->shared.count;
  join->key = arena_alloc(arena, join->shared.count, sizeof(term));
  join->first_row = arena_alloc(arena, execution->query->slots.count, sizeof(term));
  if (!join->key || !join->first_row) return SHACL_NO_MEMORY;

  chain inner;
  TRY(ARENA_PUSH(arena, &owner->chains, NULL));
  TRY(chain_start(execution, &outer->known, &owner->chains.items[0], &inner));
  TRY(plan_element(&inner, element));
  slot_set_unite(outer->known.bound, inner.known.bound);
  slot_set_unite(outer->known.maybe, inner.known.maybe);
  slot_set_unite(outer->known.nodes, inner.known.nodes);
  return chain_yield(&inner, keep_solution, owner);
}

slot range_join_low(const range_join *join) {
  return join->test.low;
}

bool range_join_follows(const range_join *join, slot variable) {
  return slot_set_has(join->maybe_before, variable);
}

bool range_join_is_searching(const range_join *join) {
  return join->is_searching;
}

bool range_join_began_with(const range_join *join, slot variable) {
  return join->first_row[variable] != NO_TERM;
}

void range_join_skip_rest(range_join *join) {
  join->most = NAN;
}

/* A term without a position says nothing of those that follow it. */
void range_join_skip_greater(range_join *join) {
  if (isfinite(join->current)) join->most = join->current;
}

void range_join_release(range_join *join) {
  if (!join) return;
  row_set_free(&join->keys);
  VEC_FREE(&join->ends);
  VEC_FREE(&join->nodes);
  VEC_FREE(&join->cells);
}

/* A number that keeps the order of `<`, though it may tie what differs. A term for which there is none gets
 * `otherwise`. A float is one: `<` rounds what it is compared with. */
static double position_of(const dictionary *terms, term id, double otherwise) {
  term_value value;
  value_of_term(terms, id, &value);
  if (value.kind == VALUE_MOMENT) return (double)moment_instant(&value.moment);
  if (value.kind != VALUE_DECIMAL && value.kind != VALUE_DOUBLE) return otherwise;
  const double position = value_as_real(&value, VALUE_DOUBLE);
  return isnan(position) ? otherwise : position;
}

static term cell_of(const range_join *join, const range_node *node, slot variable) {
  size_t column = 0;
  while (join->columns.items[column] != variable) ++column;
  return join->cells.items[node->cells + column];
}

static int compare_lows(void *context, uint32_t left, uint32_t right) {
  const range_node *nodes = context;
  return (nodes[left].low > nodes[right].low) - (nodes[left].low < nodes[right].low);
}

static double find_reach(range_node *nodes, size_t count) {
  if (count == 0) return -INFINITY;
  range_node *root = &nodes[count / 2];
  const double halves = fmax(find_reach(nodes, count / 2), find_reach(root + 1, count - count / 2 - 1));
  return root->reach = fmax(root->high, halves);
}

static shacl_status make_tree(range_join *join, const dictionary *terms, range_node *nodes, uint32_t count) {
  range_node *found = heap_alloc(join->heap, count, sizeof *found + sizeof(uint32_t));
  if (!found) return SHACL_NO_MEMORY;
  uint32_t *order = (uint32_t *)(found + count);
  for (uint32_t i = 0; i < count; ++i) {
    found[i] = nodes[i];
    found[i].low = position_of(terms, cell_of(join, &nodes[i], join->test.low), -INFINITY);
    found[i].high = position_of(terms, cell_of(join, &nodes[i], join->test.high), INFINITY);
    order[i] = i;
  }
  const shacl_status status = sort_ids(join->heap, order, count, compare_lows, found);
  for (uint32_t i = 0; status == SHACL_OK && i < count; ++i) nodes[i] = found[order[i]];
  heap_free(found);
  find_reach(nodes, count);
  return status;
}

static shacl_status go_on_with(step *owner, const range_node *node) {
  const range_join *join = owner->range_join;
  execution *execution = owner->execution;
  for (size_t i = 0; i < join->columns.count; ++i)
    execution->row[join->columns.items[i]] = join->cells.items[node->cells + i];
  ++execution->session->solutions;
  TRY(task_tick(execution->session->task));
  return step_run(owner->next);
}

/* Takes no stack for its depth, since the rest of the plan runs inside it. */
static shacl_status search_tree(step *owner, const range_node *nodes, size_t count, double least) {
  range_join *join = owner->range_join;
  for (size_t next = 0; next < count && nodes[next].low <= join->most;) {
    /* Descends to `next`, unless it lies in a subtree that ends too soon. */
    size_t first = 0;
    size_t end = count;
    size_t root = count / 2;
    while (root != next && nodes[root].reach >= least) {
      if (next < root) {
        end = root;
      } else {
        first = root + 1;
      }
      root = first + (end - first) / 2;
    }
    if (nodes[root].reach < least) {
      next = end;
      continue;
    }
    join->current = nodes[next].low;
    if (nodes[next].high >= least) TRY(go_on_with(owner, &nodes[next]));
    ++next;
  }
  return SHACL_OK;
}

static void forget_trees(range_join *join) {
  row_set_clear(&join->keys);
  join->ends.count = 0;
}

/* Leaves the solutions for the row's key at nodes[*first] and on, up to nodes[*end]. */
static shacl_status find_solutions(step *owner, size_t *first, size_t *end) {
  range_join *join = owner->range_join;
  const execution *execution = owner->execution;
  if (join->graph != execution->graph) forget_trees(join);
  join->graph = execution->graph;
  for (size_t i = 0; i < join->shared.count; ++i) join->key[i] = execution->row[join->shared.items[i]];
  const uint32_t known = join->ends.count > 0 ? row_set_position(&join->keys, join->key) : NOT_FOUND;
  if (known != NOT_FOUND) {
    *first = known > 0 ? join->ends.items[known - 1] : 0;
    *end = join->ends.items[known];
    return SHACL_OK;
  }
  if (join->ends.count > 0 && join->ends.items[join->ends.count - 1] > MOST_KEPT) forget_trees(join);
  *first = join->nodes.count = join->ends.count > 0 ? join->ends.items[join->ends.count - 1] : 0;
  join->cells.count = *first * join->columns.count;
  TRY(step_run(owner->chains.items[0]));
  *end = join->nodes.count;
  if (*end - *first <= FEW_SOLUTIONS) return SHACL_OK;
  TRY(make_tree(join, execution->session->terms, join->nodes.items + *first, (uint32_t)(*end - *first)));
  TRY(row_set_insert(join->heap, &join->keys, join->key, NULL));
  return VEC_PUSH(join->heap, &join->ends, (uint32_t)*end);
}

shacl_status step_run_range_join(step *step) {
  range_join *join = step->range_join;
  const dictionary *terms = step->execution->session->terms;
  term *row = step->execution->row;
  size_t first = 0;
  size_t end = 0;
  TRY(find_solutions(step, &first, &end));
  memcpy(join->first_row, row, step->execution->query->slots.count * sizeof *row);
  shacl_status status = SHACL_OK;
  join->is_searching = end - first > FEW_SOLUTIONS;
  if (join->is_searching) {
    join->most = join->test.most == NO_SLOT ? INFINITY : position_of(terms, row[join->test.most], INFINITY);
    status = search_tree(step, join->nodes.items + first, end - first,
                         position_of(terms, row[join->test.least], -INFINITY));
  } else {
    for (size_t i = first; status == SHACL_OK && i < end; ++i)
      status = go_on_with(step, &join->nodes.items[i]);
  }
  join->is_searching = false;
  for (size_t i = 0; i < join->columns.count; ++i)
    row[join->columns.items[i]] = join->first_row[join->columns.items[i]];
  return status;
}
