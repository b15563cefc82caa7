/* The semi-naive fixpoint, on both engines, against the naive loop: every rule, on every focus node, in every
 * pass, evaluated by the plain twin. */
#include "plain_query.h"
#include "random_rules.h"
#include "support/check.h"

#include "api/call.h"
#include "validate/checker.h"

#include <shacl/shacl.h>

enum { MOST_RULES = 6, ORDERS = 3, TRIPLES_OF_A_RUNAWAY = 150 };

static void random_rule(dice *dice, unsigned number, unsigned depth) {
  text *out = dice->out;
  text_format(out, ":shape%u a sh:NodeShape ; ", number);
  const bool is_computed = roll(dice, 5) == 0;
  if (is_computed) random_computed_target(dice, depth);
  for (unsigned targets = !is_computed + (roll(dice, 2 + 2 * is_computed) == 0); targets > 0; --targets)
    random_target(dice);
  text_format(out, "sh:rule [ a sh:SPARQLRule ; sh:order %u ; ", roll(dice, ORDERS));
  if (roll(dice, 4) == 0) {
    text_add(out, "sh:condition ");
    random_shape(dice, depth);
    text_add(out, " ; ");
  }
  text_add(out, "sh:construct '''" RANDOM_PREFIX);
  dice->assigned = 0;
  const unsigned kind = roll(dice, 12);
  if (kind < 2) {
    random_closure_query(dice, "");
  } else if (kind == 3) {
    random_inheriting_query(dice);
  } else {
    text_add(out, kind == 2 ? "CONSTRUCT { $this :made [ :from ?a ] }" : "CONSTRUCT ");
    if (kind != 2) random_template(dice);
    /* A first triple binds what the template is likely to use. */
    text_add(out, kind % 3 == 0   ? " WHERE { "
                  : kind % 3 == 1 ? " WHERE { $this ?link ?a . "
                                  : " WHERE { ?b ?link ?c . ");
    random_group(dice, depth);
    text_add(out, " }");
  }
  text_add(out, "''' ] .\n");
}

typedef struct {
  run run;
  task task;
  checker *checker;
  session *session;
  arena arena;
  row_set fired[MOST_RULES];
  triple_vec made;
} naive_loop;

static bool is_new_solution(naive_loop *loop, size_t rule, const query *query, const term *row) {
  const slot_vec *columns = &query->selection->projection;
  term *key = arena_alloc(&loop->arena, columns->count + 1, sizeof *key);
  assert_that(key);
  for (size_t i = 0; i < columns->count; ++i) key[i] = row[columns->items[i]];
  key[columns->count] = row[query->prebound.items[ARGUMENT_THIS]];
  row_set *fired = &loop->fired[rule];
  const size_t known = fired->count;
  fired->width = columns->count + 1;
  assert_ok(row_set_insert(loop->task.heap, fired, key, NULL));
  return fired->count > known;
}

static void fire_naively(naive_loop *loop, size_t number) {
  const rule *rule = &loop->run.shapes->rules.items[number];
  const query *query = rule->query->query;
  id_set nodes = {0};
  term arguments[MOST_RULE_ARGUMENTS];
  run_rule_arguments(&loop->run, rule, arguments);
  for (size_t i = 0; i < rule->shape->targets.count; ++i)
    assert_ok(checker_target_nodes(loop->checker, &rule->shape->targets.items[i], &nodes));
  for (size_t i = 0; i < nodes.count; ++i) {
    bool conforms = true;
    if (rule->conditions.count > 0)
      assert_ok(checker_conforms(loop->checker, nodes.items[i], rule->conditions.items[0], &conforms));
    if (!conforms) continue;
    arguments[ARGUMENT_THIS] = nodes.items[i];
    const bag rows = plain_query(loop->session, &loop->arena, query, arguments);
    for (size_t k = 0; k < rows.count; ++k) {
      if (!is_new_solution(loop, number, query, rows.items[k])) continue;
      assert_ok(
          query_instantiate(query, rows.items[k], &loop->run.store->terms, loop->task.heap, &loop->made));
    }
    arena_free(&loop->arena);
  }
  id_set_free(&nodes);
}

