/* Valid SHACL 1.0 that compiles alike in both versions, but gives other results in 1.2. */
#include "shapes/compiler.h"
#include "shapes/template.h"

static shacl_status lint_messages(compiler *compiler, const term_vec *messages) {
  for (size_t i = 0; i < messages->count; ++i) {
    span rest = term_text(compiler->terms, messages->items[i]);
    span name;
    if (template_next_name(&rest, &name))
      return note_version_difference(compiler, (triple){NO_TERM, SH_MESSAGE, messages->items[i]},
                                     "placeholders in the message of a Core constraint are filled in");
  }
  return SHACL_OK;
}

/* `*noted` is the severity that was last spoken of. */
static shacl_status lint_severity(compiler *compiler, const constraint *constraint, term *noted) {
  const term severity = constraint->severity;
  if (severity == *noted || is_standard_severity(severity) ||
      span_starts_with(term_text(compiler->terms, severity), span_of(SH_NS)))
    return SHACL_OK;
  *noted = severity;
  return note_version_difference(compiler, (triple){NO_TERM, SH_SEVERITY, severity},
                                 "results with a severity of your own do not keep data from conforming");
}

/* `*noted` keeps it to once for a shape. */
static shacl_status lint_nested(compiler *compiler, const shape *shape, const constraint *constraint,
                                bool *noted) {
  /* An outer result that is allowed too makes no difference to the verdict. */
  if (*noted || constraint->level != 0 || constraint->kind == CONSTRAINT_PROPERTY) return SHACL_OK;
  for (size_t i = 0; !*noted && i < constraint->shapes.count; ++i)
    *noted = (constraint->shapes.items[i]->levels & (LEVEL_WARNING | LEVEL_INFO)) != 0;
  if (!*noted) return SHACL_OK;
  return note_version_difference(compiler, stated_by(shape, constraint),
                                 "--allow-warnings and --allow-infos also apply inside the nested shape");
}

static shacl_status lint_shape(compiler *compiler, const shape *shape) {
  term noted_severity = NO_TERM;
  bool noted_nested = false;
  bool uses_own_messages = false;
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    if (constraint->kind == CONSTRAINT_PROPERTY || constraint->kind == CONSTRAINT_CONDITION) continue;
    TRY(lint_severity(compiler, constraint, &noted_severity));
    TRY(lint_nested(compiler, shape, constraint, &noted_nested));
    if (constraint_has_validator(constraint)) continue;
    if (constraint->messages) TRY(lint_messages(compiler, constraint->messages));
    uses_own_messages |= !constraint->messages;
  }
  if (uses_own_messages) TRY(lint_messages(compiler, &shape->messages));
  if (!shape->path || !has_value(compiler, shape->node, SH_DEFAULT_VALUE)) return SHACL_OK;
  bool is_parameter = false;
  TRY(graph_has(compiler->graph, NO_TERM, SH_PARAMETER, shape->node, &is_parameter));
  if (is_parameter) return SHACL_OK;
  return note_version_difference(compiler, (triple){shape->node, SH_DEFAULT_VALUE, NO_TERM},
                                 "sh:defaultValue is validated in place of a missing value");
}

shacl_status lint_version_differences(compiler *compiler) {
  for (size_t i = 0; i < compiler->out->shapes.count; ++i) {
    const shape *shape = compiler->out->shapes.items[i];
    compiler->current = shape->node;
    TRY(task_tick(compiler->task));
    TRY(lint_shape(compiler, shape));
  }
  return SHACL_OK;
}
