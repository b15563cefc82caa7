/* A monitor survives each failed allocation: it is as it was, and then makes the change after all. */
#include "sweep.h"

#define IRI(name) ((shacl_term){SHACL_IRI, "urn:x:" name})
#define NUMBER(digits) ((shacl_term){SHACL_LITERAL, digits, 0, "http://www.w3.org/2001/XMLSchema#integer"})

typedef shacl_status step_fn(handles *h, shacl_monitor *monitor, shacl_change **change);

/* What the sweep in hand does, after the monitor is made. */
static step_fn *step;

static uint64_t hash_text(uint64_t hash, const char *text) {
  for (; text && *text; ++text) hash = (hash ^ (uint8_t)*text) * 0x100000001B3U;
  return hash;
}

static uint64_t hash_term(uint64_t hash, shacl_term term) {
  return hash_text(hash, term.kind == SHACL_BLANK ? "_:" : term.text);
}

static bool add_triple(void *sum, const shacl_term *subject, const shacl_term *predicate,
                       const shacl_term *object) {
  *(uint64_t *)sum += hash_term(hash_term(hash_term(1, *subject), *predicate), *object);
  return true;
}

/* These depend neither on order nor on the labels of blank nodes. */
static uint64_t graph_fingerprint(const shacl_graph *graph, uint64_t flags) {
  uint64_t sum = 0;
  assert_ok(shacl_graph_match(graph, NULL, NULL, NULL, flags, add_triple, &sum, NULL));
  return sum;
}

static uint64_t report_fingerprint(const shacl_report *report) {
  uint64_t sum = shacl_report_conforms(report);
  for (size_t i = 0; i < shacl_report_result_count(report); ++i) {
    const shacl_result *result = shacl_report_result(report, i);
    sum += hash_term(hash_term(hash_term(1, shacl_result_focus_node(result)), shacl_result_value(result)),
                     shacl_result_component(result));
  }
  return sum;
}

static uint64_t change_fingerprint(const shacl_change *change) {
  return report_fingerprint(shacl_change_added(change)) +
         3 * report_fingerprint(shacl_change_removed(change)) +
         5 * graph_fingerprint(shacl_change_inferred_added(change), 0) +
         7 * graph_fingerprint(shacl_change_inferred_removed(change), 0) + shacl_change_applied(change);
}

static uint64_t monitor_fingerprint(shacl_monitor *monitor) {
  shacl_report *report = NULL;
  shacl_graph *graph = NULL;
  assert_ok(shacl_monitor_report(monitor, NULL, &report, NULL));
  assert_ok(shacl_report_validated_graph(report, &graph));
  const uint64_t sum = report_fingerprint(report) + graph_fingerprint(graph, SHACL_WRITE_HELPERS) +
                       graph_fingerprint(graph, SHACL_WRITE_INFERRED_ONLY) + shacl_monitor_conforms(monitor);
  shacl_graph_free(graph);
  shacl_report_free(report);
  return sum;
}

/* Breaks a cycle and makes another, changes a count and a negation, and brings new terms and a graph. */
static shacl_status edit_with(handles *h, shacl_monitor *monitor, uint64_t flags, shacl_change **change) {
  const shacl_edit edits[] = {
      {SHACL_REMOVE, IRI("a"), IRI("p"), IRI("b")},
      {SHACL_ADD, IRI("a"), IRI("p"), IRI("new")},
      {SHACL_ADD, IRI("new"), IRI("p"), IRI("a"), IRI("graph")},
      {SHACL_ADD, IRI("a"), IRI("n"), NUMBER("4")},
      {SHACL_ADD, IRI("b"), IRI("q"), NUMBER("1")},
      {SHACL_ADD, IRI("b"), {SHACL_IRI, "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"}, IRI("C")},
      {SHACL_ADD, {SHACL_BLANK, "x"}, IRI("other"), {SHACL_TRIPLE, "<<( <urn:x:a> <urn:x:p> \"c\"@en )>>"}},
  };
  const shacl_apply_options options = {sizeof options, h->context, flags};
  return shacl_monitor_apply(monitor, edits, sizeof edits / sizeof *edits, &options, change, &h->error);
}

