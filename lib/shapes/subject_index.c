#include "shapes/subject_index.h"

#include "base/sort.h"

/* A counting sort. While it fills, starts[s + 1] is the next free place of the subject s. */
static shacl_status fill(task *task, const graph *graph, const term *predicates, subject_index *index) {
  for (size_t i = 0; i < graph->tables.count; ++i) {
    const table *rows = graph->tables.items[i];
    for (size_t k = 0; k < rows->rows.count; ++k) ++index->starts[rows->rows.items[k].end[SUBJECT] + 2];
    TRY(task_tick(task));
  }
  for (uint32_t id = 0; id < index->term_count; ++id) index->starts[id + 2] += index->starts[id + 1];
  for (size_t i = 0; i < graph->predicates.count; ++i) {
    const table *rows = graph_table(graph, predicates[i]);
    for (size_t k = 0; k < rows->rows.count; ++k) {
      const uint32_t at = index->starts[rows->rows.items[k].end[SUBJECT] + 1]++;
      index->predicates[at] = predicates[i];
      index->objects[at] = rows->rows.items[k].end[OBJECT];
      TRY(task_tick(task));
    }
  }
  return SHACL_OK;
}

shacl_status subject_index_build(task *task, const store *store, subject_index *out) {
  const graph *graph = &store->triples;
  *out = (subject_index){.term_count = store->terms.count};
  if (graph->size > UINT32_MAX) return SHACL_NO_MEMORY;
  out->starts = heap_zeroed(task->heap, (size_t)out->term_count + 2, sizeof(uint32_t));
  out->predicates = heap_alloc(task->heap, graph->size, sizeof(term));
  out->objects = heap_alloc(task->heap, graph->size, sizeof(term));
  if (!out->starts || !out->predicates || !out->objects) return SHACL_NO_MEMORY;

  term *sorted = heap_alloc(task->heap, graph->predicates.count, sizeof(term));
  if (!sorted) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < graph->predicates.count; ++i) sorted[i] = graph->predicates.items[i];
  shacl_status status = sort_ids(task->heap, sorted, graph->predicates.count, compare_ids, NULL);
  if (status == SHACL_OK) status = fill(task, graph, sorted, out);
  heap_free(sorted);
  return status;
}

void subject_index_free(subject_index *index) {
  heap_free(index->starts);
  heap_free(index->predicates);
  heap_free(index->objects);
}

void subject_index_remove(subject_index *index, const id_vec *places) {
  if (places->count == 0) return;
  uint32_t at = 0, removed = 0;
  for (term subject = 0; subject < index->term_count; ++subject) {
    for (; at < index->starts[subject + 1]; ++at) {
      if (removed < places->count && places->items[removed] == at) {
        ++removed;
        continue;
      }
      index->predicates[at - removed] = index->predicates[at];
      index->objects[at - removed] = index->objects[at];
    }
    index->starts[subject + 1] -= removed;
  }
}

description subject_index_about(const subject_index *index, term subject) {
  if (subject >= index->term_count) return (description){index->predicates, index->objects, 0};
  const uint32_t start = index->starts[subject];
  return (description){index->predicates + start, index->objects + start, index->starts[subject + 1] - start};
}

static size_t count_below(description about, term predicate) {
  size_t low = 0;
  for (size_t high = about.count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (about.predicates[middle] < predicate) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

term_list subject_index_values(const subject_index *index, term subject, term predicate) {
  const description about = subject_index_about(index, subject);
  const size_t first = count_below(about, predicate);
  const bool found = first < about.count && about.predicates[first] == predicate;
  return (term_list){about.objects + first, found ? count_below(about, predicate + 1) - first : 0};
}
