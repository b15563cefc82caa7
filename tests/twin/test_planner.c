/* Planned evaluation, on both engines, against the plain twin. */
#include "plain_query.h"
#include "random_text.h"
#include "support/check.h"

#include "api/call.h"
#include "sparql/exec/rule_version.h"
#include "sparql/parse/parser.h"

#include <shacl/shacl.h>

typedef struct trial {
  shacl_context *context;
  shacl_graph *graph;
  task task;
  arena arena;
  text data, source;
  session session;
  query *query;
  execution *execution;
  id_set nodes;
  bag found;
} trial;

/* With a `count` of 0, the nodes for random_join. */
static void load_random(trial *trial, dice *dice, const char *graph_name, unsigned count) {
  const size_t start = trial->data.length;
  text_format(&trial->data, "# %s\n" RANDOM_PREFIX, graph_name ? graph_name : "default graph");
  dice->out = &trial->data;
  if (count > 0) random_triples(dice, count);
  if (count == 0) random_joined_nodes(dice);
  const shacl_load_options options = {.size = sizeof options, .format = "turtle", .graph_name = graph_name};
  assert_ok(shacl_graph_load_memory(trial->graph, trial->data.bytes + start, trial->data.length - start,
                                    &options, NULL));
}

/* So that these small graphs take the paths that are meant for large ones. */
static void lower_thresholds(session *session, dice *dice) {
  if (roll(dice, 8) == 0) return;
  session->few_rows = roll(dice, 2);
  session->narrow_rows = roll(dice, 3) == 0 ? 1 : session->narrow_rows;
  session->rows_worth_sharing = 1;
  session->few_steps = roll(dice, 3) == 0 ? 4 : 0;
}

static void trial_start(trial *trial, unsigned seed, shacl_engine engine, bool uses_this) {
  *trial = (struct trial){0};
  assert_ok(shacl_context_new(&trial->context));
  assert_ok(shacl_context_set_engine(trial->context, engine));
  assert_ok(shacl_graph_new(&trial->graph));
  task_start(&trial->task, trial->context);
  trial->arena.heap = trial->data.heap = trial->source.heap = trial->task.heap;

  dice dice = {.state = seed, .uses_this = uses_this, .uses_graph = true, .uses_triple_terms = seed % 5 == 0};
  const bool is_join = roll(&dice, 2) == 0;
  load_random(trial, &dice, NULL, is_join ? 0 : 8 + roll(&dice, 25));
  load_random(trial, &dice, "urn:x:n0", 8);
  load_random(trial, &dice, "urn:x:n1", 8);
  dice.out = &trial->source;
  text_add(dice.out, RANDOM_PREFIX "SELECT * ");
  if (is_join) random_join(&dice);
  if (!is_join) random_group(&dice, 1 + seed % 3);

  store *store = trial->graph->store;
  const parse_request request = {
      .text = text_span(&trial->source), .prebound = (const char *[]){"this"}, .prebound_count = uses_this};
  if (sparql_parse(&trial->task, &trial->arena, &store->terms, &request, &trial->query) != SHACL_OK) {
    fail_msg("%s", shacl_error_text(trial->task.error));
  }
  for (unsigned i = 0; i < RANDOM_NODES; ++i) {
    term node = NO_TERM;
    assert_ok(dictionary_iri(&store->terms,
                             (span){(char[]){'u', 'r', 'n', ':', 'x', ':', 'n', (char)('0' + i)}, 8}, &node));
    if (roll(&dice, 4) > 0) assert_ok(id_set_add(trial->task.heap, &trial->nodes, node));
  }
  trial->session = (session){.task = &trial->task, .terms = &store->terms, .dataset = {&store->triples}};
  assert_ok(store_named_graphs(&trial->task, store, &trial->session.dataset.named));
  assert_ok(session_open(&trial->session));
  lower_thresholds(&trial->session, &dice);
  assert_ok(execution_new(&trial->session, trial->query, &trial->execution));
}

static void trial_end(trial *trial) {
  execution_free(trial->execution);
  session_close(&trial->session);
  id_set_free(&trial->nodes);
  arena_free(&trial->arena);
  text_free(&trial->data);
  text_free(&trial->source);
  assert_ok(task_finish(&trial->task, SHACL_OK, NULL));
  assert_int_equal(trial->task.own_heap.used, 0);
  shacl_graph_free(trial->graph);
  shacl_context_free(trial->context);
}

