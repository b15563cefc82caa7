#include "rdf/paths/ranking.h"

#include "base/condensation.h"

/* So that a small graph is searched like a large one. */
enum { FREE_STEPS = 1024 };

static bool has_all(const link_set *links, const link_set *wanted, bool is_reversed) {
  for (size_t i = 0; i < wanted->count; ++i) {
    bool has = false;
    for (size_t k = 0; k < links->count; ++k) {
      has |= links->items[k].predicate == wanted->items[i].predicate &&
             (links->items[k].from != wanted->items[i].from) == is_reversed;
    }
    if (!has) return false;
  }
  return true;
}

static ranking *find_ranking(const graph *graph, const link_set *links, bool *is_reversed) {
  for (ranking *each = graph->rankings; each; each = each->next) {
    *is_reversed = !has_all(&each->links, links, false);
    if (has_all(&each->links, links, *is_reversed) && has_all(links, &each->links, *is_reversed)) return each;
  }
  return NULL;
}

shacl_status rankings_add(graph *graph, link_set links) {
  if (find_ranking(graph, &links, &(bool){false})) return SHACL_OK;
  ranking *made = heap_zeroed(graph->heap, 1, sizeof *made);
  if (!made) return SHACL_NO_MEMORY;
  made->links = links;
  made->next = graph->rankings;
  graph->rankings = made;
  return SHACL_OK;
}

void rankings_note(ranking *first, triple changed, bool has_come) {
  for (ranking *each = first; each; each = each->next) {
    bool is_link = false;
    for (size_t i = 0; each->is_built && i < each->links.count; ++i)
      is_link |= each->links.items[i].predicate == changed.predicate;
    each->is_worn |= is_link;
    if (!is_link || !has_come) continue;
    each->is_built = each->logged < MOST_LOGGED;
    if (each->is_built) each->log[each->logged++] = changed;
  }
}

void rankings_free(graph *graph) {
  while (graph->rankings) {
    ranking *first = graph->rankings;
    graph->rankings = first->next;
    id_map_free(&first->ranks);
    heap_free(first);
  }
}

static uint32_t rank_of(const ranking *ranking, term node) {
  const uint32_t rank = id_map_get(&ranking->ranks, node);
  return rank == NOT_FOUND ? 0 : rank;
}

typedef struct {
  const graph *graph;
  ranking *ranking;
  condensation components; /* its vertices are positions among the keys of the ranks */
} ranker;

static shacl_status list_successors(void *context, uint32_t vertex, id_vec *edges) {
  const ranker *ranker = context;
  heap *heap = ranker->components.task->heap;
  id_set *nodes = &ranker->ranking->ranks.keys;
  for (size_t i = 0; i < ranker->ranking->links.count; ++i) {
    const path_link link = ranker->ranking->links.items[i];
    const size_t first = edges->count;
    TRY(graph_neighbours(ranker->graph, nodes->items[vertex], link.predicate, link.from, heap, edges));
    for (size_t k = first; k < edges->count; ++k)
      TRY(id_set_insert(heap, nodes, edges->items[k], &edges->items[k]));
  }
  return SHACL_OK;
}

static shacl_status rank_all(ranker *ranker) {
  heap *heap = ranker->components.task->heap;
  id_map *ranks = &ranker->ranking->ranks;
  for (size_t i = 0; i < ranker->ranking->links.count; ++i) {
    const path_link link = ranker->ranking->links.items[i];
    const table *rows = graph_table(ranker->graph, link.predicate);
    if (rows) TRY(table_index(rows, other_side(link.from))); /* so that no search has to wait for it */
    for (uint32_t row = 1, vertex = 0; rows && row <= table_size(rows); ++row) {
      TRY(id_set_insert(heap, &ranks->keys, table_row(rows, row).end[link.from], &vertex));
      TRY(condensation_explore(&ranker->components, vertex));
    }
  }
  const uint32_t count = (uint32_t)ranker->components.components.count;
  for (uint32_t vertex = 0; vertex < ranker->components.vertices.count; ++vertex)
    TRY(VEC_PUSH(heap, &ranks->values, count - component_of(&ranker->components, vertex)));
  return SHACL_OK;
}

static shacl_status build(task *task, const graph *graph, ranking *ranking) {
  ranker ranker = {graph, ranking, {task, list_successors, &ranker}};
  id_map_clear(&ranking->ranks);
  const shacl_status status = rank_all(&ranker);
  condensation_free(&ranker.components);
  ranking->is_built = status == SHACL_OK;
  ranking->is_worn = false;
  ranking->logged = 0;
  return status;
}

