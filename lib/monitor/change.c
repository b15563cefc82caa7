/* What a transaction did, as reports and graphs that stand on their own. Each has a small store, with just
 * its own terms and the triples by which messages name its blank nodes. */
#include "monitor/findings.h"
#include "monitor/transaction.h"
#include "rdf/store/import.h"
#include "validate/results/build.h"
#include "validate/validate.h"

/* Enough to name a blank node: see shapes/node_names.c. */
enum { MOST_NODES_AROUND = 24, MOST_TRIPLES_OF_NODE = 65 };

static shacl_status copy_annotations(const monitor *monitor, const origin *origin) {
  const run *run = &monitor->run;
  store *made = origin->shape_terms;
  const prefix_vec *const lists[] = {&origin->store->prefixes, &run->shapes->store->prefixes};
  TRY(store_begin_source(made, SOURCE_CALLER, NULL, NULL));
  for (size_t i = 0; i < COUNT_OF(lists); ++i) {
    for (size_t k = 0; k < lists[i]->count; ++k)
      TRY(store_add_prefix(made, span_of(lists[i]->items[k].name), span_of(lists[i]->items[k].iri)));
  }
  for (size_t i = 0; i < run->shapes->helpers.count; ++i)
    TRY(id_set_add(&made->heap, &made->helpers, origin->shape_map[run->shapes->helpers.items[i]]));
  return SHACL_OK;
}

/* Leaves the task on the heap of `store`. */
static shacl_status build_report(const monitor *monitor, const origin *origin, store *store, job *found,
                                 shacl_report **out) {
  run run = {monitor->run.task, monitor->run.shapes, store, origin->shape_map};
  job_list list = {&run, monitor->flags, UINT64_MAX, .jobs = {found, found != NULL}};
  atomic_store(&list.found, found ? found->found.count : 0);
  task_use_heap(run.task, &store->heap, 0);
  *out = report_new(&run);
  if (!*out) return SHACL_NO_MEMORY;
  (*out)->map = origin->shape_map;
  (*out)->focus_node_count = found ? monitor->checked_count : 0;
  (*out)->origin = store_retain(origin->store);
  return task_settle(run.task, build_results(&run, &list, *out));
}

shacl_status origin_open(monitor *monitor, origin *origin) {
  const run *run = &monitor->run;
  const size_t count = run->shapes->store->terms.count;
  for (size_t i = 0; i < origin->store->sources.count; ++i)
    origin->has_background |= origin->store->sources.items[i].kind == SOURCE_BACKGROUND;
  TRY(store_new(&origin->shape_terms));
  origin->shape_map = arena_alloc(&origin->shape_terms->strings, count, sizeof(term));
  if (!origin->shape_map) return SHACL_NO_MEMORY;
  for (term id = 0; id < count; ++id)
    TRY(dictionary_import(&origin->shape_terms->terms, &run->store->terms, run->map[id],
                          &origin->shape_map[id]));
  TRY(copy_annotations(monitor, origin));
  const shacl_status status = build_report(monitor, origin, origin->shape_terms, NULL, &origin->no_results);
  monitor_use_heap(monitor);
  return status;
}

void origin_close(origin *origin) {
  report_release(origin->no_results);
  store_release(origin->shape_terms);
  store_release(origin->store);
  heap_free(origin->ids);
}

/* A top-level finding. */
typedef struct {
  const finding_block *block;
  uint32_t index;
  uint32_t next_alike; /* from 1 */
  bool is_matched;
} candidate;

typedef struct {
  monitor *monitor;
  heap *heap;
  VEC(candidate) candidates[2];
  row_set keys;
  id_vec first_alike; /* by key: one that went, from 1 */
  id_set nodes;
  triple_vec around;
  shacl_change *change;
} describer;

static const finding *finding_of(const candidate *candidate) {
  return &candidate->block->items[candidate->index];
}

static shacl_status list_candidates(describer *describer, size_t side, const block_vec *blocks) {
  for (size_t i = 0; i < blocks->count; ++i) {
    for (uint32_t k = 0; k < blocks->items[i]->count; ++k) {
      if (blocks->items[i]->items[k].depth == 0)
        TRY(VEC_PUSH(describer->heap, &describer->candidates[side], (candidate){blocks->items[i], k}));
    }
  }
  return SHACL_OK;
}