static shacl_status edit(handles *h, shacl_monitor *monitor, shacl_change **change) {
  return edit_with(h, monitor, 0, change);
}

static shacl_status edit_in_vain(handles *h, shacl_monitor *monitor, shacl_change **change) {
  return edit_with(h, monitor, SHACL_APPLY_NO_NEW_VIOLATIONS, change);
}

static shacl_status replace(handles *h, shacl_monitor *monitor, shacl_change **change) {
  const shacl_apply_options options = {sizeof options, h->context};
  return shacl_monitor_replace(monitor, h->inferred, &options, change, &h->error);
}

static shacl_monitor *new_monitor(handles *h) {
  const shacl_monitor_options options = {sizeof options, h->context};
  shacl_monitor *monitor = NULL;
  assert_ok(shacl_monitor_new(h->shapes, h->data, &options, &monitor, NULL));
  return monitor;
}

/* Only the step itself can fail. The sweep compares what is written with that of a run without failures. */
static shacl_status take_step(handles *h) {
  static const char other[] = PREFIXES ":a a :C ; :p :c ; :n 3, 5 .\n:c :p :a . :g { :c :q 1 }";
  shacl_change *change = NULL;
  spare_allocations(true);
  assert_ok(shacl_graph_new(&h->inferred));
  assert_ok(shacl_graph_load_memory(h->inferred, other, sizeof other - 1, NULL, NULL));
  shacl_monitor *monitor = new_monitor(h);
  const uint64_t before = monitor_fingerprint(monitor);
  spare_allocations(false);
  const shacl_status status = step(h, monitor, &change);
  spare_allocations(true);
  if (status != SHACL_OK) {
    assert_int_equal(status, SHACL_NO_MEMORY);
    assert_null(change);
    assert_int_equal(monitor_fingerprint(monitor), before);
    shacl_error_free(h->error);
    assert_ok(step(h, monitor, &change));
  }
  assert_int_equal(monitor_fingerprint(monitor) != before, shacl_change_applied(change));
  char text[80];
  (void)snprintf(text, sizeof text, "<urn:x:a> <urn:x:Violation> '%llx %llx' .",
                 (unsigned long long)monitor_fingerprint(monitor),
                 (unsigned long long)change_fingerprint(change));
  shacl_change_free(change);
  shacl_monitor_free(monitor);
  assert_ok(shacl_graph_new(&h->selected));
  assert_ok(shacl_graph_load_memory(h->selected, text, strlen(text), NULL, NULL));
  return shacl_graph_write(h->selected, h->sink, NULL, NULL);
}

static void sweep_step(step_fn *chosen, shacl_engine engine, bool all_later_fail) {
  step = chosen;
  run_sweep((sweep){take_step, engine, .spares_preparation = true, .all_later_fail = all_later_fail});
}

/* Brings a node into a chain, takes a link out of it, and changes what a negation reads. */
static shacl_status edit_plan(handles *h, shacl_monitor *monitor, shacl_change **change) {
  const shacl_edit edits[] = {
      {SHACL_ADD, IRI("b"), IRI("p"), IRI("new")},   {SHACL_ADD, IRI("new"), IRI("p"), IRI("d")},
      {SHACL_ADD, IRI("d"), IRI("see"), IRI("new")}, {SHACL_ADD, IRI("new"), IRI("see"), IRI("d")},
      {SHACL_REMOVE, IRI("a"), IRI("p"), IRI("c")},  {SHACL_ADD, IRI("d"), IRI("free"), IRI("no")},
  };
  const shacl_apply_options options = {sizeof options, h->context};
  return shacl_monitor_apply(monitor, edits, sizeof edits / sizeof *edits, &options, change, &h->error);
}

