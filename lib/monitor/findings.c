/* Keeps what validation finds, by shape and focus node. */
#include "monitor/findings.h"

#include "validate/validate.h"

#include <stdlib.h>

size_t finding_terms(finding *finding, term *out[static MOST_FINDING_TERMS]) {
  term *const all[] = {&finding->focus, &finding->value, &finding->path, &finding->other, &finding->count};
  memcpy(out, all, sizeof all);
  return COUNT_OF(all) - (finding->constraint->kind != CONSTRAINT_UNIQUE_VALUES_FOR);
}

size_t finding_binding_count(const finding *finding) {
  if (!constraint_has_validator(finding->constraint)) return 0;
  const validator *validator = finding->constraint->validator;
  return validator->query->query->prebound.count + validator->reported.count;
}

static shacl_status translate(const dictionary *from, dictionary *into, term *id) {
  return from == into ? SHACL_OK : dictionary_import(into, from, *id, id);
}

shacl_status findings_copy(heap *heap, const finding *first, const finding *end, const term *bindings,
                           const dictionary *from, dictionary *into, findings *out) {
  for (const finding *each = first; each == first || (each < end && each->depth > 0); ++each) {
    finding copy = *each;
    term *terms[MOST_FINDING_TERMS];
    for (size_t i = finding_terms(&copy, terms); i-- > 0;) TRY(translate(from, into, terms[i]));
    copy.first_binding = out->bindings.count;
    for (size_t i = 0; i < finding_binding_count(each); ++i) {
      term value = bindings[each->first_binding + i];
      TRY(translate(from, into, &value));
      TRY(VEC_PUSH(heap, &out->bindings, value));
    }
    TRY(VEC_PUSH(heap, &out->list, copy));
  }
  ++out->count;
  return SHACL_OK;
}

static uint64_t count_failing(const monitor *monitor, const finding_block *block) {
  uint64_t count = 0;
  for (uint32_t i = 0; block && i < block->count; ++i)
    count += block->items[i].depth == 0 && finding_fails(&block->items[i], monitor->flags);
  return count;
}

shacl_status findings_put(monitor *monitor, uint32_t shape, term node, finding_block *block) {
  memo *kept = &monitor->shapes[shape].findings;
  const finding_block *before = memo_get(kept, node);
  monitor->state.failing_count += count_failing(monitor, block) - count_failing(monitor, before);
  TRY(memo_put(&monitor->facts, kept, node, block));
  if (before) TRY(VEC_PUSH(monitor_heap(monitor), &monitor->gone, before));
  return block ? VEC_PUSH(monitor_heap(monitor), &monitor->arrived, block) : SHACL_OK;
}

/* Where a top-level finding stands among the jobs. */
typedef struct {
  uint32_t shape;
  term root;
  uint32_t job, index;
} finding_place;

typedef struct {
  monitor *monitor;
  job_list list;
  VEC(finding_place) places;
  findings gathered;
} keeper;

static int compare_places(const void *one, const void *other) {
  const finding_place *left = one, *right = other;
  const uint64_t keys[][2] = {
      {(uint64_t)left->shape << 32 | left->root, (uint64_t)right->shape << 32 | right->root},
      {(uint64_t)left->job << 32 | left->index, (uint64_t)right->job << 32 | right->index}};
  const uint64_t *key = keys[keys[0][0] == keys[0][1]];
  return (key[0] > key[1]) - (key[0] < key[1]);
}

static shacl_status list_places(keeper *keeper) {
  for (uint32_t i = 0; i < keeper->list.jobs.count; ++i) {
    const job *job = &keeper->list.jobs.items[i];
    for (uint32_t k = 0; k < job->found.list.count; ++k) {
      const finding *found = &job->found.list.items[k];
      const term root = job->constraint ? found->focus : job->roots.items[k];
      if (found->depth == 0)
        TRY(VEC_PUSH(monitor_heap(keeper->monitor), &keeper->places,
                     (finding_place){job->group->shape->number, root, i, k}));
    }
  }
  if (keeper->places.count > 1)
    qsort(keeper->places.items, keeper->places.count, sizeof(finding_place), compare_places);
  return SHACL_OK;
}

static shacl_status keep_gathered(keeper *keeper, finding_place place) {
  findings *gathered = &keeper->gathered;
  const size_t sizes[] = {gathered->list.count * sizeof(finding), gathered->bindings.count * sizeof(term)};
  finding_block *block = heap_alloc(monitor_heap(keeper->monitor), 1, sizeof *block + sizes[0] + sizes[1]);
  if (!block) return SHACL_NO_MEMORY;
  block->count = (uint32_t)gathered->list.count;
  block->binding_count = (uint32_t)gathered->bindings.count;
  memcpy(block->items, gathered->list.items, sizes[0]);
  if (sizes[1] > 0) memcpy(bindings_of(block), gathered->bindings.items, sizes[1]);
  gathered->list.count = gathered->bindings.count = 0;
  return findings_put(keeper->monitor, place.shape, place.root, block);
}

static shacl_status keep_all(keeper *keeper, const focus_plan *plan) {
  run *run = &keeper->monitor->run;
  TRY(job_list_run(&keeper->list, plan));
  TRY(record_shapes(run, &keeper->list));
  TRY(list_places(keeper));
  for (size_t i = 0; i < keeper->places.count; ++i) {
    const finding_place *place = &keeper->places.items[i];
    const job *job = &keeper->list.jobs.items[place->job];
    const finding *all = job->found.list.items;
    TRY(task_tick(run->task));
    TRY(findings_copy(run->task->heap, all + place->index, all + job->found.list.count,
                      job->found.bindings.items, job->terms, &run->store->terms, &keeper->gathered));
    if (i + 1 == keeper->places.count || place[1].shape != place->shape || place[1].root != place->root)
      TRY(keep_gathered(keeper, *place));
  }
  return SHACL_OK;
}

shacl_status findings_renew(monitor *monitor, const focus_plan *plan) {
  enum { FEW_PAIRS = 1024 };
  keeper keeper = {monitor,
                   {&monitor->run, monitor->flags, UINT64_MAX, .wants_roots = true, .adds_terms = true}};
  monitor->checked_count = plan->pair_count;
  monitor->run.checks_few = monitor->facts.is_journaled && plan->pair_count <= FEW_PAIRS;
  const shacl_status status = keep_all(&keeper, plan);
  monitor->run.checks_few = false;
  job_list_free(&keeper.list);
  VEC_FREE(&keeper.places);
  VEC_FREE(&keeper.gathered.list);
  VEC_FREE(&keeper.gathered.bindings);
  return status;
}