/* What a report says of a result but for its messages and details; if `is_exact`, also what those come from.
 */
static shacl_status find_key(describer *describer, const candidate *candidate, bool is_exact,
                             uint32_t *place) {
  const finding *found = finding_of(candidate);
  const uint64_t address = (uintptr_t)found->constraint;
  const span bindings = {(const char *)(bindings_of(candidate->block) + found->first_binding),
                         finding_binding_count(found) * sizeof(term)};
  const uint32_t source = found->constraint->kind == CONSTRAINT_NODE_BY_EXPRESSION ? found->count : 0;
  const uint32_t key[] = {(uint32_t)address,
                          address >> 32,
                          found->shape->number,
                          found->focus,
                          found->value,
                          found->path,
                          source,
                          is_exact ? (uint32_t)hash_span(bindings) ^ found->other : 0};
  describer->keys.width = COUNT_OF(key);
  TRY(task_tick(describer->monitor->run.task));
  TRY(row_set_insert(describer->heap, &describer->keys, key, place));
  return *place < describer->first_alike.count ? SHACL_OK
                                               : VEC_PUSH(describer->heap, &describer->first_alike, 0);
}

static shacl_status match_candidates(describer *describer, bool is_exact) {
  candidate *went = describer->candidates[WENT].items;
  row_set_clear(&describer->keys);
  describer->first_alike.count = 0;
  for (size_t side = WENT; side <= CAME; ++side) {
    for (uint32_t i = 0; i < describer->candidates[side].count; ++i) {
      candidate *each = &describer->candidates[side].items[i];
      uint32_t place = 0;
      if (each->is_matched) continue;
      TRY(find_key(describer, each, is_exact, &place));
      uint32_t *first = &describer->first_alike.items[place];
      if (side == WENT) {
        each->next_alike = *first;
        *first = i + 1;
      } else if (*first != 0) {
        each->is_matched = went[*first - 1].is_matched = true;
        *first = went[*first - 1].next_alike;
      }
    }
  }
  return SHACL_OK;
}

static shacl_status add_triple(const monitor *monitor, store *into, triple fact) {
  TRY(task_tick(monitor->run.task));
  return store_import_triple(into, &monitor->run.store->terms, fact);
}

static shacl_status note_if_blank(describer *describer, term node) {
  const bool is_blank = term_kind_of(&describer->monitor->run.store->terms, node) == TERM_BLANK;
  return is_blank ? id_set_add(describer->heap, &describer->nodes, node) : SHACL_OK;
}

/* Copies the asserted triples around the nodes from `first` on, and lists the inferred ones. */
static shacl_status copy_surroundings(describer *describer, size_t first, store *into) {
  const monitor *monitor = describer->monitor;
  for (size_t i = first; i < describer->nodes.count && i < first + MOST_NODES_AROUND; ++i) {
    const triple patterns[] = {{.subject = describer->nodes.items[i]}, {.object = describer->nodes.items[i]}};
    for (size_t k = 0; k < COUNT_OF(patterns); ++k) {
      triple_cursor cursor;
      triple fact;
      TRY(graph_match_in(monitor->facts.graph, patterns[k], ALL_TIME, &cursor));
      for (size_t seen = 0; seen < MOST_TRIPLES_OF_NODE && cursor_next(&cursor, &fact); ++seen) {
        TRY(standing_at(&cursor) & ASSERTED ? add_triple(monitor, into, fact)
                                            : VEC_PUSH(describer->heap, &describer->around, fact));
        TRY(note_if_blank(describer, k == SUBJECT ? fact.object : fact.subject));
      }
    }
  }
  return SHACL_OK;
}

static shacl_status copy_candidate(describer *describer, const candidate *candidate, store *into,
                                   findings *out) {
  const finding_block *block = candidate->block;
  const finding *found = finding_of(candidate);
  const size_t known = describer->nodes.count;
  TRY(findings_copy(describer->heap, found, block->items + block->count, bindings_of(block),
                    &describer->monitor->run.store->terms, &into->terms, out));
  TRY(note_if_blank(describer, found->focus));
  TRY(note_if_blank(describer, found->value));
  for (size_t i = 0; i < finding_binding_count(found); ++i)
    TRY(note_if_blank(describer, bindings_of(block)[found->first_binding + i]));
  return copy_surroundings(describer, known, into);
}