static shacl_status load_plan(handles *h) {
  static const char text[] = PREFIXES
      ":a :p :b, :c ; :n 1 ; :of :axis ; :see :d . :b :p :c . :c :p :d . :d :within :a ; :see :b .\n"
      ":D sh:targetNode :axis ; sh:rule [ a sh:SPARQLRule, <urn:libshacl:DifferenceRule> ; sh:construct '"
      "  CONSTRUCT { ?from :wellBefore ?entailed } WHERE {"
      "    { ?from :p ?to FILTER NOT EXISTS { ?from :free :no } BIND (1 AS ?atLeast) }"
      "    UNION { ?to :n ?atLeast } UNION { ?to :within ?from BIND (3 AS ?atMost) }"
      "    UNION { ?from :see ?to BIND (?to AS ?ask) BIND (1 AS ?atLeast) } }' ] ,"
      "  [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { ?to :most ?most } WHERE { {"
      "    SELECT $this ?to (MAX(?n) AS ?most) { ?from :of $this ; :n ?n ; :p* ?to }"
      "    GROUP BY $this ?to } }' ] .\n"
      ":S sh:targetSubjectsOf :see ; sh:sparql [ sh:select 'SELECT $this { $this :see ?x . ?x :p+ $this }' ] "
      ".";
  shacl_graph_free(h->data);
  STEP(shacl_graph_new(&h->data));
  STEP(shacl_graph_load_memory(h->data, text, sizeof text - 1, NULL, NULL));
  shacl_shapes_free(h->shapes);
  return shacl_shapes_compile(h->data, NULL, &h->shapes, NULL);
}

static shacl_status take_step_in_plan(handles *h) {
  spare_allocations(true);
  assert_ok(load_plan(h));
  return take_step(h);
}

static shacl_status start_on_plan(handles *h) {
  const shacl_monitor_options options = {sizeof options, h->context};
  shacl_monitor *monitor = NULL;
  spare_allocations(true);
  assert_ok(load_plan(h));
  spare_allocations(false);
  STEP(shacl_monitor_new(h->shapes, h->data, &options, &monitor, &h->error));
  spare_allocations(true);
  assert_ok(shacl_monitor_report(monitor, &options, &h->report, NULL));
  shacl_monitor_free(monitor);
  return write_report(h, "text", 0);
}

static void test_kept_differences_and_ranks_survive_each_failed_allocation(void **state) {
  (void)state;
  step = edit_plan;
  run_sweep((sweep){start_on_plan, SHACL_ENGINE_NATIVE, .spares_preparation = true});
  run_sweep((sweep){take_step_in_plan, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static shacl_status remove_start_and_report(handles *h) {
  const shacl_monitor_options options = {sizeof options, h->context};
  const uint64_t size = shacl_graph_size(h->data);
  shacl_monitor *monitor = NULL;
  STEP(shacl_graph_copy(h->data, &h->inferred));
  shacl_status status = shacl_graph_remove(h->data, NULL, &IRI("list"), NULL, &h->error);
  assert_int_equal(shacl_graph_size(h->data), size - (status == SHACL_OK));
  if (status == SHACL_OK) status = shacl_monitor_new(h->shapes, h->data, &options, &monitor, &h->error);
  if (status == SHACL_OK) status = shacl_monitor_report(monitor, &options, &h->report, &h->error);
  shacl_monitor_free(monitor);
  STEP(status);
  return write_report(h, "text", 0);
}

static void test_removing_starting_and_reporting_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){remove_start_and_report, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_failed_change_leaves_the_monitor_as_it_was(void **state) {
  (void)state;
  sweep_step(edit, SHACL_ENGINE_NATIVE, false);
}

static void test_rolling_back_needs_no_memory(void **state) {
  (void)state;
  sweep_step(edit_in_vain, SHACL_ENGINE_NATIVE, true);
}

static void test_failed_change_through_rasqal_leaves_the_monitor_as_it_was(void **state) {
  (void)state;
  sweep_step(edit, SHACL_ENGINE_RASQAL, true);
}

static void test_failed_replacement_leaves_the_monitor_as_it_was(void **state) {
  (void)state;
  sweep_step(replace, SHACL_ENGINE_NATIVE, false);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_removing_starting_and_reporting_survive_each_failed_allocation),
      cmocka_unit_test(test_failed_change_leaves_the_monitor_as_it_was),
      cmocka_unit_test(test_kept_differences_and_ranks_survive_each_failed_allocation),
      cmocka_unit_test(test_rolling_back_needs_no_memory),
      cmocka_unit_test(test_failed_change_through_rasqal_leaves_the_monitor_as_it_was),
      cmocka_unit_test(test_failed_replacement_leaves_the_monitor_as_it_was),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
