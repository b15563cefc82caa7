/* Runs one version of a rule. The calling thread starts alone, and calls in workers if the first pieces show
 * that the rest will take long. Their triples are appended in the order of the pieces, which is the order in
 * which one thread would have made them. */
#include "base/stats.h"
#include "base/workers.h"
#include "infer/fixpoint.h"
#include "sparql/plan_text.h"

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
  const harvest *harvest;
  uint32_t first, end;
  job *jobs;
  size_t job_count;
  dictionary *layers; /* one for each worker, kept until its terms have been imported */
  atomic_uint layers_taken;
} shared_search;

static uint32_t first_piece_of(const shared_search *search, size_t job) {
  return search->first + (uint32_t)((uint64_t)(search->end - search->first) * job / search->job_count);
}

static shacl_status run_jobs(const shared_search *search, crew *crew, execution *execution,
                             harvest *harvest) {
  uint32_t pieces = 0;
  TRY(execution_plan_version(execution, search->arguments, search->version, &pieces));
  for (size_t number = 0; crew_next_job(crew, &number);) {
    /* On this thread's stack, so that two threads do not write to one cache line. */
    triple_vec made = {0};
    harvest->made = &made;
    harvest->sifted = harvest->solutions = 0;
    shacl_status status = execution_run_pieces(execution, first_piece_of(search, number),
                                               first_piece_of(search, number + 1), harvest_solution, harvest);
    if (status == SHACL_OK) status = harvest_drop_known(harvest);
    search->jobs[number] = (job){made, harvest->terms, harvest->solutions};
    harvest->made = NULL;
    TRY(status);
  }
  return SHACL_OK;
}

static shacl_status work(void *shared, task *task, crew *crew) {
  shared_search *search = shared;
  const run *run = search->fixpoint->run;
  dictionary *terms = &search->layers[atomic_fetch_add(&search->layers_taken, 1)];
  recent_triples recent = {0};
  harvest harvest = {task,    search->harvest->query,       search->harvest->graph, terms,
                     &recent, .room = search->harvest->room};
  checker *checker = NULL;
  session *session = NULL;
  execution *execution = NULL;
  shacl_status status = dictionary_init(terms, task->heap, &run->store->terms);
  if (status == SHACL_OK) status = checker_new(run, task, terms, &checker);
  if (status == SHACL_OK) status = checker_session(checker, &session);
  if (status == SHACL_OK) status = execution_new(session, harvest.query, &execution);
  if (status == SHACL_OK) status = run_jobs(search, crew, execution, &harvest);
  execution_free(execution);
  checker_free(checker);
  harvest_release(&harvest);
  heap_free(recent.triples);
  return status;
}

static shacl_status merge_job(harvest *harvest, const job *job, term first_local) {
  TRY(VEC_RESERVE(harvest->task->heap, harvest->made, harvest->made->count + job->made.count));
  for (size_t i = 0; i < job->made.count; ++i) {
    triple made = job->made.items[i];
    term *const parts[] = {&made.subject, &made.predicate, &made.object};
    for (size_t k = 0; k < COUNT_OF(parts); ++k) {
      if (*parts[k] >= first_local) TRY(dictionary_import(harvest->terms, job->terms, *parts[k], parts[k]));
    }
    harvest->made->items[harvest->made->count++] = made;
  }
  harvest->solutions += job->solutions;
  return harvest_keep_small(harvest);
}

static shacl_status share(fixpoint *fixpoint, shared_search *search, harvest *harvest) {
  heap *heap = fixpoint->task->heap;
  const term first_local = harvest->terms->count;
  search->job_count = (size_t)fixpoint->threads * JOBS_PER_THREAD;
  search->jobs = heap_zeroed(heap, search->job_count, sizeof(job));
  search->layers = heap_zeroed(heap, fixpoint->threads, sizeof(dictionary));
  shacl_status status = search->jobs && search->layers ? SHACL_OK : SHACL_NO_MEMORY;
  if (status == SHACL_OK)
    status = workers_run(fixpoint->task, fixpoint->threads, search->job_count, work, search);
  for (size_t i = 0; search->jobs && i < search->job_count; ++i) {
    if (status == SHACL_OK) status = merge_job(harvest, &search->jobs[i], first_local);
    VEC_FREE(&search->jobs[i].made);
  }
  for (unsigned i = 0; search->layers && i < atomic_load(&search->layers_taken); ++i)
    dictionary_free(&search->layers[i]);
  heap_free(search->jobs);
  heap_free(search->layers);
  return status;
}

static bool may_share(fixpoint *fixpoint, const harvest *harvest, uint32_t pieces) {
  /* Blank nodes are numbered as they are made, which only one thread can do the same way every time. */
  if (pieces < FEWEST_PIECES_TO_SHARE || harvest->fired || harvest->log || fixpoint->run->shapes->calls_host)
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

shacl_status rule_search(fixpoint *fixpoint, rule_state *state, const rule_version *version,
                         harvest *harvest) {
  term arguments[STANDARD_ARGUMENTS];
  run_rule_arguments(fixpoint->run, state->rule, arguments);
  uint32_t pieces = 0;
  TRY(execution_plan_version(state->execution, arguments, version, &pieces));
  if (pieces > 0) TRY(keep_plan(fixpoint, state, version));
  uint32_t done = 0;
  if (may_share(fixpoint, harvest, pieces)) {
    /* The first piece builds indexes, so its time says nothing about the others. */
    TRY(execution_run_pieces(state->execution, 0, 1, harvest_solution, harvest));
    const uint64_t started = clock_nanoseconds();
    done = 1 + pieces / TRIAL_SHARE;
    TRY(execution_run_pieces(state->execution, 1, done, harvest_solution, harvest));
    if ((clock_nanoseconds() - started) * TRIAL_SHARE > NANOSECONDS_WORTH_A_THREAD &&
        execution_rows_kept(state->execution) < pieces / 2) {
      return share(fixpoint, &(shared_search){fixpoint, version, arguments, harvest, done, pieces}, harvest);
    }
  }
  return execution_run_pieces(state->execution, done, pieces, harvest_solution, harvest);
}
