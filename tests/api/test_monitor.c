/* The monitor and removal, through the public API. tests/monitor compares it with fresh runs. */
#include "support/check.h"

#include <shacl/shacl.h>

#include <stdio.h>
#include <string.h>

#define PREFIXES "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n"
#define INTEGER "http://www.w3.org/2001/XMLSchema#integer"
#define IRI(name) ((shacl_term){.kind = SHACL_IRI, .text = "urn:x:" name})
#define NUMBER(digits) ((shacl_term){.kind = SHACL_LITERAL, .text = (digits), .datatype = INTEGER})
#define LINK(kind, from, to) ((shacl_edit){kind, IRI(from), IRI("p"), IRI(to)})

/* :p is transitive, and must have no cycle. A node with :n counts up without end. */
static const char shapes_text[] = PREFIXES
    ":Links sh:targetSubjectsOf :p ; sh:sparql [ sh:select 'SELECT $this { $this :p $this }' ] ;\n"
    "  sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :p ?z } { $this :p ?y . ?y :p ?z }' ] .\n"
    ":Counts sh:targetSubjectsOf :n ; sh:rule [ a sh:SPARQLRule ;\n"
    "  sh:construct 'CONSTRUCT { $this :n ?m } { $this :n ?n BIND (?n + 1 AS ?m) }' ] .\n"
    ":Ages sh:targetSubjectsOf :age ; sh:path :age ; sh:maxInclusive 150 ;\n"
    "  sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :birth [] } {}' ] .\n";

typedef struct {
  shacl_graph *data;
  shacl_shapes *shapes;
  shacl_context *context;
  shacl_monitor *monitor;
} fixture;

static shacl_graph *load(const char *text) {
  shacl_graph *graph = NULL;
  assert_ok(shacl_graph_new(&graph));
  assert_ok(shacl_graph_load_memory(graph, text, strlen(text), NULL, NULL));
  return graph;
}

static int set_up(void **state) {
  static fixture f;
  shacl_graph *graph = load(shapes_text);
  f.data = load(PREFIXES ":a :p :b . :b :p :c . :old :age 200 .");
  assert_ok(shacl_shapes_compile(graph, NULL, &f.shapes, NULL));
  assert_ok(shacl_context_new(&f.context));
  assert_ok(shacl_monitor_new(f.shapes, f.data, NULL, &f.monitor, NULL));
  shacl_graph_free(graph);
  *state = &f;
  return 0;
}

static int tear_down(void **state) {
  fixture *f = *state;
  shacl_graph_free(f->data);
  shacl_shapes_free(f->shapes);
  shacl_context_free(f->context);
  shacl_monitor_free(f->monitor);
  *f = (fixture){0};
  return 0;
}

static shacl_change *apply(fixture *f, shacl_edit edit, uint64_t flags) {
  const shacl_apply_options options = {sizeof options, .flags = flags};
  shacl_change *change = NULL;
  assert_ok(shacl_monitor_apply(f->monitor, &edit, 1, &options, &change, NULL));
  return change;
}

static void assert_state(fixture *f, size_t results, uint64_t triples, uint64_t inferred) {
  shacl_report *report = NULL;
  shacl_graph *graph = NULL;
  assert_ok(shacl_monitor_report(f->monitor, NULL, &report, NULL));
  assert_ok(shacl_report_validated_graph(report, &graph));
  assert_int_equal(shacl_report_result_count(report), results);
  assert_int_equal(shacl_monitor_conforms(f->monitor), results == 0);
  assert_int_equal(shacl_graph_size(graph), triples);
  assert_int_equal(shacl_graph_inferred_size(graph), inferred);
  shacl_graph_free(graph);
  shacl_report_free(report);
}

/* A dry run then shows that it still works. */
static void assert_as_it_was(fixture *f) {
  assert_state(f, 1, 5, 2);
  shacl_change *change = apply(f, LINK(SHACL_ADD, "c", "a"), SHACL_APPLY_DRY_RUN);
  assert_false(shacl_change_applied(change));
  assert_int_equal(shacl_report_result_count(shacl_change_added(change)), 3);
  assert_int_equal(shacl_graph_size(shacl_change_inferred_added(change)), 5);
  shacl_change_free(change);
  assert_state(f, 1, 5, 2);
}

