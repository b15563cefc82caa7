/* A selector begins by walking from each start. Once the walks have followed the path's triples twice over,
 * it turns to the graph whose vertices are pairs of a node and a state of the automaton. The ends that pass a
 * filter are the same from all vertices of a strongly connected component: the union of those from the
 * components that it leads to. So each component gets its set once, as a trie that shares its parts with
 * those. All members of a hub then have the very same set, and a link of a chain has that of the next, plus
 * one.
 *
 * Where the sets have little in common, as in a dense acyclic graph, the unions cost more than they save.
 * That filter then goes back to walking. */
#include "rdf/paths/selector.h"

#include "base/condensation.h"
#include "base/sort.h"
#include "rdf/paths/automaton.h"
#include "rdf/paths/id_trie.h"

/* Adding one id to a trie takes a step for each level, of which there are at most 24. */
enum { STEPS_PER_EDGE = 24, SMALL_SET = 32 };

#define UNKNOWN_SET UINT32_MAX

typedef struct {
  term node;
  uint32_t state;
} vertex;

/* What is known for one filter. */
typedef struct {
  trie_pool pool;
  id_vec sets; /* by component */
  uint64_t steps_allowed;
  uint64_t ends_walked_to;
  bool given_up;
} sieve;

struct path_selector {
  task *task;
  path_walker *walker;
  term walked_from;
  id_set ends; /* of that walk */
  term_vec listed;

  id_map *vertex_of; /* by state */
  VEC(vertex) vertices;
  condensation product;
  VEC(sieve) sieves;
  id_vec stack, parts;
};

static shacl_status find_vertex(path_selector *selector, term node, uint32_t state, uint32_t *out) {
  *out = id_map_get(&selector->vertex_of[state], node);
  if (*out != NOT_FOUND) return SHACL_OK;
  *out = (uint32_t)selector->vertices.count;
  if (*out == NOT_FOUND) return SHACL_NO_MEMORY;
  TRY(VEC_PUSH(selector->task->heap, &selector->vertices, (vertex){node, state}));
  return id_map_put(selector->task->heap, &selector->vertex_of[state], node, *out);
}

static shacl_status add_edge(path_selector *selector, term node, uint32_t state, id_vec *edges) {
  uint32_t target = 0;
  TRY(find_vertex(selector, node, state, &target));
  return VEC_PUSH(selector->task->heap, edges, target);
}

static shacl_status list_successors(void *context, uint32_t number, id_vec *edges) {
  path_selector *selector = context;
  const automaton *automaton = path_walker_automaton(selector->walker);
  const vertex source = selector->vertices.items[number];
  const move_vec *moves = &automaton->states.items[source.state];
  for (size_t i = 0; i < moves->count; ++i) {
    const move *move = &moves->items[i];
    if (move->kind == MOVE_FREE) {
      TRY(add_edge(selector, source.node, move->target, edges));
      continue;
    }
    triple_cursor cursor;
    TRY(move_match(automaton, move, source.node, NO_TERM, UINT32_MAX, &cursor));
    for (triple found; move_next(automaton, move, &cursor, &found);)
      TRY(add_edge(selector, move_end(move, found), move->target, edges));
  }
  return SHACL_OK;
}

static size_t count_states(const path_selector *selector) {
  return path_walker_automaton(selector->walker)->states.count;
}

shacl_status path_selector_new(task *task, const graph *graph, const path *path, term_map map, side from,
                               path_selector **out) {
  path_selector *made = HEAP_NEW(task->heap, path_selector);
  *out = NULL;
  if (!made) return SHACL_NO_MEMORY;
  *made = (path_selector){task, .product = {task, list_successors, made}};
  if (path_walker_new(task, graph, path, map, from, &made->walker) == SHACL_OK)
    made->vertex_of = heap_zeroed(task->heap, count_states(made), sizeof *made->vertex_of);
  if (!made->vertex_of) {
    path_selector_free(made);
    return SHACL_NO_MEMORY;
  }
  *out = made;
  return SHACL_OK;
}

static void empty_sieve(sieve *sieve) {
  trie_pool_free(&sieve->pool);
  VEC_FREE(&sieve->sets);
}

void path_selector_free(path_selector *selector) {
  if (!selector) return;
  for (size_t i = 0; selector->vertex_of && i < count_states(selector); ++i)
    id_map_free(&selector->vertex_of[i]);
  heap_free(selector->vertex_of);
  path_walker_free(selector->walker);
  id_set_free(&selector->ends);
  VEC_FREE(&selector->listed);
  VEC_FREE(&selector->vertices);
  condensation_free(&selector->product);
  for (size_t i = 0; i < selector->sieves.count; ++i) empty_sieve(&selector->sieves.items[i]);
  VEC_FREE(&selector->sieves);
  VEC_FREE(&selector->stack);
  VEC_FREE(&selector->parts);
  heap_free(selector);
}

static shacl_status test_end(const path_selector *selector, const end_filter *filter, term end,
                             bool *passes) {
  *passes = true;
  TRY(task_tick(selector->task));
  return filter->test ? filter->test(filter->context, end, passes) : SHACL_OK;
}

static shacl_status select_by_walking(path_selector *selector, term start, const end_filter *filter,
                                      uint32_t most_listed, selected_ends *out) {
  term_vec *listed = &selector->listed;
  if (selector->walked_from != start) {
    id_set_clear(&selector->ends);
    TRY(path_walk(selector->walker, start, &selector->ends));
    selector->walked_from = start;
  }
  listed->count = 0;
  for (size_t i = 0; i < selector->ends.count; ++i) {
    bool passes = false;
    TRY(test_end(selector, filter, selector->ends.items[i], &passes));
    if (passes) TRY(VEC_PUSH(selector->task->heap, listed, selector->ends.items[i]));
  }
  if (most_listed > 0) TRY(sort_ids(selector->task->heap, listed->items, listed->count, compare_ids, NULL));
  const uint32_t count = (uint32_t)listed->count;
  *out = (selected_ends){count, listed->items, count < most_listed ? count : most_listed};
  return SHACL_OK;
}

