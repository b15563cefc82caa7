/* Runs one version of a rule. The calling thread starts alone, and calls in workers if the first pieces show
 * that the rest will take long. Their triples are appended in the order of the pieces, which is the order in
 * which one thread would have made them. */
#include "base/stats.h"
#include "base/workers.h"
#include "infer/fixpoint.h"
#include "sparql/plan/print.h"

enum {
  FEWEST_PIECES_TO_SHARE = 64,
  TRIAL_SHARE = 32,
  JOBS_PER_THREAD = 16,
  NANOSECONDS_WORTH_A_THREAD =
      1000000 /* starting one, and planning again on it, takes about a tenth of this */
};

typedef struct {
  triple_vec made;
  const dictionary *terms;
  uint64_t solutions;
} job;

typedef struct {
  const fixpoint *fixpoint;
  const rule_version *version;
  const term *arguments;
  const rule_output *output;
  uint32_t first, end;
  job *jobs;
  size_t job_count;
  dictionary *layers; /* one for each worker, kept until its terms have been imported */
  atomic_uint layers_taken;
} shared_search;

static uint32_t first_piece_of(const shared_search *search, size_t job) {
  return search->first + (uint32_t)((uint64_t)(search->end - search->first) * job / search->job_count);
}

static shacl_status run_jobs(const shared_search *search, job_queue *queue, execution *execution,
                             rule_output *output) {
  uint32_t pieces = 0;
  TRY(execution_plan_version(execution, search->arguments, search->version, &pieces));
  for (size_t number = 0; job_queue_next(queue, &number);) {
    /* On this thread's stack, so that two threads do not write to one cache line. */
    triple_vec made = {0};
    output->made = &made;
    output->deduplicated = output->solutions = 0;
    shacl_status status = execution_run_pieces(execution, first_piece_of(search, number),
                                               first_piece_of(search, number + 1), rule_output_take, output);
    if (status == SHACL_OK) status = rule_output_drop_known(output);
    search->jobs[number] = (job){made, output->terms, output->solutions};
    output->made = NULL;
    TRY(status);
  }
  return SHACL_OK;
}

static shacl_status work(void *shared, task *task, job_queue *queue) {
  shared_search *search = shared;
  const run *run = search->fixpoint->run;
  dictionary *terms = &search->layers[atomic_fetch_add(&search->layers_taken, 1)];
  recent_triples recent = {0};
  rule_output output = {task,
                        search->output->query,
                        search->output->graph,
                        terms,
                        &recent,
                        .room = search->output->room,
                        .derived = search->output->derived,
                        .is_default = search->output->is_default};
  checker *checker = NULL;
  session *session = NULL;
  execution *execution = NULL;
  shacl_status status = dictionary_init(terms, task->heap, &run->store->terms);
  if (status == SHACL_OK) status = checker_new(run, task, terms, &checker);
  if (status == SHACL_OK) status = checker_session(checker, &session);
  if (status == SHACL_OK) status = execution_new(session, output.query, &execution);
  if (status == SHACL_OK) status = run_jobs(search, queue, execution, &output);
  execution_free(execution);
  checker_free(checker);
  rule_output_release(&output);
  heap_free(recent.triples);
  return status;
}

static shacl_status merge_job(rule_output *output, const job *job, term first_local) {
  TRY(VEC_RESERVE(output->task->heap, output->made, output->made->count + job->made.count));
  for (size_t i = 0; i < job->made.count; ++i) {
    triple made = job->made.items[i];
    term *const parts[] = {&made.subject, &made.predicate, &made.object};
    for (size_t k = 0; k < COUNT_OF(parts); ++k) {
      if (*parts[k] >= first_local) TRY(dictionary_import(output->terms, job->terms, *parts[k], parts[k]));
    }
    output->made->items[output->made->count++] = made;
  }
  output->solutions += job->solutions;
  return rule_output_compact(output);
}

static shacl_status share(fixpoint *fixpoint, shared_search *search, rule_output *output) {
  heap *heap = fixpoint->task->heap;
  const term first_local = output->terms->count;
  search->job_count = (size_t)fixpoint->threads * JOBS_PER_THREAD;
  search->jobs = heap_zeroed(heap, search->job_count, sizeof(job));
  search->layers = heap_zeroed(heap, fixpoint->threads, sizeof(dictionary));
  shacl_status status = search->jobs && search->layers ? SHACL_OK : SHACL_NO_MEMORY;
  if (status == SHACL_OK)
    status = workers_run(fixpoint->task, fixpoint->threads, search->job_count, work, search);
  for (size_t i = 0; search->jobs && i < search->job_count; ++i) {
    if (status == SHACL_OK) status = merge_job(output, &search->jobs[i], first_local);
    VEC_FREE(&search->jobs[i].made);
  }
  for (unsigned i = 0; search->layers && i < atomic_load(&search->layers_taken); ++i)
    dictionary_free(&search->layers[i]);
  heap_free(search->jobs);
  heap_free(search->layers);
  return status;
}

static bool may_share(fixpoint *fixpoint, const rule_output *output, uint32_t pieces) {
  /* Blank nodes are numbered as they are made, which only one thread can do the same way every time. */
  if (pieces < FEWEST_PIECES_TO_SHARE || output->fired || output->log || fixpoint->run->shapes->calls_host)
    return false;
  if (fixpoint->threads == 0) fixpoint->threads = context_threads(fixpoint->task->context);
  return fixpoint->threads > 1;
}

static shacl_status keep_plan(const fixpoint *fixpoint, rule_state *state, const rule_version *version) {
  enum { MOST_PLANS = 4 };
  const shacl_stats *stats = task_stats(fixpoint->task);
  if (!stats || !(stats->flags & SHACL_STATS_PLANS) || state->plan_count == MOST_PLANS) return SHACL_OK;
  ++state->plan_count;
  text_format(&state->plans, "in pass %llu, for %s:\n", (unsigned long long)fixpoint->pass,
              version->delta != 0         ? "new triples"
              : version->focus.first != 0 ? "new focus nodes"
                                          : "all focus nodes");
  const store *shapes = fixpoint->run->shapes->store;
  plan_spell(&state->plans, state->execution, &shapes->terms, &shapes->prefixes);
  return text_status(&state->plans);
}

shacl_status rule_run_version(fixpoint *fixpoint, rule_state *state, const rule_version *version,
                              rule_output *output) {
  term arguments[MOST_RULE_ARGUMENTS];
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  uint32_t pieces = 0;
  TRY(execution_plan_version(state->execution, arguments, version, &pieces));
  if (pieces > 0) TRY(keep_plan(fixpoint, state, version));
  uint32_t done = 0;
  if (may_share(fixpoint, output, pieces)) {
    /* The first piece builds indexes, so its time says nothing about the others. */
    TRY(execution_run_pieces(state->execution, 0, 1, rule_output_take, output));
    const uint64_t started = clock_nanoseconds();
    done = 1 + pieces / TRIAL_SHARE;
    TRY(execution_run_pieces(state->execution, 1, done, rule_output_take, output));
    if ((clock_nanoseconds() - started) * TRIAL_SHARE > NANOSECONDS_WORTH_A_THREAD &&
        execution_rows_kept(state->execution) < pieces / 2) {
      return share(fixpoint, &(shared_search){fixpoint, version, arguments, output, done, pieces}, output);
    }
  }
  return execution_run_pieces(state->execution, done, pieces, rule_output_take, output);
}