/* Returns the number of passes that added something, or -1 for rules that seem never to end. */
static int loop_naively(naive_loop *loop) {
  graph *graph = &loop->run.store->triples;
  const shacl_shapes *shapes = loop->run.shapes;
  for (int passes = 0;; ++passes) {
    const uint64_t size = graph->size;
    for (int order = 0; order < ORDERS; ++order) {
      loop->made.count = 0;
      for (size_t i = 0; i < shapes->rules.count; ++i) {
        if (shapes->rules.items[i].order == order) fire_naively(loop, i);
      }
      assert_ok(graph_add_all(graph, loop->made.items, NULL, loop->made.count));
      if (graph->size > TRIPLES_OF_A_RUNAWAY) return -1;
    }
    if (graph->size == size) return passes;
  }
}

static int infer_naively(const shacl_shapes *shapes, const shacl_graph *data, uint64_t *outcome) {
  naive_loop loop = {0};
  task_start(&loop.task, NULL);
  assert_ok(run_begin(&loop.run, &loop.task, shapes, data->store));
  loop.arena.heap = loop.task.heap;
  assert_ok(checker_new(&loop.run, &loop.task, &loop.run.store->terms, &loop.checker));
  assert_ok(checker_session(loop.checker, &loop.session));
  const int passes = loop_naively(&loop);
  *outcome = graph_fingerprint(loop.run.store);
  for (size_t i = 0; i < MOST_RULES; ++i) row_set_free(&loop.fired[i]);
  VEC_FREE(&loop.made);
  checker_free(loop.checker);
  assert_ok(task_finish(&loop.task, SHACL_OK, NULL));
  run_end(&loop.run);
  return passes;
}

static int compare_case(const shacl_context *context, unsigned seed) {
  heap heap = {0};
  text source = {.heap = &heap};
  dice dice = {.out = &source, .state = seed, .uses_this = true, .uses_triple_terms = seed % 5 == 0};
  text_add(&source, RANDOM_PREFIX);
  random_triples(&dice, 12 + roll(&dice, 14));
  const size_t shapes_at = source.length;
  text_add(&source, RANDOM_PREFIX SHAPES_PREFIXES);
  random_function(&dice, seed % 2);
  for (unsigned rules = 3 + roll(&dice, MOST_RULES - 2); rules > 0; --rules)
    random_rule(&dice, rules, seed % 3);

  shacl_graph *data = NULL, *graph = NULL, *inferred = NULL;
  shacl_shapes *shapes = NULL;
  shacl_error *error = NULL;
  load_case(&source, shapes_at, &data, &graph);
  const shacl_compile_options in_passes = {sizeof in_passes, .flags = SHACL_COMPILE_RULES_IN_PASSES};
  if (shacl_shapes_compile(graph, &in_passes, &shapes, &error) != SHACL_OK)
    fail_msg("%s", shacl_error_text(error));
  uint64_t expected = 0;
  const int passes = infer_naively(shapes, data, &expected);
  if (passes >= 0) {
    assert_ok(shacl_infer(shapes, data, &(shacl_infer_options){sizeof(shacl_infer_options), context},
                          &inferred, NULL));
    if (graph_fingerprint(inferred->store) != expected) fail_with_case(seed, &source);
  }
  shacl_graph_free(inferred);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  shacl_graph_free(data);
  text_free(&source);
  return passes;
}

static void compare_fixpoints(shacl_engine engine, unsigned cases) {
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  assert_ok(shacl_context_set_engine(context, engine));
  unsigned recursive = 0;
  for (unsigned seed = 0; seed < cases; ++seed) recursive += compare_case(context, seed) > 1;
  shacl_context_free(context);
  print_message("%u of %u cases took several passes\n", recursive, cases);
  assert_true(recursive > cases / 8);
}

static void test_semi_naive_fixpoint_equals_the_naive_loop(void **state) {
  (void)state;
  compare_fixpoints(SHACL_ENGINE_NATIVE, case_count(3000));
}

static void test_fixpoint_through_rasqal_equals_the_naive_loop(void **state) {
  (void)state;
  compare_fixpoints(SHACL_ENGINE_RASQAL, case_count(3000) / 5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_semi_naive_fixpoint_equals_the_naive_loop),
      cmocka_unit_test(test_fixpoint_through_rasqal_equals_the_naive_loop),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
