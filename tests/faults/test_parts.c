/* The calls on parts of a graph, with each allocation failing in turn, and with arguments that are wrong. */
#include "sweep.h"

static const char shapes_text[] = PREFIXES
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . :Sub rdfs:subClassOf :Top ."
    ":Maker sh:targetNode :a ; sh:rule [ a sh:SPARQLRule ; sh:runOnce true ; sh:construct"
    "  'CONSTRUCT { $this :made [ :id ?id ] } { ?s $this ?o . :k :q+ ?z BIND (STRUUID() AS ?id) }' ] ."
    ":Checked sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?this { ?this :p ?x VALUES ?x { :b :c } }' ] "
    ";"
    "  sh:uniqueValuesFor :p ; sh:property [ sh:path :made ; sh:maxCount 0 ] .";

/* The units are the rule, the shape, and its target. */
#define FOCUS(unit) PREFIXES "<urn:libshacl:unit:" #unit "> sh:targetNode :a ."

static shacl_status load(shacl_graph **graph, const char *text, shacl_error **error) {
  shacl_graph_free(*graph);
  *graph = NULL;
  STEP(shacl_graph_new(graph));
  return shacl_graph_load_memory(*graph, text, strlen(text), NULL, error);
}

static void load_unharmed(shacl_graph **graph, const char *text) {
  spare_allocations(true);
  assert_ok(load(graph, text, NULL));
  spare_allocations(false);
}

typedef struct {
  handles *h;
  shacl_status status;
} rounds;

static bool do_round(void *user, const shacl_round *round, shacl_growth *growth) {
  rounds *state = user;
  handles *h = state->h;
  const shacl_part_options options = {sizeof options, h->context};
  assert_int_equal(round->unit_count, 1);
  state->status = shacl_part_infer(h->shapes, &(shacl_part){h->data, NULL, h->graph}, round, &options,
                                   &h->inferred, &h->error);
  shacl_growth_add(growth, "urn:x:made", NULL, shacl_graph_size(h->inferred));
  return state->status == SHACL_OK;
}

static shacl_status run_rules(handles *h) {
  rounds state = {h};
  shacl_error *error = NULL;
  load_unharmed(&h->graph, FOCUS(0));
  const shacl_status status = shacl_parts_run_rules(h->shapes, do_round, &state, NULL, &error);
  if (state.status == SHACL_OK) {
    h->error = error;
    return status;
  }
  assert_int_not_equal(status, SHACL_OK);
  shacl_error_free(error);
  return state.status;
}

static shacl_status select_one(handles *h, const char *focus) {
  shacl_graph *chosen = NULL;
  load_unharmed(&h->graph, focus);
  STEP(shacl_part_select(h->shapes, &(shacl_part){h->data, h->inferred, h->graph}, NULL, &chosen, &h->error));
  assert_int_equal(shacl_graph_size(chosen), 1);
  shacl_graph_free(chosen);
  return SHACL_OK;
}

static shacl_status run_in_parts(handles *h) {
  const shacl_part_options options = {sizeof options, h->context};
  const shacl_summary summary = {(uint64_t[]){0, 5}, 2, &(shacl_unchecked){"undecided", "left open"}, 1};
  STEP(compile_text_unharmed(h, shapes_text));
  load_unharmed(&h->data, PREFIXES ":a :p :b . :x :a :y . :k :q :z .");
  STEP(shacl_parts_describe(h->shapes, h->sink, NULL, &h->error));
  STEP(shacl_parts_write_documents(h->data, h->sink, NULL, &h->error));
  STEP(run_rules(h));
  STEP(select_one(h, FOCUS(2)));
  STEP(select_one(h, FOCUS(1)));
  STEP(shacl_part_validate(h->shapes, &(shacl_part){h->data, h->inferred, h->graph}, &summary, &options,
                           &h->report, &h->error));
  return write_report(h, "text", 0);
}

static void test_run_in_parts_survives_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){run_in_parts, SHACL_ENGINE_NATIVE, .spares_preparation = true});
  run_sweep((sweep){run_in_parts, SHACL_ENGINE_NATIVE, .spares_preparation = true, .all_later_fail = true});
}

static void expect_refusal(const shacl_shapes *shapes, const char *focus, const shacl_summary *summary,
                           const char *words) {
  shacl_graph *graph = NULL;
  shacl_report *report = NULL;
  shacl_error *error = NULL;
  assert_ok(load(&graph, focus, NULL));
  assert_int_equal(
      shacl_part_validate(shapes, &(shacl_part){graph, NULL, graph}, summary, NULL, &report, &error),
      SHACL_BAD_ARGUMENT);
  assert_null(report);
  assert_non_null(strstr(shacl_error_message(error), words));
  shacl_error_free(error);
  shacl_graph_free(graph);
}

static bool give_up(void *user, const shacl_round *round, shacl_growth *growth) {
  (void)user, (void)round, (void)growth;
  return false;
}

static void test_wrong_arguments_are_refused_with_the_reason(void **state) {
  (void)state;
  shacl_graph *graph = NULL, *made = NULL;
  shacl_shapes *shapes = NULL;
  spare_allocations(true);
  assert_ok(load(&graph, shapes_text, NULL));
  assert_ok(shacl_shapes_compile(graph, NULL, &shapes, NULL));
  expect_refusal(shapes, FOCUS(4), NULL, "no unit <urn:libshacl:unit:4>");
  expect_refusal(shapes, FOCUS(18446744073709551617), NULL, "no unit");
  expect_refusal(shapes, FOCUS(0), NULL, "not of a kind");
  expect_refusal(shapes, PREFIXES "<urn:libshacl:unit:1> :p :a .", NULL, "sh:targetNode");
  expect_refusal(shapes, FOCUS(1), &(shacl_summary){.unit_count = 1}, "passed");
  expect_refusal(shapes, FOCUS(1), &(shacl_summary){NULL, 0, &(shacl_unchecked){"odd", "x"}, 1}, "kind");
  expect_refusal(NULL, FOCUS(1), NULL, "shapes");
  assert_ok(load(&graph, FOCUS(0), NULL));
  const shacl_part part = {graph, NULL, graph};
  assert_int_equal(shacl_part_infer(shapes, &part, &(shacl_round){SHACL_ROUND_END}, NULL, &made, NULL),
                   SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_parts_run_rules(shapes, give_up, NULL, NULL, NULL), SHACL_CALLBACK_ERROR);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  spare_allocations(false);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_wrong_arguments_are_refused_with_the_reason),
      cmocka_unit_test(test_run_in_parts_survives_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