/* Tries `last` after two edits that would succeed. */
static void assert_fails(fixture *f, shacl_edit last, uint64_t flags, shacl_status status) {
  const shacl_edit edits[] = {LINK(SHACL_REMOVE, "a", "b"), LINK(SHACL_ADD, "c", "d"), last};
  const shacl_apply_options options = {sizeof options, f->context, flags};
  shacl_change *change = NULL;
  shacl_error *error = NULL;
  assert_int_equal(shacl_monitor_apply(f->monitor, edits, 3, &options, &change, &error), status);
  assert_null(change);
  assert_int_equal(shacl_error_status(error), status);
  shacl_error_free(error);
  assert_as_it_was(f);
}

static void test_edits_are_made_in_order_and_leave_the_given_graph_alone(void **state) {
  fixture *f = *state;
  const shacl_edit edits[] = {LINK(SHACL_ADD, "c", "a"),    LINK(SHACL_REMOVE, "c", "a"),
                              LINK(SHACL_REMOVE, "a", "b"), LINK(SHACL_ADD, "a", "b"),
                              LINK(SHACL_REMOVE, "a", "c"), LINK(SHACL_ADD, "b", "c")};
  assert_ok(shacl_monitor_apply(f->monitor, edits, sizeof edits / sizeof *edits, NULL, NULL, NULL));
  assert_ok(shacl_monitor_apply(f->monitor, NULL, 0, NULL, NULL, NULL));
  assert_as_it_was(f);
  assert_ok(shacl_monitor_apply(f->monitor, edits, 3, NULL, NULL, NULL));
  assert_state(f, 1, 3, 1);
  assert_int_equal(shacl_graph_size(f->data), 3);
}

static void test_guard_refuses_a_new_violation_but_not_an_old_one(void **state) {
  fixture *f = *state;
  shacl_change *refused = apply(f, LINK(SHACL_ADD, "c", "a"), SHACL_APPLY_NO_NEW_VIOLATIONS);
  assert_false(shacl_change_applied(refused));
  assert_false(shacl_report_conforms(shacl_change_added(refused)));
  assert_as_it_was(f);
  shacl_change *taken = apply(f, LINK(SHACL_ADD, "c", "d"), SHACL_APPLY_NO_NEW_VIOLATIONS);
  assert_true(shacl_change_applied(taken));
  assert_false(shacl_change_conforms(taken));
  assert_state(f, 1, 8, 4);
  shacl_change_free(refused);
  shacl_change_free(taken);
}

static void test_bad_edit_leaves_it_as_it_was(void **state) {
  const shacl_edit bad[] = {
      {SHACL_ADD, NUMBER("1"), IRI("p"), IRI("a")},
      {SHACL_ADD, IRI("a"), {SHACL_BLANK, "p"}, IRI("a")},
      {SHACL_ADD, IRI("a"), IRI("p")},
      {SHACL_REMOVE, IRI("a"), IRI("p")},
      {SHACL_ADD, IRI("a"), IRI("p"), {SHACL_IRI}},
      {SHACL_ADD, IRI("a"), IRI("p"), {SHACL_IRI, "relative"}},
      {SHACL_ADD, IRI("a"), IRI("p"), {SHACL_LITERAL, "\xff"}},
      {SHACL_ADD, IRI("a"), IRI("p"), {SHACL_TRIPLE, "<<( <urn:x:a> )>>"}},
      {SHACL_ADD, IRI("a"), IRI("p"), IRI("a"), NUMBER("1")},
      {(shacl_edit_kind)9, IRI("a"), IRI("p"), IRI("a")},
  };
  for (size_t i = 0; i < sizeof bad / sizeof *bad; ++i) assert_fails(*state, bad[i], 0, SHACL_BAD_ARGUMENT);
  assert_fails(*state, LINK(SHACL_ADD, "d", "e"), 1U << 20, SHACL_BAD_ARGUMENT);
}

