/* The copies of JSON-LD contexts that a shacl_context knows, and its cache of processed ones. */
#include "io/support.h"

#include "io/jsonld/context/library.h"

#include <stdio.h>
#include <unistd.h>

#define URL "https://example.org/c"
#define NODE "{\"@id\": \"x:a\", \"@type\": \"T\", \"p\": {\"@id\": \"x:b\", \"q\": \"v\"}}"

static const char scoped[] =
    "{\"@context\": {\"T\": {\"@id\": \"x:T\", \"@context\": {\"p\": {\"@id\": \"x:p\", "
    "\"@context\": {\"q\": \"x:q\"}}}}}}";
static const char three_nodes[] = "{\"@context\": \"" URL "\", \"@graph\": [" NODE ", " NODE ", " NODE "]}";
static const char one_triple[] = "{\"@context\": \"" URL "\", \"@id\": \"x:a\", \"p\": \"v\"}";

static shacl_context *context_with(const char *copy) {
  shacl_context *context = NULL;
  assert_ok(shacl_context_new(&context));
  assert_ok(shacl_context_add_jsonld_memory(context, URL, copy, strlen(copy)));
  return context;
}

/* Returns the context if the graph is whole, as threads cannot assert. */
static void *load_often(void *context) {
  shacl_graph *graph = NULL;
  bool is_good = shacl_graph_new(&graph) == SHACL_OK;
  for (int i = 0; is_good && i < 50; ++i)
    is_good = load(graph, three_nodes, (shacl_load_options){.context = context}, NULL) == SHACL_OK;
  is_good = is_good && shacl_graph_size(graph) == 3;
  shacl_graph_free(graph);
  return is_good ? context : NULL;
}

static void test_each_context_is_processed_once_for_each_thread(void **state) {
  (void)state;
  shacl_context *context = context_with(scoped);
  pthread_t threads[4];
  for (size_t i = 0; i < COUNT_OF(threads); ++i)
    assert_int_equal(pthread_create(&threads[i], NULL, load_often, context), 0);
  for (size_t i = 0; i < COUNT_OF(threads); ++i) {
    void *result = NULL;
    assert_int_equal(pthread_join(threads[i], &result), 0);
    assert_non_null(result);
  }
  size_t caches = 0;
  uint64_t documents = 0;
  for (const context_cache *cache = context->jsonld->idle; cache; cache = cache->next, ++caches) {
    assert_int_equal(cache->files.count, 1);
    assert_int_equal(cache->derivations.count, 3);
    assert_in_range(atomic_load(&cache->heap.used), 1, 16 << 10);
    documents += cache->serial;
  }
  assert_in_range(caches, 1, COUNT_OF(threads));
  assert_int_equal(documents, 200);
  shacl_context_free(context);
}

static void assert_reads(const shacl_context *context, const char *expected) {
  shacl_graph *graph = graph_of("");
  assert_ok(load(graph, one_triple, (shacl_load_options){.context = context}, NULL));
  assert_written(graph, "ntriples", expected);
  shacl_graph_free(graph);
}

static void test_copy_that_changes_is_processed_again(void **state) {
  (void)state;
  char path[] = "/tmp/libshacl-context-XXXXXX";
  const int file = mkstemp(path);
  assert_that(file >= 0);
  shacl_context *context = context_with("{\"p\": \"x:0\"}");
  assert_reads(context, "<x:a> <x:0> \"v\" .\n");
  assert_ok(shacl_context_add_jsonld_file(context, URL, path));
  assert_that(dprintf(file, "{\"p\": \"x:1\"}") > 0);
  assert_reads(context, "<x:a> <x:1> \"v\" .\n");
  assert_int_equal(pwrite(file, "2", 1, strlen("{\"p\": \"x:")), 1);
  assert_reads(context, "<x:a> <x:2> \"v\" .\n");

  shacl_graph *graph = graph_of("");
  assert_int_equal(close(file) | unlink(path), 0);
  assert_int_equal(load(graph, one_triple, (shacl_load_options){.context = context}, NULL), SHACL_IO_ERROR);
  shacl_context_clear_jsonld(context);
  assert_int_equal(load(graph, one_triple, (shacl_load_options){.context = context}, NULL),
                   SHACL_UNSUPPORTED);
  assert_int_equal(load(graph, one_triple, (shacl_load_options){0}, NULL), SHACL_UNSUPPORTED);
  shacl_graph_free(graph);
  shacl_context_free(context);
}

static void test_null_arguments_are_refused(void **state) {
  (void)state;
  shacl_context *context = context_with("{}");
  assert_int_equal(shacl_context_add_jsonld_file(context, URL, NULL), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_context_add_jsonld_memory(context, URL, NULL, 1), SHACL_BAD_ARGUMENT);
  assert_int_equal(shacl_context_add_jsonld_path(NULL, "."), SHACL_BAD_ARGUMENT);
  shacl_context_clear_jsonld(NULL);
  shacl_context_free(context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_each_context_is_processed_once_for_each_thread),
      cmocka_unit_test(test_copy_that_changes_is_processed_again),
      cmocka_unit_test(test_null_arguments_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
