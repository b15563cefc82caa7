/* What is said of a single constraint, as in `sh:minCount 1 {| sh:severity sh:Warning |}`. */
#include "shapes/constraints/constraints.h"

static memo_key key_of(triple stated) {
  return (memo_key){{stated.subject, stated.predicate, stated.object}};
}

shacl_status index_reifiers(compiler *compiler) {
  const table *rows = graph_table(compiler->graph, RDF_REIFIES);
  for (size_t i = 0; rows && i < rows->rows.count; ++i) {
    const term reifier = rows->rows.items[i].end[SUBJECT], reified = rows->rows.items[i].end[OBJECT];
    TRY(task_tick(compiler->task));
    const bool matters = has_value(compiler, reifier, SH_SEVERITY) ||
                         has_value(compiler, reifier, SH_MESSAGE) ||
                         has_value(compiler, reifier, SH_DEACTIVATED);
    if (!matters || kind_of(compiler, reified) != TERM_TRIPLE) continue;
    const memo_key key = key_of(term_triple(compiler->terms, reified));
    term_vec *reifiers = (term_vec *)recall(compiler, MEMO_REIFIERS, key);
    if (!reifiers) reifiers = ARENA_NEW(&compiler->scratch, term_vec);
    if (!reifiers) return SHACL_NO_MEMORY;
    TRY(ARENA_PUSH(&compiler->scratch, reifiers, reifier));
    TRY(remember(compiler, MEMO_REIFIERS, key, reifiers));
  }
  return SHACL_OK;
}

const term_vec *reifiers_of(const compiler *compiler, triple stated) {
  return recall(compiler, MEMO_REIFIERS, key_of(stated));
}

typedef struct {
  compiler *compiler;
  term severity;
  term_vec messages;
  bool deactivated;
  const shape_query *deactivated_if;
} annotations;

static shacl_status read_reifier(annotations *found, triple stated, term reifier) {
  compiler *compiler = found->compiler;
  term severity = NO_TERM;
  bool deactivated = false;
  const shape_query *deactivated_if = NULL;
  TRY(read_optional(compiler, reifier, SH_SEVERITY, EXPECT_IRI, &severity));
  TRY(read_all(compiler, reifier, SH_MESSAGE, EXPECT_TEXT, &found->messages));
  TRY(read_deactivated(compiler, reifier, &deactivated));
  TRY(compile_deactivation(compiler, reifier, &deactivated_if));
  const bool two_severities = severity && found->severity && severity != found->severity;
  if (two_severities || (deactivated_if && found->deactivated_if)) {
    return diagnose(compiler, ILL_FORMED, stated, "the reifiers of %s give it more than one %s",
                    spelled(compiler, stated.predicate), two_severities ? "sh:severity" : "sh:deactivated");
  }
  if (severity) found->severity = severity;
  if (deactivated_if) found->deactivated_if = deactivated_if;
  found->deactivated |= deactivated;
  return SHACL_OK;
}

static shacl_status read_triple(annotations *found, term predicate, term object) {
  const triple stated = {found->compiler->shape->node, predicate, object};
  const term_vec *reifiers = reifiers_of(found->compiler, stated);
  for (size_t i = 0; reifiers && i < reifiers->count; ++i)
    TRY(read_reifier(found, stated, reifiers->items[i]));
  return SHACL_OK;
}

static shacl_status read_built_in(annotations *found, const constraint *made) {
  const component_row *row = &component_rows[made->kind];
  TRY(read_triple(found, row->parameter, made->value));
  for (size_t i = 0; i < COUNT_OF(row->further_parameters) && row->further_parameters[i]; ++i) {
    const term parameter = row->further_parameters[i];
    const term_list values = values_of(found->compiler, found->compiler->shape->node, parameter);
    for (size_t k = 0; k < values.count; ++k) TRY(read_triple(found, parameter, values.items[k]));
  }
  return SHACL_OK;
}

static shacl_status read_custom(annotations *found, const constraint *made) {
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(found->compiler, made->component, &parameters));
  for (size_t i = 0; i < parameters->count; ++i)
    TRY(read_triple(found, parameters->items[i].predicate,
                    made->validator->arguments[STANDARD_ARGUMENTS + i]));
  return SHACL_OK;
}

shacl_status read_reifiers(compiler *compiler, constraint *made, bool *deactivated) {
  *deactivated = false;
  if (compiler->memos[MEMO_REIFIERS].keys.count == 0) return SHACL_OK;
  annotations found = {compiler, .deactivated_if = made->deactivated_if};
  TRY(made->kind == CONSTRAINT_CUSTOM ? read_custom(&found, made) : read_built_in(&found, made));
  *deactivated = found.deactivated;
  made->deactivated_if = found.deactivated_if;
  if (!found.severity && found.messages.count == 0) return SHACL_OK;
  if (made->kind == CONSTRAINT_PROPERTY) {
    return diagnose(compiler, WARNING, stated_by(compiler->shape, made),
                    "a severity or message on a reifier of sh:property has no effect: the results are those "
                    "of the property shape, so put it there");
  }
  if (found.severity) made->severity = found.severity;
  if (found.messages.count == 0) return SHACL_OK;
  made->messages = arena_copy(compiler->arena, &found.messages, 1, sizeof found.messages);
  return made->messages ? SHACL_OK : SHACL_NO_MEMORY;
}