static void test_missing_arguments_are_refused(void **state) {
  fixture *f = *state;
  shacl_monitor *other = NULL;
  shacl_report *report = NULL;
  assert_int_equal(shacl_monitor_new(NULL, f->data, NULL, &other, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_new(f->shapes, NULL, NULL, &other, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_new(f->shapes, f->data, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_apply(NULL, NULL, 0, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_apply(f->monitor, NULL, 1, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_replace(f->monitor, NULL, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_report(NULL, NULL, &report, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_monitor_report(f->monitor, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_graph_remove(NULL, NULL, NULL, NULL, NULL), SHACL_BAD_ARGUMENT);
  assert_false(shacl_monitor_conforms(NULL) || shacl_change_conforms(NULL) || shacl_change_applied(NULL));
  shacl_monitor_free(NULL);
  shacl_change_free(NULL);
  assert_as_it_was(f);
}

static void test_each_limit_leaves_it_as_it_was(void **state) {
  fixture *f = *state;
  const struct {
    shacl_limit limit;
    uint64_t value;
  } limits[] = {{SHACL_MAX_TRIPLES, 50},
                {SHACL_MAX_PASSES, 20},
                {SHACL_MAX_INVENTING_PASSES, 20},
                {SHACL_MAX_MEMORY, 1},
                {SHACL_MAX_MILLISECONDS, 20}};
  for (size_t i = 0; i < sizeof limits / sizeof *limits; ++i) {
    assert_ok(shacl_context_set_limit(f->context, SHACL_MAX_INVENTING_PASSES, SHACL_UNLIMITED));
    assert_ok(shacl_context_set_limit(f->context, limits[i].limit, limits[i].value));
    assert_fails(f, (shacl_edit){SHACL_ADD, IRI("a"), IRI("n"), NUMBER("0")}, 0, SHACL_LIMIT);
    assert_ok(shacl_context_set_limit(f->context, limits[i].limit, 0));
  }
}

static void cancel(void *context, const char *phase, uint64_t done, uint64_t total) {
  (void)phase;
  (void)done;
  (void)total;
  shacl_context_cancel(context);
}

static void test_cancelling_during_or_before_a_change_leaves_it_as_it_was(void **state) {
  fixture *f = *state;
  assert_ok(shacl_context_set_limit(f->context, SHACL_MAX_INVENTING_PASSES, SHACL_UNLIMITED));
  shacl_context_on_progress(f->context, cancel, f->context);
  assert_fails(f, (shacl_edit){SHACL_ADD, IRI("a"), IRI("n"), NUMBER("0")}, 0, SHACL_CANCELLED);
  assert_fails(f, LINK(SHACL_ADD, "d", "e"), 0, SHACL_CANCELLED);
}

static bool is_about_d(void *found, const shacl_term *subject, const shacl_term *predicate,
                       const shacl_term *object) {
  (void)predicate;
  *(int *)found += strcmp(subject->text, "urn:x:d") == 0 && strcmp(object->text, "urn:x:c") == 0;
  return true;
}

static void test_changes_and_reports_outlive_later_edits_and_the_monitor(void **state) {
  fixture *f = *state;
  shacl_report *report = NULL;
  shacl_change *aged = apply(f, (shacl_edit){SHACL_ADD, IRI("new"), IRI("age"), NUMBER("999")}, 0);
  shacl_change *tried = apply(f, LINK(SHACL_ADD, "d", "b"), SHACL_APPLY_DRY_RUN);
  shacl_change_free(apply(f, (shacl_edit){SHACL_REMOVE, IRI("old"), IRI("age"), NUMBER("200")}, 0));
  assert_ok(shacl_monitor_report(f->monitor, NULL, &report, NULL));
  shacl_change *mended = apply(f, (shacl_edit){SHACL_REMOVE, IRI("new"), IRI("age"), NUMBER("999")}, 0);
  shacl_change_free(apply(f, (shacl_edit){SHACL_ADD, IRI("other"), IRI("age"), NUMBER("888")}, 0));
  tear_down(state);

  const shacl_result *results[] = {shacl_report_result(shacl_change_added(aged), 0),
                                   shacl_report_result(shacl_change_removed(mended), 0),
                                   shacl_report_result(report, 0)};
  for (size_t i = 0; i < sizeof results / sizeof *results; ++i) {
    assert_string_equal(shacl_result_focus_node(results[i]).text, "urn:x:new");
    assert_non_null(strstr(shacl_result_message(results[i], 0).text, "999"));
  }
  int found = 0;
  assert_ok(
      shacl_graph_match(shacl_change_inferred_added(tried), NULL, NULL, NULL, 0, is_about_d, &found, NULL));
  assert_int_equal(found, 1);
  shacl_change_free(aged);
  shacl_change_free(tried);
  shacl_change_free(mended);
  shacl_report_free(report);
}

/* Each round makes a violation, inferred triples and a blank node. Returns the most that the monitor held. */
static size_t churn(fixture *f, unsigned first, unsigned end, bool has_new_terms, uint64_t flags) {
  const shacl_apply_options options = {sizeof options, .flags = flags};
  size_t most = 0;
  for (unsigned round = first; round < end; ++round) {
    char iri[32], digits[16];
    (void)snprintf(iri, sizeof iri, "urn:x:n%u", has_new_terms ? round : 0);
    (void)snprintf(digits, sizeof digits, "%u", 1000 + (has_new_terms ? round : 0));
    const shacl_term node = {SHACL_IRI, iri};
    shacl_edit edits[] = {{SHACL_ADD, node, IRI("age"), NUMBER(digits)},
                          {SHACL_ADD, IRI("c"), IRI("p"), node}};
    assert_ok(shacl_monitor_apply(f->monitor, edits, 2, &options, NULL, NULL));
    edits[0].kind = edits[1].kind = SHACL_REMOVE;
    assert_ok(shacl_monitor_apply(f->monitor, edits, 2, NULL, NULL, NULL));
    if (shacl_monitor_memory(f->monitor) > most) most = shacl_monitor_memory(f->monitor);
  }
  return most;
}

/* Waste may gather for a while before it is cleared, so the peaks are compared. */
static void assert_churn_does_not_grow(fixture *f, bool has_new_terms, uint64_t flags) {
  const unsigned rounds = getenv("SHACL_THOROUGH") ? 50000 : 2500;
  const size_t early = churn(f, 0, rounds, has_new_terms, flags);
  assert_in_range(churn(f, rounds, 4 * rounds, has_new_terms, flags), 1, early + early / 20);
  assert_as_it_was(f);
}

static void test_edits_that_cancel_out_do_not_grow_it(void **state) {
  assert_churn_does_not_grow(*state, false, 0);
}

static void test_ever_new_terms_do_not_grow_it(void **state) {
  assert_churn_does_not_grow(*state, true, 0);
}

static void test_refused_changes_do_not_grow_it(void **state) {
  assert_churn_does_not_grow(*state, true, SHACL_APPLY_NO_NEW_VIOLATIONS);
}

static void test_removal_takes_what_matches_and_spares_copies_and_reports(void **state) {
  fixture *f = *state;
  shacl_graph *copy = NULL;
  shacl_report *before = NULL, *after = NULL;
  assert_ok(shacl_graph_copy(f->data, &copy));
  assert_ok(shacl_validate(f->shapes, f->data, NULL, &before, NULL));
  assert_ok(shacl_graph_remove(f->data, &IRI("absent"), NULL, NULL, NULL));
  assert_ok(shacl_graph_remove(f->data, &IRI("old"), &IRI("age"), &NUMBER("0200"), NULL));
  assert_int_equal(shacl_graph_size(f->data), 3);
  assert_ok(shacl_graph_remove(f->data, NULL, NULL, &NUMBER("200"), NULL));
  assert_ok(shacl_validate(f->shapes, f->data, NULL, &after, NULL));
  assert_true(shacl_report_conforms(after));
  assert_ok(shacl_graph_remove(f->data, NULL, NULL, NULL, NULL));
  assert_int_equal(shacl_graph_size(f->data), 0);
  assert_ok(shacl_graph_add(f->data, &IRI("a"), &IRI("p"), &IRI("b"), NULL));
  assert_int_equal(shacl_graph_size(f->data), 1);

  assert_int_equal(shacl_graph_size(copy), 3);
  assert_string_equal(shacl_result_value(shacl_report_result(before, 0)).text, "200");
  assert_as_it_was(f);
  shacl_report_free(before);
  shacl_report_free(after);
  shacl_graph_free(copy);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(test_edits_are_made_in_order_and_leave_the_given_graph_alone),
      TEST(test_guard_refuses_a_new_violation_but_not_an_old_one),
      TEST(test_bad_edit_leaves_it_as_it_was),
      TEST(test_missing_arguments_are_refused),
      TEST(test_each_limit_leaves_it_as_it_was),
      TEST(test_cancelling_during_or_before_a_change_leaves_it_as_it_was),
      TEST(test_changes_and_reports_outlive_later_edits_and_the_monitor),
      TEST(test_edits_that_cancel_out_do_not_grow_it),
      TEST(test_ever_new_terms_do_not_grow_it),
      TEST(test_refused_changes_do_not_grow_it),
      TEST(test_removal_takes_what_matches_and_spares_copies_and_reports),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
