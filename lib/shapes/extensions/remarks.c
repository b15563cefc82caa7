#include "shapes/extensions/remarks.h"

#include "shapes/compiler.h"

static shacl_status read_kind(compiler *compiler, term node, unchecked_kind *out) {
  triple stated = {node, LIBSHACL_UNCHECKED, NO_TERM};
  TRY(read_optional(compiler, node, LIBSHACL_UNCHECKED, EXPECT_STRING, &stated.object));
  for (*out = NOT_UNCHECKED + 1; *out < UNCHECKED_KINDS; ++*out) {
    if (span_equals(term_text(compiler->terms, stated.object), span_of(unchecked_words_of(*out)->name)))
      return SHACL_OK;
  }
  return diagnose(compiler, ILL_FORMED, stated,
                  "%s is no kind of thing that goes unchecked; \"unread-data\" and \"undecided\" are two",
                  spelled(compiler, stated.object));
}

static shacl_status compile_unchecked(compiler *compiler, term node, remarks *out) {
  const triple stated = {node, LIBSHACL_UNCHECKED, NO_TERM};
  unchecked_query made = {.shape.node = node, .constraint = {CONSTRAINT_SPARQL, .value = node}};
  if (!has_value(compiler, node, SH_MESSAGE) || !has_value(compiler, node, SH_SELECT))
    return diagnose(compiler, ILL_FORMED, stated, "%s needs a sh:select and a sh:message",
                    spelled(compiler, stated.predicate));
  TRY(read_kind(compiler, node, &made.kind));
  TRY(compile_sparql_constraint(compiler, &made.shape, &made.constraint));
  return ARENA_PUSH(compiler->arena, &out->unchecked, made);
}

static shacl_status compile_hint(compiler *compiler, term node, remarks *out) {
  hint made = {node};
  query_source source = {.stated = {node, SH_ASK, NO_TERM}, .role = ROLE_HINT};
  TRY(read_optional(compiler, node, LIBSHACL_HINT, EXPECT_TEXT, &made.words));
  TRY(read_optional(compiler, node, LIBSHACL_VALUE_OF, EXPECT_IRI, &made.property));
  if (!made.property)
    return diagnose(compiler, ILL_FORMED, (triple){node, LIBSHACL_HINT, NO_TERM}, "a hint needs %s",
                    spelled(compiler, LIBSHACL_VALUE_OF));
  TRY(read_optional(compiler, node, SH_ASK, EXPECT_STRING, &source.stated.object));
  if (source.stated.object) TRY(compile_query(compiler, &source, &made.worth_trying));
  TRY(use_term(compiler, node));
  TRY(use_term(compiler, made.property));
  return ARENA_PUSH(compiler->arena, &out->hints, made);
}

typedef shacl_status remark_fn(compiler *compiler, term node, remarks *out);

static shacl_status compile_if_active(compiler *compiler, remark_fn *compile, remarks *out) {
  bool deactivated = false;
  TRY(read_flag(compiler, compiler->current, SH_DEACTIVATED, &deactivated));
  return deactivated ? SHACL_OK : compile(compiler, compiler->current, out);
}

static shacl_status compile_subjects(compiler *compiler, term property, remark_fn *compile, remarks *out) {
  id_set nodes = {0};
  shacl_status status = add_ends(compiler, property, SUBJECT, &nodes);
  for (size_t i = 0; status == SHACL_OK && i < nodes.count; ++i) {
    compiler->current = nodes.items[i];
    status = recover(compiler, PART_DECLARATION, compile_if_active(compiler, compile, out));
  }
  compiler->current = NO_TERM;
  id_set_free(&nodes);
  return status;
}

shacl_status compile_remarks(compiler *compiler) {
  remarks *made = ARENA_NEW(compiler->arena, remarks);
  if (!made) return SHACL_NO_MEMORY;
  compiler->out->remarks = made;
  TRY(compile_subjects(compiler, LIBSHACL_UNCHECKED, compile_unchecked, made));
  return compile_subjects(compiler, LIBSHACL_HINT, compile_hint, made);
}

static shacl_status check_calls(compiler *compiler, term node, const shape_query *query) {
  compiler->current = node;
  for (size_t i = 0; query && i < query->calls.count; ++i) {
    if (query->calls.items[i]->fault)
      return diagnose(compiler, ILL_FORMED, (triple){node}, "it calls %s, which cannot run",
                      spelled(compiler, query->calls.items[i]->iri));
  }
  return SHACL_OK;
}

shacl_status prune_remarks(compiler *compiler) {
  remarks *all = (remarks *)compiler->out->remarks; /* ours until compiling ends */
  size_t kept = 0;
  for (size_t i = 0; i < all->unchecked.count; ++i) {
    const unchecked_query each = all->unchecked.items[i];
    const shacl_status status = check_calls(compiler, each.shape.node, each.constraint.validator->query);
    TRY(recover(compiler, PART_DECLARATION, status));
    if (status == SHACL_OK) all->unchecked.items[kept++] = each;
  }
  all->unchecked.count = kept;
  kept = 0;
  for (size_t i = 0; i < all->hints.count; ++i) {
    const hint each = all->hints.items[i];
    const shacl_status status = check_calls(compiler, each.node, each.worth_trying);
    TRY(recover(compiler, PART_DECLARATION, status));
    if (status == SHACL_OK) all->hints.items[kept++] = each;
  }
  all->hints.count = kept;
  return SHACL_OK;
}
