/* Makes a shape's constraints from its parameters, by the rows of shapes/components.def. */
#include "shapes/constraints/constraints.h"

typedef enum {
  ONE_VALUE,
  BETTER_ONE_VALUE, /* SHACL allows one, but each of several is plainly a constraint */
  ANY_VALUES
} multiplicity;

static const struct syntax {
  expectation expected;
  multiplicity multiplicity;
  compile_fn *compile; /* NULL for those that are compiled elsewhere */
} syntaxes[CONSTRAINT_KINDS] = {
#define COMPONENT(name, parameter, iri, traits, expected, multiplicity, compile, ...)                        \
  {expected, multiplicity, compile},
#include "shapes/components.def"
};

triple stated_by(const shape *shape, const constraint *made) {
  return (triple){shape->node, component_rows[made->kind].parameter, made->value};
}

static unsigned level_of(const compiler *compiler, term severity) {
  switch (severity) {
  case SH_VIOLATION: return 0;
  case SH_WARNING: return LEVEL_WARNING;
  case SH_INFO: return LEVEL_INFO;
  case SH_DEBUG:
  case SH_TRACE: return LEVEL_NOTE;
  default:
    /* Any other in SHACL's namespace is misspelt, and must not let data pass. */
    return shapes_follow_1_2(compiler->out) &&
                   !span_starts_with(term_text(compiler->terms, severity), span_of(SH_NS))
               ? LEVEL_NOTE
               : 0;
  }
}

shacl_status add_constraint(compiler *compiler, constraint added) {
  bool deactivated = false;
  TRY(task_tick(compiler->task));
  added.shape_node = compiler->shape->node;
  added.severity = constraint_has_validator(&added) && added.validator->severity ? added.validator->severity
                                                                                 : compiler->shape->severity;
  TRY(read_reifiers(compiler, &added, &deactivated));
  /* The results of sh:property are those of the property shape, with severities of their own. */
  if (added.kind != CONSTRAINT_PROPERTY) added.level = level_of(compiler, added.severity);
  return deactivated ? SHACL_OK : VEC_PUSH(compiler->task->heap, &compiler->constraints, added);
}

static shacl_status refuse_without_path(compiler *compiler, term node, const component_row *row) {
  if (!(row->traits & NEEDS_PATH) || !has_value(compiler, node, row->parameter)) return SHACL_OK;
  return diagnose(compiler, ILL_FORMED, (triple){node, row->parameter, NO_TERM},
                  "%s is for property shapes, but this shape has no sh:path",
                  spelled(compiler, row->parameter));
}

shacl_status refuse_path_parameters(compiler *compiler, term node) {
  for (size_t i = 0; i < CONSTRAINT_KINDS; ++i) TRY(refuse_without_path(compiler, node, &component_rows[i]));
  return SHACL_OK;
}

static shacl_status compile_constraint(compiler *compiler, const shape *shape, constraint_kind kind,
                                       term value) {
  constraint made = {.kind = kind, .component = component_rows[kind].iri, .value = value};
  if (!constraint_has_validator(&made) && !(component_rows[kind].traits & (NESTS | LISTS_CHECKS)))
    TRY(refuse_computed_parameter(compiler, stated_by(shape, &made)));
  TRY(expect(compiler, stated_by(shape, &made), syntaxes[kind].expected));
  TRY(syntaxes[kind].compile(compiler, shape, &made));
  return made.component ? add_constraint(compiler, made) : SHACL_OK;
}

/* Of too many values none is compiled, as nothing says which one was meant. */
static shacl_status compile_parameter(compiler *compiler, const shape *shape, constraint_kind kind) {
  const component_row *row = &component_rows[kind];
  const term_list values = values_of(compiler, shape->node, row->parameter);
  if (values.count == 0) return SHACL_OK;
  if (!shape->path_node) TRY(refuse_without_path(compiler, shape->node, row));
  if (values.count > 1 && syntaxes[kind].multiplicity != ANY_VALUES) {
    TRY(diagnose(compiler, syntaxes[kind].multiplicity == ONE_VALUE ? ILL_FORMED : TOLERATED,
                 (triple){shape->node, row->parameter, values.items[1]}, "%s takes one value, but has %zu",
                 spelled(compiler, row->parameter), values.count));
  }
  for (size_t i = 0; i < values.count; ++i)
    TRY(recover(compiler, PART_CONSTRAINT, compile_constraint(compiler, shape, kind, values.items[i])));
  return SHACL_OK;
}

shacl_status compile_core_constraints(compiler *compiler, const shape *shape) {
  const description about = subject_index_about(&compiler->by_subject, shape->node);
  bool is_stated[VOCABULARY_END] = {false};
  for (size_t i = 0; i < about.count && about.predicates[i] < VOCABULARY_END; ++i)
    is_stated[about.predicates[i]] = true;
  for (constraint_kind kind = 0; kind < CONSTRAINT_KINDS; ++kind) {
    if (syntaxes[kind].compile && is_stated[component_rows[kind].parameter])
      TRY(recover(compiler, PART_CONSTRAINT, compile_parameter(compiler, shape, kind)));
  }
  return SHACL_OK;
}

shacl_status add_constrained_nodes(compiler *compiler, id_set *out) {
  for (size_t i = 0; i < CONSTRAINT_KINDS; ++i) {
    if (syntaxes[i].compile) TRY(add_ends(compiler, component_rows[i].parameter, SUBJECT, out));
  }
  return SHACL_OK;
}

bool is_built_in_component(term component) {
  for (size_t i = 0; i < CONSTRAINT_KINDS; ++i) {
    if (component_rows[i].iri == component) return true;
  }
  return false;
}
