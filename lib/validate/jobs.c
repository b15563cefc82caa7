#include "validate/jobs.h"

#include "base/stats.h"
#include "base/workers.h"
#include "rdf/spell.h"
#include "shapes/activities.h"
#include "validate/collect.h"

enum {
  NODES_PER_JOB = 64,
  MOST_JOBS_PER_SHAPE = 256,
  /* Each thread that takes a share of a query plans it again, and fills its tables again. */
  NODES_PER_SHARE = 256,
  MOST_SHARES = 32,
  NODES_AHEAD = 4,
  /* Starting a thread, and warming its caches, takes about a tenth of this. */
  NANOSECONDS_WORTH_A_THREAD = 1000000,
  PAIRS_WORTH_A_THREAD = 10000
};

static uint32_t count_shares(size_t nodes, uint32_t nodes_per_share, uint32_t most) {
  const size_t shares = (nodes + nodes_per_share - 1) / nodes_per_share;
  return shares < most ? (uint32_t)shares : most;
}

static shacl_status add_shares(job_list *list, job job) {
  for (job.share = 0; job.share < job.shares; ++job.share)
    TRY(VEC_PUSH(list->run->task->heap, &list->jobs, job));
  return SHACL_OK;
}

/* A query of a recursive shape may depend on what is being checked around it. */
static bool runs_queries_at_once(const job_list *list, const focus_group *group) {
  return !list->run->suspects && group->nodes->count > 1 && group->shape->nesting == NESTING_SHALLOW &&
         !group->shape->conditional;
}

static shacl_status add_query_jobs(job_list *list, const focus_group *group, const shape *owner) {
  const uint32_t shares = count_shares(group->nodes->count, NODES_PER_SHARE, MOST_SHARES);
  for (size_t i = 0; i < owner->constraints.count; ++i) {
    const constraint *constraint = &owner->constraints.items[i];
    if (constraint_runs_at_once(constraint))
      TRY(add_shares(list, (job){group, constraint, owner, .shares = shares}));
    if (constraint->kind != CONSTRAINT_PROPERTY || owner != group->shape) continue;
    for (size_t k = 0; k < constraint->shapes.count; ++k) {
      if (shape_shares_focus(owner, constraint->shapes.items[k]))
        TRY(add_query_jobs(list, group, constraint->shapes.items[k]));
    }
  }
  return SHACL_OK;
}

static shacl_status add_jobs(job_list *list, const focus_group *group) {
  const uint32_t most = group->shape->nesting == NESTING_SHALLOW ? MOST_JOBS_PER_SHAPE : 1;
  prefetcher *ahead = NULL;
  TRY(prefetcher_new(&list->arena, list->run, group, &ahead));
  TRY(add_shares(
      list, (job){group, .ahead = ahead, .shares = count_shares(group->nodes->count, NODES_PER_JOB, most)}));
  return runs_queries_at_once(list, group) ? add_query_jobs(list, group, group->shape) : SHACL_OK;
}

static shacl_status check_nodes(job_list *list, collector *collector, job *job) {
  const id_set *nodes = job->group->nodes;
  const size_t first = (uint64_t)nodes->count * job->share / job->shares;
  const size_t end = (uint64_t)nodes->count * (job->share + 1) / job->shares;
  collector->targeted = job->group->shape;
  collector->focus_nodes = nodes;
  collector->doubted_terms = job->group->doubted_terms;
  collector->leaves_queries = runs_queries_at_once(list, job->group);
  task *task = collector->checker->task;
  task->done = atomic_fetch_add(&list->pairs_done, end - first);
  if (job->ahead) TRY(prefetcher_build(job->ahead));
  for (size_t i = first; i < end; ++i, ++task->done) {
    if (job->ahead && i + NODES_AHEAD < end) prefetcher_fetch(job->ahead, nodes->items[i + NODES_AHEAD]);
    if (list->run->suspects && !id_set_has(list->run->suspects, nodes->items[i])) continue;
    TRY(collect_focus_node(collector, nodes->items[i]));
    while (list->wants_roots && job->roots.count < collector->out->list.count)
      TRY(VEC_PUSH(task->heap, &job->roots, nodes->items[i]));
  }
  return SHACL_OK;
}