/* A search goes no further than its bound. */
static bool is_within(const void *context, side from, triple followed, term reached) {
  const ranked_search *search = context;
  const uint32_t rank = rank_of(search->ranking, reached);
  (void)followed;
  return from == SUBJECT ? rank <= search->bounds[SUBJECT] : rank >= search->bounds[OBJECT];
}

static void open_search(task *task, const graph *graph, ranking *ranking, ranked_search *out) {
  out->ranking = ranking;
  out->search = (link_search){task, graph, ranking->links, is_within, out, UINT64_MAX};
}

/* Raises all that lies after the link and below its start, or lowers all that lies before it and above its
 * end. */
static shacl_status level(ranked_search *search, pair link) {
  const uint32_t start = rank_of(search->ranking, link.end[SUBJECT]);
  const uint32_t end = rank_of(search->ranking, link.end[OBJECT]);
  side moved = SUBJECT;
  if (start <= end) return SHACL_OK;
  search->bounds[SUBJECT] = start - 1;
  search->bounds[OBJECT] = end + 1;
  TRY(link_search_race(&search->search, link.end[OBJECT], link.end[SUBJECT], &moved));
  const id_set *nodes = &search->search.fronts[moved].seen;
  for (size_t i = 0; i < nodes->count; ++i)
    TRY(id_map_put(search->search.task->heap, &search->ranking->ranks, nodes->items[i],
                   moved == SUBJECT ? start : end));
  return SHACL_OK;
}

static shacl_status level_logged(ranked_search *search) {
  const ranking *ranking = search->ranking;
  for (size_t i = 0; i < ranking->logged; ++i) {
    const triple come = ranking->log[i];
    bool is_there = false;
    TRY(graph_has(search->search.graph, come.subject, come.predicate, come.object, &is_there));
    for (size_t k = 0; is_there && k < ranking->links.count; ++k) {
      const path_link link = ranking->links.items[k];
      if (link.predicate == come.predicate) TRY(level(search, link_ends(link, come)));
    }
  }
  return SHACL_OK;
}

static shacl_status empty_log(task *task, const graph *graph, ranking *ranking) {
  ranked_search search = {0};
  open_search(task, graph, ranking, &search);
  const shacl_status status = level_logged(&search);
  ranked_search_close(&search);
  ranking->is_built = status == SHACL_OK;
  ranking->logged = 0;
  return status;
}

shacl_status rankings_update(task *task, graph *graph) {
  for (ranking *each = graph->rankings; each; each = each->next) {
    const bool is_wanted = atomic_load(&each->is_wanted);
    if (is_wanted) atomic_store(&each->is_wanted, false);
    if (is_wanted && (each->is_worn || !each->is_built)) TRY(build(task, graph, each));
    if (each->is_built && each->logged > 0) TRY(empty_log(task, graph, each));
  }
  return SHACL_OK;
}

void ranked_search_open(task *task, const graph *graph, const path *closure, term_map map,
                        ranked_search *out) {
  link_set links = {0};
  if (!graph->rankings || !path_list_links(closure, SUBJECT, &links)) return;
  links = links_mapped(map, links);
  ranking *found = find_ranking(graph, &links, &out->is_reversed);
  if (!found) return;
  open_search(task, graph, found, out);
  out->search.steps_left = FREE_STEPS;
  for (size_t i = 0; i < links.count; ++i) {
    const table *rows = graph_table(graph, links.items[i].predicate);
    out->search.steps_left += rows ? 2 * (uint64_t)table_size(rows) : 0;
  }
}

shacl_status ranked_search_test(ranked_search *search, term start, term end, bool *is_known, bool *reaches) {
  ranking *ranking = search->ranking;
  const term lower = search->is_reversed ? end : start, upper = search->is_reversed ? start : end;
  *is_known = *reaches = false;
  if (!ranking || (ranking->is_built && ranking->logged > 0)) return SHACL_OK;
  shacl_status status = STATUS_STOP;
  if (ranking->is_built) {
    search->bounds[SUBJECT] = rank_of(ranking, upper);
    search->bounds[OBJECT] = rank_of(ranking, lower);
    status = search->bounds[OBJECT] > search->bounds[SUBJECT]
                 ? SHACL_OK
                 : link_search_join(&search->search, lower, upper, reaches);
  }
  *is_known = status == SHACL_OK;
  if (status != STATUS_STOP) return status;
  atomic_store(&ranking->is_wanted, true);
  search->ranking = NULL;
  return SHACL_OK;
}

void ranked_search_close(ranked_search *search) {
  link_search_free(&search->search);
  *search = (ranked_search){0};
}
