/* What shacl_term, whose layout is fixed, cannot show of the terms of RDF 1.2. A term that we hand out is one
 * block with its texts, outside every heap. */
#include "api/call.h"
#include "io/load/term_check.h"
#include "rdf/triple_term.h"

#include <stdlib.h>

static language_parts language_of(const shacl_term *literal) {
  const bool has_one = literal && literal->kind == SHACL_LITERAL && literal->language;
  return split_language(span_of(has_one ? literal->language : ""));
}

const char *shacl_term_direction(const shacl_term *literal) {
  const span direction = language_of(literal).direction;
  return direction.length > 0 ? direction.bytes : NULL;
}

size_t shacl_term_language_length(const shacl_term *literal) {
  return language_of(literal).tag.length;
}

static shacl_status keep_triple_term(task *task, const text *spelled, shacl_term **out) {
  TRY(text_status(spelled));
  if (triple_term_depth(text_span(spelled)) > MAX_TRIPLE_TERM_DEPTH)
    return task_fail(task, SHACL_LIMIT, TOO_DEEP_TRIPLE_TERM);
  shacl_term *made = malloc(sizeof *made + spelled->length + 1);
  if (!made) return SHACL_NO_MEMORY;
  *made = (shacl_term){SHACL_TRIPLE, memcpy(made + 1, spelled->bytes, spelled->length + 1), spelled->length};
  *out = made;
  return SHACL_OK;
}

static shacl_status new_triple(task *task, const shacl_term *subject, const shacl_term *predicate,
                               const shacl_term *object, shacl_term **out) {
  REQUIRE(task, out);
  *out = NULL;
  REQUIRE(task, subject);
  REQUIRE(task, predicate);
  REQUIRE(task, object);
  TRY(check_triple(task, subject, predicate, object, SHACL_BAD_ARGUMENT));
  text spelled = {.heap = task->heap};
  triple_term_spell(&spelled, (shacl_term[]){*subject, *predicate, *object});
  const shacl_status status = keep_triple_term(task, &spelled, out);
  text_free(&spelled);
  return status;
}

shacl_status shacl_term_new_triple(const shacl_term *subject, const shacl_term *predicate,
                                   const shacl_term *object, shacl_term **out, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, new_triple(&task, subject, predicate, object, out), error);
}

static shacl_status split_triple(task *task, const shacl_term *triple_term, shacl_term **out) {
  REQUIRE(task, out);
  *out = NULL;
  REQUIRE(task, triple_term);
  if (triple_term->kind != SHACL_TRIPLE)
    return task_fail(task, SHACL_BAD_ARGUMENT, "the term is no triple term");
  TRY(check_any_term(task, triple_term, SHACL_BAD_ARGUMENT));
  *out = malloc(triple_term_room(view_text(triple_term)));
  return *out && triple_term_split(view_text(triple_term), *out) ? SHACL_OK : SHACL_NO_MEMORY;
}

shacl_status shacl_term_split_triple(const shacl_term *triple_term, shacl_term **out, shacl_error **error) {
  task task;
  task_start(&task, NULL);
  return task_finish(&task, split_triple(&task, triple_term, out), error);
}

void shacl_term_free(shacl_term *made) {
  free(made);
}
