/* The linker sends the library's calls of the C allocator, and of the arenas on top of that, through the
 * wrappers here. */
#include "sweep.h"

static struct {
  size_t made, failing;
  bool all_later_fail, injected, are_spared;
  long live;
  long kept; /* after the first clean run: what holds the worlds of Raptor and Rasqal for the next */
} allocations;

void spare_allocations(bool spares) {
  allocations.are_spared = spares;
}

static bool fails(void) {
  if (allocations.are_spared) return false;
  const size_t number = allocations.made++;
  const bool fail =
      number == allocations.failing || (allocations.all_later_fail && number > allocations.failing);
  allocations.injected |= fail;
  return fail;
}

static void *counted(void *block) {
  allocations.live += block != NULL;
  return block;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names */
#define WRAPPER(type, name, ...)                                                                             \
  type __real_##name(__VA_ARGS__);                                                                           \
  type __wrap_##name(__VA_ARGS__);                                                                           \
  type __wrap_##name(__VA_ARGS__)

WRAPPER(void *, malloc, size_t size) {
  return fails() ? NULL : counted(__real_malloc(size));
}

WRAPPER(void *, calloc, size_t count, size_t size) {
  return fails() ? NULL : counted(__real_calloc(count, size));
}

WRAPPER(void *, realloc, void *block, size_t size) {
  return fails() ? NULL : block ? __real_realloc(block, size) : counted(__real_realloc(block, size));
}

WRAPPER(void, free, void *block) {
  allocations.live -= block != NULL;
  __real_free(block);
}

WRAPPER(void *, arena_alloc, void *arena, size_t count, size_t size) {
  return fails() ? NULL : __real_arena_alloc(arena, count, size);
}

WRAPPER(void *, arena_copy, void *arena, const void *items, size_t count, size_t size) {
  return fails() ? NULL : __real_arena_copy(arena, items, count, size);
}

WRAPPER(char *, arena_text, void *arena, const char *bytes, size_t length) {
  return fails() ? NULL : __real_arena_text(arena, bytes, length);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static const char shapes_text[] = PREFIXES
    ":Rules sh:targetSubjectsOf :p ; sh:rule\n"
    "  [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this :p ?z } { $this :p ?y . ?y :p ?z }' ;\n"
    "    <urn:libshacl:sentence> '{$this} leads to {?y}' ; <urn:libshacl:timeline> '$this < start(?y)' ] ,\n"
    "  [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate :size ; sh:object [ :twice ([ sh:path :n ]) ] "
    ";\n"
    "    sh:condition [ sh:path :n ; sh:minCount 1 ] ] ,\n"
    "  [ a sh:SPARQLRule ; sh:order 1 ; sh:construct '''CONSTRUCT { $this :note [ :count ?c ] } {\n"
    "    { SELECT $this (COUNT(?x) AS ?c) { $this :n ?x } GROUP BY $this } FILTER NOT EXISTS { $this :q 1 } "
    "}''' ] .\n"
    ":note a <urn:libshacl:Helper> . :p <urn:libshacl:nodeName> 'the next of {?subject}' .\n"
    ":twice a sh:SPARQLFunction ; sh:parameter [ sh:path :x ] ; sh:select 'SELECT ($x * 2 AS ?r) {}' .\n"
    ":Checks sh:targetClass :C ; sh:or ([ sh:class :D ] [ sh:path [ sh:zeroOrMorePath :p ] ; sh:maxCount 1 "
    "]) ;\n"
    "  sh:property [ sh:path :size ; sh:pattern '^1' ; sh:in (1 2) ] ;\n"
    "  sh:sparql [ sh:message 'via {?y}' ; sh:select '''SELECT DISTINCT $this ?y { $this :p $this ; :p+ ?y "
    ".\n"
    "    { ?y :n ?m } UNION { ?y :q ?m } OPTIONAL { ?y :r ?r } FILTER(?m = 3.0) } ORDER BY ?y''' ] .\n";

static const char data_text[] = PREFIXES ":a a :C ; :p :b ; :n 3 . :b :p [ :p :a ; :list (1 'x'@en) ] .";

static void ignore_warning(void *user, const shacl_error *warning) {
  (void)user;
  (void)warning;
}

static shacl_status prepare(handles *h, shacl_engine engine) {
  STEP(shacl_context_new(&h->context));
  STEP(shacl_context_set_engine(h->context, engine));
  shacl_context_on_warning(h->context, ignore_warning, NULL);
  STEP(shacl_stats_new(SHACL_STATS_PLANS, &h->stats));
  shacl_context_set_stats(h->context, h->stats);
  STEP(shacl_sink_new_memory(&h->sink));
  STEP(shacl_graph_new(&h->graph));
  STEP(shacl_graph_new(&h->data));
  STEP(shacl_graph_load_memory(h->graph, shapes_text, sizeof shapes_text - 1, NULL, &h->error));
  STEP(shacl_graph_load_memory(h->data, data_text, sizeof data_text - 1, NULL, &h->error));
  return shacl_shapes_compile(h->graph, &(shacl_compile_options){sizeof(shacl_compile_options), h->context},
                              &h->shapes, &h->error);
}

static void release(const handles *h) {
  shacl_graph_free(h->selected);
  shacl_report_free(h->combined);
  shacl_graph_free(h->graph);
  shacl_graph_free(h->data);
  shacl_shapes_free(h->shapes);
  shacl_report_free(h->report);
  shacl_graph_free(h->inferred);
  shacl_answer_free(h->answer);
  shacl_explanation_free(h->explanation);
  shacl_sink_free(h->sink);
  shacl_error_free(h->error);
  shacl_stats_free(h->stats);
  shacl_context_free(h->context);
}

shacl_status write_report(handles *h, const char *format, uint64_t flags) {
  return shacl_report_write(h->report, h->sink,
                            &(shacl_write_options){sizeof(shacl_write_options), NULL, format, flags},
                            &h->error);
}

shacl_status compile_text(handles *h, const char *text, uint64_t flags) {
  const shacl_compile_options options = {sizeof options, h->context, .flags = flags};
  shacl_shapes_free(h->shapes);
  h->shapes = NULL;
  STEP(shacl_graph_new(&h->selected));
  STEP(shacl_graph_load_memory(h->selected, text, strlen(text), NULL, &h->error));
  return shacl_shapes_compile(h->selected, &options, &h->shapes, &h->error);
}

shacl_status compile_text_unharmed(handles *h, const char *text) {
  spare_allocations(true);
  const shacl_status status = compile_text(h, text, 0);
  spare_allocations(false);
  return status;
}

shacl_status explain_text(handles *h, const char *text) {
  const shacl_validate_options options = {sizeof options, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  STEP(compile_text(h, text, 0));
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static shacl_status attempt(const sweep *sweep, size_t failing, char *output, size_t capacity) {
  handles h = {0};
  allocations.made = 0;
  allocations.injected = allocations.are_spared = false;
  allocations.all_later_fail = sweep->all_later_fail;
  allocations.failing = sweep->spares_preparation ? SIZE_MAX : failing;
  shacl_status status = prepare(&h, sweep->engine);
  if (sweep->spares_preparation && failing != SIZE_MAX) allocations.failing = allocations.made + failing;
  if (status == SHACL_OK) status = sweep->work(&h);
  if (status != SHACL_OK && status != SHACL_NO_MEMORY)
    fail_msg("allocation %zu: %s", failing, shacl_error_text(h.error));
  size_t length = 0;
  if (status == SHACL_OK && shacl_sink_text(h.sink, &length)) {
    assert_that(length < capacity);
    memcpy(output, shacl_sink_text(h.sink, NULL), length + 1);
  }
  release(&h);
  if (failing == SIZE_MAX) allocations.kept = allocations.live;
  if (allocations.live > allocations.kept) fail_msg("allocation %zu leaked", failing);
  return status;
}

/* A failure may pass unnoticed only where it changes no byte of the output, as that of a cache does. */
void run_sweep(sweep sweep) {
  static char expected[1 << 15], output[sizeof expected];
  assert_ok(attempt(&sweep, SIZE_MAX, expected, sizeof expected));
  assert_non_null(strstr(expected, "Violation"));
  size_t failing = 0;
  for (bool injected = true; injected; failing += sampling_stride()) {
    const shacl_status status = attempt(&sweep, failing, output, sizeof output);
    injected = allocations.injected;
    assert_true(injected || status == SHACL_OK);
    if (status == SHACL_OK && strcmp(output, expected) != 0)
      fail_msg("allocation %zu changed the output to:\n%s", failing, output);
  }
  assert_true(failing > 500);
}
