/* RDF Patch. A pipe and a file must give the same transactions, of edits that a graph takes. */
#include "fuzz.h"

#include <unistd.h>

const char fuzz_words[] =
    "H TX TC TA PA PD A D . TX. TC. id ex \"ex\" ex: ex:a <urn:a> <_:b> _:b a 'a' \"\"\" @en "
    "@ar--rtl ^^ 1 1.5 true <<( )>> << # \\u0041 \n ";

enum { PIPE_ROOM = 4096 };

static void add_edits(shacl_graph *graph, shacl_transaction transaction) {
  REQUIRE(transaction.kind == SHACL_PATCH_COMMIT || transaction.edit_count == 0);
  for (size_t i = 0; i < transaction.edit_count; ++i) {
    const shacl_edit *edit = &transaction.edits[i];
    REQUIRE(shacl_graph_add(graph, &edit->subject, &edit->predicate, &edit->object, NULL) == SHACL_OK);
  }
}

/* Returns a checksum of what was read. */
static uint64_t read_all(int descriptor, size_t length) {
  shacl_context *context = fuzz_context(SHACL_ENGINE_NATIVE);
  const shacl_patch_options options = {sizeof options, context, "input", fuzz_data()};
  shacl_patch *patch = NULL;
  shacl_graph *graph = NULL;
  REQUIRE(shacl_graph_new(&graph) == SHACL_OK);
  REQUIRE(shacl_patch_new(descriptor, &options, &patch, NULL) == SHACL_OK);
  uint64_t sum = 1;
  for (size_t count = 0;; ++count) {
    shacl_transaction transaction;
    shacl_error *error = NULL;
    REQUIRE(count <= length);
    const shacl_status status = shacl_patch_read(patch, &transaction, &error);
    sum = sum * 31 + transaction.kind + transaction.edit_count + (error ? shacl_error_line(error) : 0);
    if (succeeded(status, &error) && transaction.kind == SHACL_PATCH_END) break;
    add_edits(graph, transaction);
  }
  shacl_patch_free(patch);
  shacl_graph_free(graph);
  shacl_context_free(context);
  return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  int ends[2];
  FILE *file = tmpfile();
  if (length > PIPE_ROOM) length = PIPE_ROOM;
  REQUIRE(file && pipe(ends) == 0);
  REQUIRE(write(ends[1], bytes, length) == (ssize_t)length && close(ends[1]) == 0);
  REQUIRE(pwrite(fileno(file), bytes, length, 0) == (ssize_t)length);
  const uint64_t from_pipe = read_all(ends[0], length);
  const uint64_t from_file = read_all(fileno(file), length);
  /* Only a file is unpacked and decoded. */
  const span input = {(const char *)bytes, length};
  const bool is_plain =
      span_starts_with(input, span_of("TX .\n")) && is_utf8(input) && !memchr(bytes, 0, length);
  REQUIRE(!is_plain || from_pipe == from_file);
  REQUIRE(close(ends[0]) == 0 && fclose(file) == 0);
  return 0;
}