static shacl_status run_query(const collector *collector, const job *job) {
  const shape *named = nearest_named_shape(collector->checker->run->shapes, job->group->shape, job->owner);
  const visit visit = {.shape = job->owner, .out = collector->out, .named_shape = named};
  return check_all_at_once(collector->checker, &visit, job->constraint, job->group->nodes, job->share,
                           job->shares);
}

static shacl_status run_job(job_list *list, collector *collector, job *job) {
  const uint64_t started = stats_clock(collector->checker->task);
  findings found = {.flags = list->flags, .most = list->most_results};
  activity *activity = &collector->checker->task->activity;
  *activity = shape_activity(list->run->shapes, job->constraint ? job->owner : job->group->shape);
  collector->out = &found;
  const shacl_status status = job->constraint ? run_query(collector, job) : check_nodes(list, collector, job);
  collector->out = NULL;
  *activity = (struct activity){0};
  job->found = found;
  job->terms = collector->checker->terms;
  job->unknown_shape = collector->checker->unknown_shape;
  job->nanoseconds = stats_clock(collector->checker->task) - started;
  if (found.count > 0) atomic_fetch_add(&list->found, found.count);
  if (found.fails) atomic_store(&list->fails, true);
  return stop_is_ok(status);
}

/* Jobs are taken in order and always finished, so those done hold the first findings, however many they are.
 */
static bool has_enough(job_list *list) {
  return atomic_load(&list->found) > list->most_results && atomic_load(&list->fails);
}

/* A batch is one job, or else all those of the shapes that are not shallow: they come first and stay on one
 * thread, as each thread would have to work out the same verdicts. */
static size_t count_batches(const job_list *list) {
  return list->jobs.count - list->deep_jobs + 1;
}

static shacl_status run_batch(job_list *list, collector *collector, size_t batch) {
  if (batch > 0) return run_job(list, collector, &list->jobs.items[list->deep_jobs + batch - 1]);
  findings total = {.most = list->most_results};
  for (size_t i = 0; i < list->deep_jobs && !findings_suffice(&total); ++i) {
    TRY(run_job(list, collector, &list->jobs.items[i]));
    total.count += list->jobs.items[i].found.count;
    total.fails |= list->jobs.items[i].found.fails;
  }
  list->gave_up_rechecks = collector->checker->verdicts.gave_up_rechecks;
  return SHACL_OK;
}

/* The layer keeps the terms that queries compute out of the store, whose ids would depend on the threads. */
static shacl_status start_checker(job_list *list, task *task, bool needs_layer, checker **out) {
  dictionary *terms = needs_layer ? HEAP_NEW(task->heap, dictionary) : &list->run->store->terms;
  if (!terms) return SHACL_NO_MEMORY;
  if (needs_layer) {
    list->layers[atomic_fetch_add(&list->layer_count, 1)] = terms;
    TRY(dictionary_init(terms, task->heap, &list->run->store->terms));
  }
  TRY(checker_new(list->run, task, terms, out));
  (*out)->graph_is_final = true;
  (*out)->prepared = list->prepared;
  return SHACL_OK;
}

static shacl_status work(void *shared, task *task, job_queue *queue) {
  job_list *list = shared;
  collector collector = {0};
  shacl_status status = start_checker(list, task, true, &collector.checker);
  for (size_t number = 0; status == SHACL_OK && !has_enough(list) && job_queue_next(queue, &number);)
    status = run_batch(list, &collector, list->batches_alone + number);
  collector_free(&collector);
  checker_free(collector.checker);
  return status;
}

static uint32_t count_threads(const job_list *list) {
  return list->run->shapes->calls_host ? 1 : context_threads(list->run->task->context);
}