static shacl_status fill_report(describer *describer, size_t side, const origin *origin, store **made,
                                job *job) {
  id_set_clear(&describer->nodes);
  describer->around.count = 0;
  for (size_t i = 0; i < describer->candidates[side].count; ++i) {
    const candidate *each = &describer->candidates[side].items[i];
    if (each->is_matched) continue;
    if (!*made) TRY(store_new_layer(origin->shape_terms, made));
    TRY(copy_candidate(describer, each, *made, &job->found));
  }
  if (!*made) {
    describer->change->results[side] = report_retain(origin->no_results);
    return SHACL_OK;
  }
  TRY(store_begin_source(*made, SOURCE_RULES, NULL, NULL));
  for (size_t i = 0; i < describer->around.count; ++i)
    TRY(add_triple(describer->monitor, *made, describer->around.items[i]));
  job->terms = &(*made)->terms;
  return build_report(describer->monitor, origin, *made, job, &describer->change->results[side]);
}

static shacl_status make_report(describer *describer, size_t side, const origin *origin) {
  store *made = NULL;
  job job = {0};
  const shacl_status status =
      task_settle(describer->monitor->run.task, fill_report(describer, side, origin, &made, &job));
  monitor_use_heap(describer->monitor);
  VEC_FREE(&job.found.list);
  VEC_FREE(&job.found.bindings);
  store_release(made);
  return status;
}

static shacl_status note_inferred(void *context, triple fact, standing before, standing after) {
  describer *describer = context;
  const monitor *monitor = describer->monitor;
  const term subject_matter = fact.predicate == RDF_TYPE ? fact.object : fact.predicate;
  if (is_inferred(before) == is_inferred(after) || id_set_has(&monitor->run.store->helpers, subject_matter))
    return SHACL_OK;
  store **into = &describer->change->inferred[is_inferred(after)].store;
  if (!*into) {
    TRY(store_new_layer(monitor->state.origin.shape_terms, into));
    TRY(store_begin_source(*into, SOURCE_RULES, NULL, NULL));
  }
  return add_triple(monitor, *into, fact);
}

static shacl_status describe(describer *describer, const origin *before, bool *adds_violation) {
  monitor *monitor = describer->monitor;
  shacl_change *change = describer->change;
  TRY(list_candidates(describer, WENT, &monitor->gone));
  TRY(list_candidates(describer, CAME, &monitor->arrived));
  if (monitor->gone.count > 0 && monitor->arrived.count > 0) {
    TRY(match_candidates(describer, true));
    TRY(match_candidates(describer, false));
  }
  for (size_t i = 0; i < describer->candidates[CAME].count; ++i) {
    const candidate *each = &describer->candidates[CAME].items[i];
    *adds_violation |= !each->is_matched && finding_fails(finding_of(each), monitor->flags);
  }
  if (!change) return SHACL_OK;
  TRY(make_report(describer, WENT, before));
  TRY(make_report(describer, CAME, &monitor->state.origin));
  if (monitor->rule_count > 0)
    TRY(journal_visit_net(&monitor->facts, (journal_mark){0}, note_inferred, describer));
  for (size_t side = WENT; side <= CAME; ++side) {
    if (!change->inferred[side].store)
      change->inferred[side].store = store_retain(monitor->state.origin.shape_terms);
  }
  return SHACL_OK;
}

shacl_status change_describe(monitor *monitor, const origin *before, shacl_change *change,
                             bool *adds_violation) {
  describer describer = {monitor, monitor_heap(monitor), .change = change};
  const shacl_status status = describe(&describer, before, adds_violation);
  VEC_FREE(&describer.candidates[WENT]);
  VEC_FREE(&describer.candidates[CAME]);
  row_set_free(&describer.keys);
  VEC_FREE(&describer.first_alike);
  id_set_free(&describer.nodes);
  VEC_FREE(&describer.around);
  return status;
}
