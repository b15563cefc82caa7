#include "sparql/exec/path_search.h"

#include "sparql/algebra/triple_terms.h"

typedef enum { LEAD_UNKNOWN, LEAD_NOWHERE, LEAD_TO_SOLUTION } lead;

/* The cells of a question, which the values of the context follow. */
enum { CELL_NODE, CELL_SKIPS_ITSELF, CELLS_BEFORE_CONTEXT };

typedef struct path_search {
  const element *element;
  side from;
  slot start, far;
  slot_vec context; /* the other variables that the rest of the chain looks at */
  heap *heap;

  const graph *graph;
  path_walker *one_step;
  id_set visited;
  id_vec parents; /* by visited node: the one that it was reached from, or NOT_FOUND */

  term *question;
  row_set questions;
  id_vec leads; /* by question */
} path_search;

bool path_search_fits(const chain *chain, const element *element, side *from) {
  if (element->kind != ELEMENT_PATH) return false;
  if (element->path->kind != PATH_ZERO_OR_MORE && element->path->kind != PATH_ONE_OR_MORE) return false;
  const query *query = chain->execution->query;
  if (slot_parts(query, element->triple.subject) || slot_parts(query, element->triple.object)) return false;
  const known_bindings *known = &chain->known;
  for (*from = SUBJECT; *from <= OBJECT; ++*from) {
    const slot start = pattern_end(element->triple, *from);
    const slot far = pattern_end(element->triple, other_side(*from));
    /* A path of length zero matches a variable only if that is a node of the graph, or pre-bound. */
    const bool has_start = !slot_is_variable(query, start) || slot_set_has(known->fixed, start) ||
                           slot_set_has(path_is_nullable(element->path) ? known->nodes : known->bound, start);
    if (has_start && slot_set_has(element->scope->certain, far) && !slot_set_has(known->maybe, far))
      return true;
  }
  return false;
}

shacl_status plan_path_search(chain *chain, const element *element, side from, slot_set later) {
  arena *arena = &chain->execution->arena;
  step *owner = NULL;
  TRY(chain_add(chain, STEP_PATH_SEARCH, &owner));
  path_search *search = owner->path_search = ARENA_NEW(arena, path_search);
  if (!search) return SHACL_NO_MEMORY;
  *search = (path_search){element, from, pattern_end(element->triple, from),
                          pattern_end(element->triple, other_side(from)), .heap = arena->heap};
  slot_set_intersect(later, chain->known.maybe);
  TRY(slot_set_list(arena, later, &search->context));
  search->questions.width = CELLS_BEFORE_CONTEXT + search->context.count;
  search->question = arena_alloc(arena, search->questions.width, sizeof(term));
  chain_learn(chain, element->scope);
  return search->question ? SHACL_OK : SHACL_NO_MEMORY;
}

const element *path_search_element(const path_search *search) {
  return search->element;
}

void path_search_release(path_search *search) {
  if (!search) return;
  path_walker_free(search->one_step);
  id_set_free(&search->visited);
  VEC_FREE(&search->parents);
  row_set_free(&search->questions);
  VEC_FREE(&search->leads);
}

static const term *ask_about(path_search *search, term node, bool skips_itself) {
  search->question[CELL_NODE] = node;
  search->question[CELL_SKIPS_ITSELF] = skips_itself;
  return search->question;
}

static lead recall(path_search *search, term node, bool skips_itself) {
  const uint32_t at = row_set_position(&search->questions, ask_about(search, node, skips_itself));
  return at == NOT_FOUND ? LEAD_UNKNOWN : search->leads.items[at];
}

static shacl_status remember(path_search *search, term node, bool skips_itself, lead found) {
  uint32_t at = 0;
  TRY(row_set_insert(search->heap, &search->questions, ask_about(search, node, skips_itself), &at));
  return at < search->leads.count ? SHACL_OK : VEC_PUSH(search->heap, &search->leads, found);
}

static shacl_status note_parents(path_search *search, uint32_t parent) {
  while (search->parents.count < search->visited.count) TRY(VEC_PUSH(search->heap, &search->parents, parent));
  return SHACL_OK;
}

/* Breadth first. Sets `*found` to the visited node that leads to a solution, or to NOT_FOUND. */
static shacl_status visit_all(const step *owner, uint32_t *found) {
  path_search *search = owner->path_search;
  execution *execution = owner->execution;
  TRY(note_parents(search, NOT_FOUND));
  for (*found = 0; *found < search->visited.count; ++*found) {
    const term node = search->visited.items[*found];
    TRY(task_tick(execution->session->task));
    const lead known = recall(search, node, false);
    if (known == LEAD_TO_SOLUTION) return SHACL_OK;
    if (known == LEAD_NOWHERE) continue;
    bool is_solution = false;
    execution->row[search->far] = node;
    ++execution->session->solutions;
    const shacl_status status = chain_has_solution(owner->next, &is_solution);
    execution->row[search->far] = NO_TERM;
    if (status != SHACL_OK || is_solution) return status;
    TRY(path_walk(search->one_step, node, &search->visited));
    TRY(note_parents(search, *found));
  }
  *found = NOT_FOUND;
  return SHACL_OK;
}

static shacl_status remember_visited(path_search *search, uint32_t found) {
  for (size_t i = 0; found == NOT_FOUND && i < search->visited.count; ++i)
    TRY(remember(search, search->visited.items[i], false, LEAD_NOWHERE));
  for (uint32_t i = found; i != NOT_FOUND; i = search->parents.items[i])
    TRY(remember(search, search->visited.items[i], false, LEAD_TO_SOLUTION));
  return SHACL_OK;
}

static shacl_status enter_graph(path_search *search, const execution *execution) {
  const session *session = execution->session;
  if (search->graph != execution->graph || search->questions.count > session_room(session)) {
    row_set_clear(&search->questions);
    search->leads.count = 0;
  }
  if (search->graph == execution->graph) return SHACL_OK;
  search->graph = execution->graph;
  path_walker_free(search->one_step);
  search->one_step = NULL;
  TRY(path_walker_new(session->task, execution->graph, search->element->path->parts.items[0], session->map,
                      search->from, &search->one_step));
  if (session->horizon != 0) path_walker_set_horizon(search->one_step, session->horizon);
  return SHACL_OK;
}

shacl_status step_run_path_search(step *step) {
  path_search *search = step->path_search;
  const execution *execution = step->execution;
  const session *session = execution->session;
  TRY(enter_graph(search, execution));
  for (size_t i = 0; i < search->context.count; ++i)
    search->question[CELLS_BEFORE_CONTEXT + i] = execution->row[search->context.items[i]];
  const term start = execution->row[search->start];
  const bool skips_start = search->element->path->kind == PATH_ONE_OR_MORE;
  lead answer = recall(search, start, skips_start);
  if (answer == LEAD_UNKNOWN) {
    const uint64_t before = task_steps(session->task);
    id_set_clear(&search->visited);
    search->parents.count = 0;
    TRY(skips_start ? path_walk(search->one_step, start, &search->visited)
                    : id_set_add(search->heap, &search->visited, start));
    uint32_t found = 0;
    TRY(visit_all(step, &found));
    answer = found == NOT_FOUND ? LEAD_NOWHERE : LEAD_TO_SOLUTION;
    if (task_steps(session->task) - before > session->few_steps) {
      TRY(remember_visited(search, found));
      TRY(remember(search, start, skips_start, answer));
    }
  }
  return answer == LEAD_TO_SOLUTION ? STATUS_STOP : SHACL_OK;
}