/* Returns with jobs left only if they have turned out to be worth sharing. */
static shacl_status work_alone(job_list *list) {
  collector collector = {0};
  uint64_t deadline = clock_nanoseconds() + NANOSECONDS_WORTH_A_THREAD;
  shacl_status status = start_checker(list, list->run->task, !list->adds_terms, &collector.checker);
  while (status == SHACL_OK && list->batches_alone < count_batches(list) && !has_enough(list)) {
    if (list->batches_alone + 1 < count_batches(list) && clock_nanoseconds() > deadline) {
      if (count_threads(list) > 1) break;
      deadline = UINT64_MAX;
    }
    status = run_batch(list, &collector, list->batches_alone++);
  }
  collector_free(&collector);
  checker_free(collector.checker);
  return status;
}

static shacl_status add_groups(job_list *list, const focus_plan *plan, bool shallow) {
  for (size_t i = 0; i < plan->groups.count; ++i) {
    const focus_group *group = &plan->groups.items[i];
    if ((group->shape->nesting == NESTING_SHALLOW) == shallow) TRY(add_jobs(list, group));
  }
  return SHACL_OK;
}

/* Where jobs were left undone, which those are depends on the threads; but then the data does not conform. */
static shacl_status warn_of_unknown_shape(job_list *list) {
  const run *run = list->run;
  text least = {.heap = run->task->heap};
  const job *first = NULL;
  for (size_t i = 0; i < list->jobs.count; ++i) {
    const job *each = &list->jobs.items[i];
    if (each->unknown_shape && (!first || strcmp(term_text(each->terms, each->unknown_shape).bytes,
                                                 term_text(first->terms, first->unknown_shape).bytes) < 0))
      first = each;
  }
  if (!first || has_enough(list)) return SHACL_OK;
  spell_term(&least, first->terms, &run->store->prefixes, first->unknown_shape);
  shacl_status status = text_status(&least);
  if (status == SHACL_OK) {
    status = task_warn_about(run->task, (warning_info){UNCHECKED_NEVER_RUNS, least.bytes}, NOWHERE,
                             "sh:nodeByExpression gives %s, which is no shape, so every node conforms to it",
                             least.bytes);
  }
  text_free(&least);
  return status;
}

shacl_status job_list_run(job_list *list, const focus_plan *plan) {
  task *task = list->run->task;
  task->total = plan->pair_count;
  list->arena.heap = task->heap;
  TRY(add_groups(list, plan, false));
  list->deep_jobs = list->jobs.count;
  TRY(add_groups(list, plan, true));
  if (list->jobs.count == 0) return SHACL_OK;
  for (size_t i = 0; list->run->shapes->cache_count > 0 && i < plan->groups.count; ++i)
    TRY(prepare_unique_values(list->run, plan->groups.items[i].shape, &list->prepared));
  if (plan->pair_count < PAIRS_WORTH_A_THREAD) TRY(work_alone(list));
  if (list->batches_alone < count_batches(list) && !has_enough(list))
    TRY(workers_run(task, count_threads(list), count_batches(list) - list->batches_alone, work, list));
  TRY(warn_of_unknown_shape(list));
  if (!list->gave_up_rechecks) return SHACL_OK;
  return task_warn(
      task, NOWHERE,
      "the data has long cycles under a recursive shape, so some results may name a value that fails "
      "only because their focus node does; the verdict and the focus nodes are not affected");
}

void job_list_free(job_list *list) {
  for (size_t i = 0; i < list->jobs.count; ++i) {
    VEC_FREE(&list->jobs.items[i].found.list);
    VEC_FREE(&list->jobs.items[i].found.bindings);
    VEC_FREE(&list->jobs.items[i].roots);
  }
  VEC_FREE(&list->jobs);
  arena_free(&list->arena);
  checker_free(list->prepared);
  for (unsigned i = 0; i < atomic_load(&list->layer_count); ++i) {
    dictionary_free(list->layers[i]);
    heap_free(list->layers[i]);
  }
}
