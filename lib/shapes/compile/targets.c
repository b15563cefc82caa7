/* The targets of SHACL Core, SPARQL-based targets and their types. */
#include "shapes/compiler.h"

static const struct core_target {
  term predicate;
  target_kind kind;
  expectation expected;
} core_targets[] = {
    {SH_TARGET_NODE, TARGET_NODE, EXPECT_ANYTHING},
    {SH_TARGET_CLASS, TARGET_CLASS, EXPECT_CLASS},
    {SH_TARGET_SUBJECTS_OF, TARGET_SUBJECTS_OF, EXPECT_IRI},
    {SH_TARGET_OBJECTS_OF, TARGET_OBJECTS_OF, EXPECT_IRI},
    {SH_TARGET_WHERE, TARGET_WHERE, EXPECT_NODE},
};

static shacl_status add_target(compiler *compiler, shape *shape, target added) {
  if (!target_is_computed(&added)) TRY(use_term(compiler, added.value));
  return ARENA_PUSH(compiler->arena, &shape->targets, added);
}

/* The expression's focus node is the shape. */
static shacl_status add_expression_target(compiler *compiler, shape *shape, triple stated) {
  const term arguments[STANDARD_ARGUMENTS] = {shape->node, LIBSHACL_SHAPES_GRAPH, shape->node};
  target added = {.kind = TARGET_SPARQL,
                  .value = stated.object,
                  .arguments = arena_copy(compiler->arena, arguments, STANDARD_ARGUMENTS, sizeof(term))};
  if (!added.arguments) return SHACL_NO_MEMORY;
  TRY(compile_expression(compiler, stated, &added.query));
  TRY(use_term(compiler, shape->node));
  return add_target(compiler, shape, added);
}

static shacl_status add_core_target(compiler *compiler, shape *shape, const struct core_target *form,
                                    term value) {
  const triple stated = {shape->node, form->predicate, value};
  target added = {.kind = form->kind, .value = value};
  TRY(expect(compiler, stated, form->expected));
  if (form->kind == TARGET_WHERE) TRY(refer_to_shape(compiler, stated, &added.where));
  if (form->kind == TARGET_NODE && kind_of(compiler, value) == TERM_BLANK) {
    if (shapes_follow_1_2(compiler->out)) return add_expression_target(compiler, shape, stated);
    TRY(note_version_difference(compiler, stated, "a blank node in sh:targetNode is a node expression"));
    TRY(diagnose(compiler, TOLERATED_NEVER_RUNS, stated, "sh:targetNode takes an IRI or a literal, not %s",
                 spelled(compiler, value)));
  }
  return add_target(compiler, shape, added);
}

/* Whether no node can conform to the shape without meeting this constraint, whatever a run allows. */
static bool is_binding(const shape *shape, const constraint *constraint) {
  return constraint->level == 0 && !constraint->deactivated_if && !shape->values && !shape->default_value &&
         shape->constraints.items[0].kind != CONSTRAINT_CONDITION;
}

static bool bound_by(const shape *shape, const constraint *constraint, target *out) {
  if (!is_binding(shape, constraint)) return false;
  if (!shape->path) {
    *out = (target){TARGET_CLASS, constraint->value};
    return constraint->kind == CONSTRAINT_CLASS && !constraint->classes;
  }
  *out = (target){TARGET_SUBJECTS_OF, shape->path->predicate};
  return shape->path->kind == PATH_PREDICATE &&
         (constraint->kind == CONSTRAINT_HAS_VALUE ||
          (constraint_is(constraint, MONOTONE) && constraint->number > 0));
}

bool shape_bounding_target(const shape *shape, target *out) {
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    const constraint *constraint = &shape->constraints.items[i];
    if (bound_by(shape, constraint, out)) return true;
    if (shape->path || constraint->kind != CONSTRAINT_PROPERTY || !is_binding(shape, constraint)) continue;
    const struct shape *property = constraint->shapes.items[0];
    for (size_t k = 0; k < property->constraints.count; ++k) {
      if (bound_by(property, &property->constraints.items[k], out)) return true;
    }
  }
  return false;
}

bool has_implicit_target(const compiler *compiler, term node) {
  return (is_instance(compiler, node, CLASS_RDFS_CLASS) || is_instance(compiler, node, CLASS_OWL_CLASS)) &&
         (is_instance(compiler, node, CLASS_NODE_SHAPE) || is_instance(compiler, node, CLASS_PROPERTY_SHAPE));
}

bool declares_target(const compiler *compiler, term node) {
  for (term predicate = SH_TARGET_NODE; predicate <= SH_TARGET; ++predicate) {
    if (has_value(compiler, node, predicate)) return true;
  }
  return has_value(compiler, node, SH_TARGET_WHERE) || has_implicit_target(compiler, node);
}

static shacl_status add_implicit_target(compiler *compiler, shape *shape) {
  const term node = shape->node;
  if (!has_implicit_target(compiler, node)) return SHACL_OK;
  for (size_t i = 0; i < shape->targets.count; ++i) {
    if (shape->targets.items[i].kind == TARGET_CLASS && shape->targets.items[i].value == node)
      return SHACL_OK;
  }
  const triple typed = {node, RDF_TYPE, NO_TERM};
  if (compiler->strict && !is_instance(compiler, node, CLASS_RDFS_CLASS)) {
    return diagnose_graph(
        compiler, NEVER_RUNS, "owl:Class", typed,
        "in strict mode, a shape that is an owl:Class but no rdfs:Class does not target its instances");
  }
  if (kind_of(compiler, node) == TERM_BLANK) {
    TRY(diagnose(compiler, TOLERATED, typed, "a shape that is also a class must have an IRI"));
  }
  return add_target(compiler, shape, (target){.kind = TARGET_CLASS, .value = node});
}

