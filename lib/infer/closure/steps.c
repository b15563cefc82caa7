/* A link is left out if the steps so far lead to its end. That finds most if the nodes are taken from the
 * fewest links to the most, and each one's links from the latest node to the earliest: in a closed hierarchy,
 * ancestors first and the nearest of them first. */
#include "infer/closure/steps.h"

#include "base/sort.h"

/* The search from a node ends after so many steps for each of its links, which keeps the whole linear. */
enum { STEPS_PER_LINK = 8 };

typedef struct {
  task *task;
  step_set *steps;
  const table *links;
  side from;
  id_map degrees; /* of the nodes that new links lead from */
  id_vec hubs;    /* those with many */
  id_map ranks;   /* of the hubs, from 1 */
  id_vec rows;    /* the hubs' links, each a row of `links` */
  id_vec keys;    /* by row, less those seen before */
  id_set reached;
  size_t followed, steps_left;
} reduction;

static pair link_at(const reduction *reduction, uint32_t row) {
  const pair link = table_row(reduction->links, row);
  return (pair){{link.end[reduction->from], link.end[other_side(reduction->from)]}};
}

static shacl_status count_degrees(reduction *reduction) {
  heap *heap = reduction->task->heap;
  for (uint32_t row = reduction->steps->links_seen + 1; row <= table_size(reduction->links); ++row) {
    const term node = link_at(reduction, row).end[SUBJECT];
    const uint32_t before = id_map_get(&reduction->degrees, node);
    const uint32_t degree = before == NOT_FOUND ? 1 : before + 1;
    TRY(task_tick(reduction->task));
    TRY(id_map_put(heap, &reduction->degrees, node, degree));
    if (degree == MANY_LINKS) TRY(VEC_PUSH(heap, &reduction->hubs, node));
  }
  return SHACL_OK;
}

static int compare_numbers(uint32_t left, uint32_t right) {
  return (left > right) - (left < right);
}

static int compare_degrees(void *degrees, uint32_t left, uint32_t right) {
  return compare_numbers(id_map_get(degrees, left), id_map_get(degrees, right));
}

static int compare_keys(void *context, uint32_t left, uint32_t right) {
  const reduction *reduction = context;
  const uint32_t first = reduction->steps->links_seen + 1;
  return compare_numbers(reduction->keys.items[left - first], reduction->keys.items[right - first]);
}

/* Makes steps of the other links, and lists those of the hubs, hub by hub. */
static shacl_status list_links_of_hubs(reduction *reduction, uint32_t *ends) {
  heap *heap = reduction->task->heap;
  const uint32_t first = reduction->steps->links_seen + 1, last = table_size(reduction->links);
  for (size_t i = 0; i < reduction->hubs.count; ++i) {
    TRY(id_map_put(heap, &reduction->ranks, reduction->hubs.items[i], (uint32_t)i + 1));
    ends[i] = (uint32_t)reduction->rows.count;
    reduction->rows.count += id_map_get(&reduction->degrees, reduction->hubs.items[i]);
  }
  TRY(VEC_RESERVE(heap, &reduction->rows, reduction->rows.count));
  if (reduction->hubs.count > 0) TRY(VEC_RESERVE(heap, &reduction->keys, last - first + 1));
  for (uint32_t row = first; row <= last; ++row) {
    const pair link = link_at(reduction, row);
    const uint32_t rank = id_map_get(&reduction->ranks, link.end[SUBJECT]);
    TRY(task_tick(reduction->task));
    if (rank == NOT_FOUND) {
      TRY(step_set_add(reduction->steps, link.end[SUBJECT], link.end[OBJECT]));
      continue;
    }
    /* Without a rank, NOT_FOUND counts as -1. Later hubs wrap round, and come last. */
    reduction->keys.items[row - first] = rank - id_map_get(&reduction->ranks, link.end[OBJECT]);
    reduction->rows.items[ends[rank - 1]++] = row;
  }
  return SHACL_OK;
}

static shacl_status reach(reduction *reduction, term node) {
  heap *heap = reduction->task->heap;
  const table *steps = reduction->steps->table;
  const key_index *index = &steps->by[SUBJECT];
  TRY(id_set_add(heap, &reduction->reached, node));
  TRY(table_index(steps, SUBJECT));
  while (reduction->followed < reduction->reached.count) {
    uint32_t row = index_bucket(index, reduction->reached.items[reduction->followed++])->newest;
    for (; row != 0 && reduction->steps_left > 0; row = index_older(index, row), --reduction->steps_left)
      TRY(id_set_add(heap, &reduction->reached, table_row(steps, row).end[OBJECT]));
  }
  return SHACL_OK;
}

static shacl_status choose_for_hub(reduction *reduction, term hub, uint32_t *rows, size_t count) {
  heap *heap = reduction->task->heap;
  TRY(sort_ids(heap, rows, count, compare_keys, reduction));
  id_set_clear(&reduction->reached);
  reduction->followed = 0;
  reduction->steps_left = count * STEPS_PER_LINK;
  TRY(reach(reduction, hub));
  for (size_t i = 0; i < count; ++i) {
    const pair link = link_at(reduction, rows[i]);
    TRY(task_tick(reduction->task));
    if (id_set_has(&reduction->reached, link.end[OBJECT])) {
      TRY(VEC_PUSH(heap, &reduction->steps->left_out, link));
    } else {
      TRY(step_set_add(reduction->steps, hub, link.end[OBJECT]));
      TRY(reach(reduction, link.end[OBJECT]));
    }
  }
  return SHACL_OK;
}

static shacl_status reduce(reduction *reduction) {
  heap *heap = reduction->task->heap;
  const id_vec *hubs = &reduction->hubs;
  if (!reduction->steps->keeps_all &&
      table_size(reduction->links) - reduction->steps->links_seen >= MANY_LINKS)
    TRY(count_degrees(reduction));
  TRY(sort_ids(heap, hubs->items, hubs->count, compare_degrees, &reduction->degrees));
  uint32_t *ends = heap_alloc(heap, hubs->count + 1, sizeof *ends);
  shacl_status status = ends ? list_links_of_hubs(reduction, ends) : SHACL_NO_MEMORY;
  for (uint32_t i = 0, first = 0; status == SHACL_OK && i < hubs->count; first = ends[i++])
    status = choose_for_hub(reduction, hubs->items[i], reduction->rows.items + first, ends[i] - first);
  heap_free(ends);
  return status;
}

shacl_status step_set_update(task *task, step_set *steps, const table *links, side from) {
  if (!steps->table) steps->table = table_new(task->heap, links->predicate, NULL);
  if (!steps->table) return SHACL_NO_MEMORY;
  reduction reduction = {task, steps, links, from};
  const shacl_status status = steps->links_seen < table_size(links) ? reduce(&reduction) : SHACL_OK;
  id_map_free(&reduction.degrees);
  VEC_FREE(&reduction.hubs);
  id_map_free(&reduction.ranks);
  VEC_FREE(&reduction.rows);
  VEC_FREE(&reduction.keys);
  id_set_free(&reduction.reached);
  TRY(status);
  steps->links_seen = table_size(links);
  return table_index(steps->table, SUBJECT);
}

shacl_status step_set_keep_all(step_set *steps) {
  steps->keeps_all = true;
  for (size_t i = 0; i < steps->left_out.count; ++i)
    TRY(step_set_add(steps, steps->left_out.items[i].end[SUBJECT], steps->left_out.items[i].end[OBJECT]));
  VEC_FREE(&steps->left_out);
  return SHACL_OK;
}

void step_set_free(step_set *steps) {
  table_free(steps->table);
  VEC_FREE(&steps->left_out);
}