/* Leaves in `parts` the known sets of the components that this one leads to, and stacks the others. */
static shacl_status gather_parts(path_selector *selector, const sieve *sieve, uint32_t number) {
  const condensation *product = &selector->product;
  const strong_component *component = &product->components.items[number];
  selector->parts.count = 0;
  for (uint32_t i = component->first_member; i < component->end_member; ++i) {
    for (uint32_t edge = member_at(product, i)->first_edge; edge < member_at(product, i)->end_edge; ++edge) {
      const uint32_t beyond = component_of(product, product->edges.items[edge]);
      const id_trie set = sieve->sets.items[beyond];
      if (set != UNKNOWN_SET) {
        TRY(VEC_PUSH(selector->task->heap, &selector->parts, set));
      } else if (beyond != number) {
        TRY(VEC_PUSH(selector->task->heap, &selector->stack, beyond));
      }
    }
  }
  return SHACL_OK;
}

/* In rounds of pairs: adding a hub's members one by one would copy a branch of the trie for each.
 * STATUS_STOP if it takes too many steps. */
static shacl_status unite_parts(path_selector *selector, sieve *sieve, uint32_t enough, id_trie *out) {
  id_trie *parts = selector->parts.items;
  const size_t count = selector->parts.count;
  sieve->steps_allowed += STEPS_PER_EDGE * count;
  for (size_t gap = 1; gap < count; gap *= 2) {
    for (size_t i = 0; i + gap < count; i += 2 * gap) {
      TRY(task_tick(selector->task));
      if (trie_count(&sieve->pool, parts[i + gap]) >= enough) parts[i] = parts[i + gap];
      if (trie_count(&sieve->pool, parts[i]) >= enough) continue;
      TRY(trie_unite(&sieve->pool, parts[i], parts[i + gap], &parts[i]));
      if (enough > SMALL_SET && sieve->pool.steps > sieve->steps_allowed) return STATUS_STOP;
    }
  }
  *out = count > 0 ? parts[0] : EMPTY_TRIE;
  return SHACL_OK;
}

/* No move leaves ACCEPT, so a vertex in that state is a component of its own. */
static shacl_status make_set(path_selector *selector, sieve *sieve, const end_filter *filter,
                             uint32_t number) {
  const condensation *product = &selector->product;
  const vertex member =
      selector->vertices.items[product->members.items[product->components.items[number].first_member]];
  id_trie *set = &sieve->sets.items[number];
  if (member.state != ACCEPT) return unite_parts(selector, sieve, filter->enough, set);
  bool passes = false;
  TRY(test_end(selector, filter, member.node, &passes));
  *set = EMPTY_TRIE;
  return passes ? trie_of_one(&sieve->pool, member.node, set) : SHACL_OK;
}

static shacl_status find_set(path_selector *selector, sieve *sieve, const end_filter *filter, term start,
                             id_trie *out) {
  heap *heap = selector->task->heap;
  id_vec *stack = &selector->stack;
  uint32_t first = 0;
  TRY(find_vertex(selector, start, START, &first));
  TRY(condensation_explore(&selector->product, first));
  while (sieve->sets.count < selector->product.components.count)
    TRY(VEC_PUSH(heap, &sieve->sets, UNKNOWN_SET));
  stack->count = 0;
  TRY(VEC_PUSH(heap, stack, component_of(&selector->product, first)));
  while (stack->count > 0) {
    const size_t height = stack->count;
    const uint32_t number = stack->items[height - 1];
    TRY(task_tick(selector->task));
    if (sieve->sets.items[number] == UNKNOWN_SET) {
      TRY(gather_parts(selector, sieve, number));
      if (stack->count > height) continue;
      TRY(make_set(selector, sieve, filter, number));
    }
    --stack->count;
  }
  *out = sieve->sets.items[component_of(&selector->product, first)];
  return SHACL_OK;
}

static shacl_status select_by_sharing(path_selector *selector, sieve *sieve, term start,
                                      const end_filter *filter, uint32_t most_listed, selected_ends *out) {
  id_trie set = EMPTY_TRIE;
  TRY(find_set(selector, sieve, filter, start, &set));
  const uint32_t count = trie_count(&sieve->pool, set);
  const uint32_t wanted = count < most_listed ? count : most_listed;
  TRY(VEC_RESERVE(selector->task->heap, &selector->listed, wanted));
  *out = (selected_ends){count, selector->listed.items,
                         trie_list(&sieve->pool, set, wanted, selector->listed.items)};
  return SHACL_OK;
}

shacl_status path_select(path_selector *selector, term start, const end_filter *filter, uint32_t most_listed,
                         selected_ends *out) {
  heap *heap = selector->task->heap;
  while (selector->sieves.count <= filter->number) TRY(VEC_PUSH(heap, &selector->sieves, (sieve){{heap}}));
  sieve *sieve = &selector->sieves.items[filter->number];
  const bool repeats = path_walker_repeats_itself(selector->walker) ||
                       sieve->ends_walked_to > 2 * path_walker_automaton(selector->walker)->triples;
  if (repeats && !sieve->given_up) {
    const shacl_status status = select_by_sharing(selector, sieve, start, filter, most_listed, out);
    if (status != STATUS_STOP) return status;
    sieve->given_up = true;
    empty_sieve(sieve);
  }
  TRY(select_by_walking(selector, start, filter, most_listed, out));
  sieve->ends_walked_to += selector->ends.count;
  return SHACL_OK;
}
