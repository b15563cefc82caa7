/* Comparing with a baseline, and reading and answering a patch, survive each failed allocation. */
#include "sweep.h"

#include <stdlib.h>
#include <unistd.h>

#define SHAPES                                                                                               \
  PREFIXES ":S sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:class :A, :B ; sh:node :N ], "         \
           "[ sh:path :q ; sh:minCount 1 ] . :N sh:property [ sh:path :r ; sh:minCount 1 ] . "               \
           ":R sh:targetSubjectsOf :q ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate :s ; " \
           "sh:object 1 ] . "

static char path[] = "/tmp/libshacl-test-XXXXXX";

/* Made once, since other sweeps cover that. */
static struct {
  shacl_graph *graph;
  shacl_report *earlier, *later;
  shacl_change *change;
  FILE *patch;
} given;

static shacl_status compare_and_write(handles *h, const shacl_baseline *baseline) {
  shacl_comparison *comparison = NULL;
  STEP(shacl_baseline_compare(baseline, given.later, NULL, &comparison, &h->error));
  assert_int_equal(shacl_comparison_new_count(comparison), 3);
  assert_int_equal(shacl_comparison_fixed_count(comparison), 4);
  assert_false(shacl_comparison_is_new(comparison, 0) || shacl_comparison_is_new(comparison, 7));
  assert_true(shacl_comparison_is_new(comparison, 6));
  const shacl_status status = shacl_comparison_write(comparison, h->sink, NULL, &h->error);
  shacl_comparison_free(comparison);
  return status;
}

static shacl_status compare_with(handles *h, const shacl_report *report) {
  shacl_baseline *baseline = NULL;
  STEP(report ? shacl_baseline_of_report(report, NULL, &baseline, &h->error)
              : shacl_baseline_load_file(path, NULL, &baseline, &h->error));
  const shacl_status status = compare_and_write(h, baseline);
  shacl_baseline_free(baseline);
  return status;
}

static shacl_status read_bad_and_good(handles *h, shacl_patch *patch) {
  shacl_transaction read;
  const shacl_status first = shacl_patch_read(patch, &read, &h->error);
  assert_int_not_equal(first, SHACL_OK);
  if (first != SHACL_BAD_RDF) return first;
  shacl_error_free(h->error);
  STEP(shacl_patch_read(patch, &read, &h->error));
  assert_int_equal(read.edit_count, 3);
  return SHACL_OK;
}

static shacl_status read_patch(handles *h) {
  const shacl_patch_options options = {sizeof options, h->context, "patch", given.graph};
  shacl_patch *patch = NULL;
  assert_int_equal(lseek(fileno(given.patch), 0, SEEK_SET), 0);
  STEP(shacl_patch_new(fileno(given.patch), &options, &patch, &h->error));
  const shacl_status status = read_bad_and_good(h, patch);
  shacl_patch_free(patch);
  return status;
}

static shacl_report *validate_text(const char *text) {
  shacl_shapes *shapes = NULL;
  shacl_report *report = NULL;
  shacl_graph_free(given.graph);
  assert_ok(shacl_graph_new(&given.graph));
  assert_ok(shacl_graph_load_memory(given.graph, text, strlen(text), NULL, NULL));
  assert_ok(shacl_shapes_compile(given.graph, NULL, &shapes, NULL));
  assert_ok(shacl_validate(shapes, given.graph, NULL, &report, NULL));
  shacl_shapes_free(shapes);
  return report;
}

static void make_change(void) {
  const shacl_term node = {SHACL_IRI, "urn:x:d"};
  const shacl_edit edits[] = {{SHACL_ADD, node, {SHACL_IRI, "urn:x:p"}, node},
                              {SHACL_ADD, node, {SHACL_IRI, "urn:x:q"}, node}};
  shacl_shapes *shapes = NULL;
  shacl_monitor *monitor = NULL;
  assert_ok(shacl_shapes_compile(given.graph, NULL, &shapes, NULL));
  assert_ok(shacl_monitor_new(shapes, given.graph, NULL, &monitor, NULL));
  assert_ok(shacl_monitor_apply(monitor, edits, 2, NULL, &given.change, NULL));
  shacl_monitor_free(monitor);
  shacl_shapes_free(shapes);
}

static void make_given(void) {
  const shacl_write_options json = {sizeof json, .format = "json"};
  const int descriptor = mkstemp(path);
  shacl_sink *sink = NULL;
  spare_allocations(true);
  given.earlier = validate_text(SHAPES ":a :p [ :name 'A' ] . :b :p :a .");
  given.later = validate_text(SHAPES ":a :p [ :name 'B' ] . :c :p :a ; :q 1 .");
  make_change();
  assert_ok(shacl_sink_new_descriptor(descriptor, path, &sink));
  assert_ok(shacl_report_write(given.earlier, sink, &json, NULL));
  shacl_sink_free(sink);
  assert_int_equal(close(descriptor), 0);
  assert_non_null(given.patch = tmpfile());
  (void)fputs("TX . PA e <urn:e:> . ? . TC .\nH id 'x' .\nTX .\nPA x <urn:x:> .\nA <_:b> x:q 'v'@en :g .\n"
              "A :c :p <<( :a :p '1'^^x:t )>> .\nD :b :p :a .\nTC .\n",
              given.patch);
  assert_int_equal(fflush(given.patch), 0);
}

static shacl_status do_all(handles *h) {
  STEP(compare_with(h, given.earlier));
  STEP(compare_with(h, NULL));
  STEP(read_patch(h));
  return shacl_patch_write_answer(&(shacl_patch_answer){2, false, given.change}, h->sink, NULL, &h->error);
}

static void test_baselines_and_patches_survive_each_failed_allocation(void **state) {
  (void)state;
  make_given();
  run_sweep((sweep){do_all, .spares_preparation = true});
  run_sweep((sweep){do_all, .spares_preparation = true, .all_later_fail = true});
  shacl_graph_free(given.graph);
  shacl_report_free(given.earlier);
  shacl_report_free(given.later);
  shacl_change_free(given.change);
  assert_int_equal(fclose(given.patch), 0);
  assert_int_equal(unlink(path), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_baselines_and_patches_survive_each_failed_allocation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