static shacl_status compile_select(compiler *compiler, triple from, term owner, const shape_query **out) {
  query_source source = {.stated = {from.object, SH_SELECT, NO_TERM}, .role = ROLE_TARGET, .owner = owner};
  TRY(read_required(compiler, from, SH_SELECT, EXPECT_STRING, &source.stated.object));
  return compile_query(compiler, &source, out);
}

shacl_status compile_target_type(compiler *compiler, term type) {
  const shape_query *unused = NULL;
  if (!has_value(compiler, type, SH_SELECT)) return SHACL_OK;
  return compile_select(compiler, (triple){NO_TERM, RDF_TYPE, type}, type, &unused);
}

static shacl_status read_argument(compiler *compiler, term node, term predicate, term *out) {
  TRY(read_optional(compiler, node, predicate, EXPECT_ANYTHING, out));
  if (kind_of(compiler, *out) == TERM_BLANK) {
    TRY(diagnose(compiler, TOLERATED, (triple){node, predicate, *out},
                 "the %s of a target cannot be a blank node", spelled(compiler, predicate)));
  }
  return use_term(compiler, *out);
}

/* `type` is NO_TERM for a target that has its own query. */
static shacl_status add_sparql_target(compiler *compiler, shape *shape, triple stated, term type) {
  const term node = stated.object;
  target added = {.kind = TARGET_SPARQL, .value = node};
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(compiler, type, &parameters));
  TRY(compile_select(compiler, type ? (triple){node, RDF_TYPE, type} : stated, type, &added.query));

  term *arguments = arena_alloc(compiler->arena, parameters->count + 2, sizeof(term));
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < parameters->count; ++i) {
    const parameter *parameter = &parameters->items[i];
    TRY(read_argument(compiler, node, parameter->predicate, &arguments[i]));
    if (!arguments[i] && !parameter->optional) {
      return diagnose(compiler, NEVER_RUNS, stated,
                      "the target selects nothing, as it lacks the %s that %s needs",
                      spelled(compiler, parameter->predicate), spelled(compiler, type));
    }
  }
  arguments[parameters->count] = LIBSHACL_SHAPES_GRAPH;
  arguments[parameters->count + 1] = shape->node;
  added.arguments = arguments;
  TRY(use_term(compiler, shape->node));
  return add_target(compiler, shape, added);
}

static shacl_status add_custom_target(compiler *compiler, shape *shape, term node) {
  const triple stated = {shape->node, SH_TARGET, node};
  TRY(expect(compiler, stated, EXPECT_NODE));
  const term_list types = values_of(compiler, node, RDF_TYPE);
  bool known = false;
  for (size_t i = 0; i < types.count; ++i) {
    if (!is_instance(compiler, types.items[i], CLASS_TARGET_TYPE)) continue;
    TRY(add_sparql_target(compiler, shape, stated, types.items[i]));
    known = true;
  }
  if (known) return SHACL_OK;
  if (is_instance(compiler, node, CLASS_SPARQL_TARGET))
    return add_sparql_target(compiler, shape, stated, NO_TERM);
  if (has_value(compiler, node, SH_SELECT)) {
    TRY(diagnose(compiler, TOLERATED, stated, "a target with sh:select must have the type sh:SPARQLTarget"));
    return add_sparql_target(compiler, shape, stated, NO_TERM);
  }
  if (types.count == 0) {
    return diagnose(compiler, ILL_FORMED, stated,
                    "the value of sh:target, %s, has no type and no sh:select; for a class or a node, write "
                    "sh:targetClass or sh:targetNode",
                    spelled(compiler, node));
  }
  return diagnose(
      compiler, UNSUPPORTED, stated,
      "the target type %s is not supported: the shapes graph does not declare it as a sh:SPARQLTargetType",
      spelled(compiler, types.items[0]));
}

shacl_status compile_targets(compiler *compiler, shape *shape) {
  for (size_t i = 0; i < COUNT_OF(core_targets); ++i) {
    const term_list values = values_of(compiler, shape->node, core_targets[i].predicate);
    for (size_t k = 0; k < values.count; ++k) {
      TRY(recover(compiler, PART_TARGET,
                  add_core_target(compiler, shape, &core_targets[i], values.items[k])));
    }
  }
  TRY(recover(compiler, PART_TARGET, add_implicit_target(compiler, shape)));
  const term_list custom = values_of(compiler, shape->node, SH_TARGET);
  for (size_t i = 0; i < custom.count; ++i) {
    TRY(recover(compiler, PART_TARGET, add_custom_target(compiler, shape, custom.items[i])));
  }
  if (!shapes_follow_1_2(compiler->out) || !has_value(compiler, shape->node, SH_RULE) ||
      kind_of(compiler, shape->node) != TERM_IRI)
    return SHACL_OK;
  return add_target(compiler, shape, (target){.kind = TARGET_SHAPE, .value = shape->node});
}
