/* Rules that run as closures, against the same rules with a BIND that keeps them from being recognised. The
 * graphs are large enough for links to be left out, and other rules negate and count what the closures infer.
 */
#include "random_rules.h"
#include "support/check.h"

#include "api/call.h"
#include "base/stats.h"

#include <shacl/shacl.h>

enum { NODES = 22 };

/* A chain with a few more links, a clique or a closed order, each with a few gaps. */
static void random_links(dice *dice, unsigned predicate, bool dense) {
  const unsigned kind = roll(dice, dense ? 4 : 2), nodes = dense ? NODES + 2 * (kind == 3) : 9;
  const unsigned gaps = 3 + roll(dice, 60);
  for (unsigned from = 0; from < nodes; ++from) {
    for (unsigned to = 0; to < nodes; ++to) {
      const bool shapes[] = {from == to + 1, from + 1 == to, true, from <= to};
      if (roll(dice, shapes[kind] ? gaps : 2 * gaps + nodes) == 0 ? !shapes[kind] : shapes[kind])
        text_format(dice->out, ":n%u :p%u :n%u .\n", from, predicate, to);
    }
  }
}

static void random_other_query(dice *dice, const char *extra) {
  static const char *const forms[] = {
      "{ $this :p# ?b } { ?b :p# $this }",
      "{ ?b a :C# } { $this :p# ?b ; a :C0 }",
      "{ $this a :C# } { FILTER NOT EXISTS { $this :p# :n0 } }",
      "{ $this :lacks# ?b } { $this :p# ?b FILTER NOT EXISTS { ?b a :C1 } }",
      "{ $this :p# :n4 } { FILTER NOT EXISTS { :n1 :p# $this } }",
      "{ $this :has# ?n } { { SELECT $this (COUNT(*) AS ?n) { $this :p# ?b } GROUP BY $this } }"};
  const char *form = forms[roll(dice, COUNT_OF(forms))];
  text_add(dice->out, "CONSTRUCT ");
  for (; *form; ++form) {
    if (*form == '#') text_format(dice->out, "%u", roll(dice, 3));
    if (*form != '#') text_add_char(dice->out, *form);
  }
  text_truncate(dice->out, dice->out->length - 1);
  text_format(dice->out, "%s }", extra);
}

static void random_case(text *out, unsigned seed, const char *extra) {
  dice dice = {.out = out, .state = seed};
  text_add(out, RANDOM_PREFIX SHAPES_PREFIXES);
  random_triples(&dice, 12);
  for (unsigned predicate = 0; predicate < 3; ++predicate) random_links(&dice, predicate, seed % 3 == 0);
  for (unsigned closures = 1 + roll(&dice, 2), rules = closures + roll(&dice, 3); rules > 0; --rules) {
    const bool is_closure = rules <= closures;
    text_format(out, ":shape%u ", rules);
    for (unsigned targets = 1 + roll(&dice, 2); targets > 0; --targets) random_target(&dice);
    text_format(out, "sh:rule [ a sh:SPARQLRule ; sh:order %u ; ", roll(&dice, 2) + !is_closure);
    if (roll(&dice, 8) == 0) text_add(out, "sh:condition [ sh:path :p1 ; sh:minCount 2 ] ; ");
    text_add(out, "sh:construct '''" RANDOM_PREFIX);
    if (is_closure) random_closure_query(&dice, extra);
    if (!is_closure) random_other_query(&dice, extra);
    text_add(out, "''' ] .\n");
  }
}

static void ignore_warning(void *user, const shacl_error *warning) {
  (void)user;
  (void)warning;
}

typedef struct {
  uint64_t fingerprint;
  bool ran_a_closure;
} outcome;

/* The shapes are kept out of the data, where a variable predicate would meet the text of the rules. */
static outcome infer(const text *source, shacl_engine engine) {
  const char *shapes_text = strstr(source->bytes, ":shape");
  text prefixed = {.heap = source->heap};
  text_format(&prefixed, RANDOM_PREFIX SHAPES_PREFIXES "%s", shapes_text);
  shacl_context *context = NULL;
  shacl_stats *stats = NULL;
  shacl_graph *data = NULL, *graph = NULL, *inferred = NULL;
  shacl_shapes *shapes = NULL;
  assert_ok(shacl_context_new(&context));
  assert_ok(shacl_context_set_engine(context, engine));
  assert_ok(shacl_stats_new(SHACL_STATS_PLANS, &stats));
  shacl_context_set_stats(context, stats);
  shacl_context_on_warning(context, ignore_warning, NULL);
  assert_ok(shacl_graph_new(&data));
  assert_ok(shacl_graph_new(&graph));
  assert_ok(shacl_graph_load_memory(data, source->bytes, (size_t)(shapes_text - source->bytes), NULL, NULL));
  assert_ok(shacl_graph_load_memory(graph, prefixed.bytes, prefixed.length, NULL, NULL));
  assert_ok(shacl_shapes_compile(graph, &(shacl_compile_options){sizeof(shacl_compile_options), context},
                                 &shapes, NULL));
  assert_ok(shacl_infer(shapes, data, &(shacl_infer_options){sizeof(shacl_infer_options), context}, &inferred,
                        NULL));
  outcome found = {graph_fingerprint(inferred->store)};
  for (size_t i = 0; i < stats->entries.count; ++i) {
    const char *plan = stats->entries.items[i].plan;
    found.ran_a_closure |= plan && strstr(plan, "transitive closure");
  }
  shacl_graph_free(inferred);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  shacl_graph_free(data);
  shacl_context_free(context);
  shacl_stats_free(stats);
  text_free(&prefixed);
  return found;
}

static void compare_with_plain(shacl_engine engine, const char *extra, unsigned cases) {
  heap heap = {0};
  unsigned closures = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    text fast = {.heap = &heap}, plain = {.heap = &heap};
    random_case(&fast, seed, "");
    random_case(&plain, seed, extra);
    const outcome found = infer(&fast, SHACL_ENGINE_NATIVE);
    if (found.ran_a_closure) {
      const outcome expected = infer(&plain, engine);
      assert_false(expected.ran_a_closure);
      if (found.fingerprint != expected.fingerprint) fail_with_case(seed, &fast);
      ++closures;
    }
    text_free(&fast);
    text_free(&plain);
  }
  print_message("%u of %u cases ran a closure\n", closures, cases);
  assert_true(closures > cases / 4);
}

static void test_closure_infers_what_its_rule_does_as_written(void **state) {
  (void)state;
  compare_with_plain(SHACL_ENGINE_NATIVE, "BIND (1 AS ?plain)", case_count(900));
}

static void test_closure_infers_what_rasqal_does(void **state) {
  (void)state;
  compare_with_plain(SHACL_ENGINE_RASQAL, "", case_count(900) / 15);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_closure_infers_what_its_rule_does_as_written),
      cmocka_unit_test(test_closure_infers_what_rasqal_does),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