static shacl_status keep_row(void *context, const term *row) {
  trial *trial = context;
  return ARENA_PUSH(&trial->arena, &trial->found,
                    arena_copy(&trial->arena, row, trial->query->slots.count, sizeof *row));
}

/* The same for two bags with the same rows in any order. */
static uint64_t fingerprint(const query *query, bag rows) {
  const slot_vec *columns = &query->selection->projection;
  uint64_t sum = (uint64_t)rows.count << 40;
  for (size_t i = 0; i < rows.count; ++i) {
    uint32_t hash = query->prebound.count > 0 ? rows.items[i][query->prebound.items[0]] : 0;
    for (size_t k = 0; k < columns->count; ++k)
      hash = hash_u64((uint64_t)hash << 32 | rows.items[i][columns->items[k]]);
    sum += hash;
  }
  return sum;
}

/* Returns whether there were any rows. */
static bool expect_rows(trial *trial, unsigned seed, bag expected) {
  if (fingerprint(trial->query, expected) != fingerprint(trial->query, trial->found)) {
    text_format(&trial->data, "%s\n%zu rows, not %zu\n", text_string(&trial->source), trial->found.count,
                expected.count);
    fail_with_case(seed, &trial->data);
  }
  trial->found = (bag){0};
  return expected.count > 0;
}

static void compare_queries(shacl_engine engine, unsigned cases) {
  unsigned with_rows = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    trial trial;
    trial_start(&trial, seed, engine, false);
    assert_ok(execution_run(trial.execution, NULL, keep_row, &trial));
    with_rows += expect_rows(&trial, seed, plain_query(&trial.session, &trial.arena, trial.query, NULL));
    trial_end(&trial);
  }
  assert_true(with_rows > cases / 3);
}

static void compare_pre_binding(shacl_engine engine, unsigned cases) {
  unsigned with_rows = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    trial trial;
    trial_start(&trial, seed, engine, true);
    bag expected = {0};
    for (size_t i = 0; i < trial.nodes.count; ++i) {
      const bag rows = plain_query(&trial.session, &trial.arena, trial.query, &trial.nodes.items[i]);
      for (size_t k = 0; k < rows.count; ++k) assert_ok(ARENA_PUSH(&trial.arena, &expected, rows.items[k]));
      assert_ok(execution_run(trial.execution, &trial.nodes.items[i], keep_row, &trial));
    }
    with_rows += expect_rows(&trial, seed, expected);
    const rule_version version = {.focus = {&trial.nodes, 0, (uint32_t)trial.nodes.count}};
    uint32_t pieces = 0;
    assert_ok(execution_plan_version(trial.execution, (term[]){NO_TERM}, &version, &pieces));
    assert_ok(execution_run_pieces(trial.execution, 0, pieces / 2, keep_row, &trial));
    assert_ok(execution_run_pieces(trial.execution, pieces / 2, pieces, keep_row, &trial));
    expect_rows(&trial, seed, expected);
    trial_end(&trial);
  }
  assert_true(with_rows > cases / 3);
}

static void test_planned_queries_equal_plain_ones(void **state) {
  (void)state;
  compare_queries(SHACL_ENGINE_NATIVE, case_count(8000));
}

static void test_queries_through_rasqal_equal_plain_ones(void **state) {
  (void)state;
  compare_queries(SHACL_ENGINE_RASQAL, case_count(8000) / 5);
}

static void test_all_focus_nodes_at_once_equal_pre_binding_each(void **state) {
  (void)state;
  compare_pre_binding(SHACL_ENGINE_NATIVE, case_count(8000));
}

static void test_pre_binding_through_rasqal_equals_the_plain_twin(void **state) {
  (void)state;
  compare_pre_binding(SHACL_ENGINE_RASQAL, case_count(8000) / 5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_planned_queries_equal_plain_ones),
      cmocka_unit_test(test_all_focus_nodes_at_once_equal_pre_binding_each),
      cmocka_unit_test(test_queries_through_rasqal_equal_plain_ones),
      cmocka_unit_test(test_pre_binding_through_rasqal_equals_the_plain_twin),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
