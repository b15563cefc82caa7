#include "base/stats.h"
#include "sparql/match/matcher.h"

#include <time.h>

enum { FEW_ROWS = 16, ROWS_WORTH_SHARING = 6, FEW_STEPS = 64 };

shacl_status session_open(session *session) {
  session->evaluator = NULL;
  session->matcher = NULL;
  session->few_rows = session->narrow_rows = FEW_ROWS;
  session->rows_worth_sharing = ROWS_WORTH_SHARING;
  session->few_steps = FEW_STEPS;
  TRY(evaluator_new(session->task, session->terms, session->now, &session->evaluator));
  evaluator_set_regex_options(session->evaluator, session->regex_options);
  return context_engine(session->task->context) == SHACL_ENGINE_RASQAL
             ? rasqal_matcher_new(session->task, &session->matcher)
             : native_matcher_new(session->task, &session->matcher);
}

void session_close(session *session) {
  if (session->matcher) {
    stats_count(session->task, COUNTER_RASQAL_QUERIES, session->matcher->rasqal_queries);
    stats_count(session->task, COUNTER_RASQAL_ROWS, session->matcher->rasqal_rows);
    stats_count(session->task, COUNTER_QUERY_STEPS, session->steps);
    session->matcher->free(session->matcher);
  }
  if (session->evaluator) evaluator_free(session->evaluator);
  session->matcher = NULL;
  session->evaluator = NULL;
}

int64_t session_time_now(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}
