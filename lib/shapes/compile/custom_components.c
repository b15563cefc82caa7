/* SPARQL-based constraint components (section 6). A validator is parsed when a shape first uses it. */
#include "shapes/compiler.h"

static shacl_status check_parameter_name(compiler *compiler, term component, const parameter *parameter) {
  static const char *const reserved[] = {"path", "this", "value", "PATH", "currentShape"};
  const triple stated = {component, SH_PARAMETER, NO_TERM};
  if (strcmp(parameter->name, "message") == 0 || strcmp(parameter->name, "failure") == 0) {
    if (shapes_follow_1_2(compiler->out))
      return diagnose(compiler, TOLERATED, stated, "a component's parameter cannot be named $%s",
                      parameter->name);
    if (compiler->strict)
      return note_version_difference(compiler, stated, "strict mode refuses a parameter of this name");
  }
  for (size_t i = 0; i < COUNT_OF(reserved); ++i) {
    if (strcmp(parameter->name, reserved[i]) != 0) continue;
    return diagnose(compiler, i == 0 ? TOLERATED : ILL_FORMED, stated,
                    "a component's parameter cannot be named $%s", reserved[i]);
  }
  return SHACL_OK;
}

static shacl_status list_under(compiler *compiler, term predicate, term component) {
  uint32_t position = id_map_get(&compiler->users, predicate);
  if (position == NOT_FOUND) {
    position = (uint32_t)compiler->components.count;
    TRY(ARENA_PUSH(&compiler->scratch, &compiler->components, (term_vec){0}));
    TRY(id_map_put(compiler->task->heap, &compiler->users, predicate, position));
  }
  return ARENA_PUSH(&compiler->scratch, &compiler->components.items[position], component);
}

static shacl_status check_declaration(compiler *compiler, term component) {
  const triple typed = {component, RDF_TYPE, NO_TERM};
  if (kind_of(compiler, component) != TERM_IRI) {
    return diagnose(compiler, ILL_FORMED, typed, "a constraint component must have an IRI");
  }
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(compiler, component, &parameters));
  bool any_mandatory = false;
  for (size_t i = 0; i < parameters->count; ++i) {
    TRY(check_parameter_name(compiler, component, &parameters->items[i]));
    any_mandatory |= !parameters->items[i].optional;
  }
  if (any_mandatory) return SHACL_OK;
  return diagnose(compiler, parameters->count > 0 ? TOLERATED : TOLERATED_WITH_WARNING, typed,
                  "a constraint component needs a sh:parameter that is not optional");
}

/* Even a faulty one is listed under the predicates that it names, so that a use of it is noticed. */
shacl_status declare_component(compiler *compiler, term component) {
  /* The SHACL vocabulary, and libraries that add validators to it, declare the built-in ones too. */
  if (is_built_in_component(component)) return SHACL_OK;
  bool faulty = false;
  TRY(postpone_fault(compiler, check_declaration(compiler, component), &faulty));
  if (faulty) TRY(id_map_put(compiler->task->heap, &compiler->ill_declared, component, false));
  const term_list declared = values_of(compiler, component, SH_PARAMETER);
  for (size_t i = 0; i < declared.count; ++i) {
    const term_list paths = values_of(compiler, declared.items[i], SH_PATH);
    for (size_t k = 0; k < paths.count; ++k) TRY(list_under(compiler, paths.items[k], component));
  }
  return SHACL_OK;
}

/* As far as a faulty declaration tells. */
static bool may_apply(const compiler *compiler, term component, term node) {
  const term_list declared = values_of(compiler, component, SH_PARAMETER);
  for (size_t i = 0; i < declared.count; ++i) {
    const term_list paths = values_of(compiler, declared.items[i], SH_PATH);
    const bool is_mandatory = paths.count == 1 && kind_of(compiler, paths.items[0]) == TERM_IRI &&
                              !has_value(compiler, declared.items[i], SH_OPTIONAL);
    if (is_mandatory && !has_value(compiler, node, paths.items[0])) return false;
  }
  return true;
}

static shacl_status raise_postponed(compiler *compiler, term component) {
  if (compiler->checking && id_map_get(&compiler->ill_declared, component)) return SHACL_OK;
  TRY(id_map_put(compiler->task->heap, &compiler->ill_declared, component, true));
  const term user = compiler->current;
  compiler->current = component;
  const shacl_status status = check_declaration(compiler, component);
  compiler->current = user;
  return status;
}

/* Leaves `out` alone if no value of the property has a query. */
static shacl_status find_validator(compiler *compiler, term component, term property, triple *out) {
  const term_list candidates = values_of(compiler, component, property);
  const term proper = property == SH_VALIDATOR ? SH_ASK : SH_SELECT;
  for (size_t i = 0; i < candidates.count; ++i) {
    const term node = candidates.items[i];
    const triple stated = {component, property, node};
    const term form = has_value(compiler, node, proper) ? proper : proper == SH_ASK ? SH_SELECT : SH_ASK;
    TRY(expect(compiler, stated, EXPECT_NODE));
    if (!has_value(compiler, node, form)) continue;
    if (form != proper) {
      TRY(diagnose(compiler, TOLERATED, stated, "the %s of %s takes %s, not %s", spelled(compiler, property),
                   spelled(compiler, component), spelled(compiler, proper), spelled(compiler, form)));
    }
    *out = (triple){node, form, NO_TERM};
    return read_required(compiler, stated, form, EXPECT_STRING, &out->object);
  }
  return SHACL_OK;
}

static shacl_status report_no_validator(compiler *compiler, term component, term specific, triple used) {
  term_list others = values_of(compiler, component, specific);
  if (others.count == 0) others = values_of(compiler, component, SH_VALIDATOR);
  if (others.count == 0) {
    return diagnose_graph(compiler, NEVER_RUNS, spelled(compiler, used.predicate), used,
                          "%s is not checked, as %s has neither a %s nor a sh:validator",
                          spelled(compiler, used.predicate), spelled(compiler, component),
                          spelled(compiler, specific));
  }
  if (has_value(compiler, others.items[0], SH_JS_FUNCTION_NAME)) {
    return diagnose(compiler, UNSUPPORTED, used,
                    "the validator of %s is in JavaScript, which is not supported",
                    spelled(compiler, component));
  }
  return diagnose(compiler, ILL_FORMED, used, "the validator of %s has neither sh:select nor sh:ask",
                  spelled(compiler, component));
}

/* One component at one shape. */
typedef struct {
  const shape *shape;
  term component;
  const parameter_vec *parameters;
  triple used;
  term holder;
  const shape_query *query;
} application;

static shacl_status add_custom(compiler *compiler, const application *at, term_list values) {
  validator *made = NULL;
  TRY(make_validator(compiler, at->shape, at->holder, at->query, values, &made));
  if (made->messages.count == 0)
    TRY(read_all(compiler, at->component, SH_MESSAGE, EXPECT_TEXT, &made->messages));
  constraint added = {.kind = CONSTRAINT_CUSTOM, .component = at->component, .validator = made};
  for (size_t i = 0; i < values.count && !added.value; ++i) added.value = values.items[i];
  if (made->messages.count > 0 && at->shape->messages.count > 0 &&
      !is_bundled(compiler, (triple){at->component, SH_PARAMETER, NO_TERM})) {
    TRY(note_version_difference(compiler, (triple){at->shape->node, SH_MESSAGE, NO_TERM},
                                "the sh:message of a custom component comes before that of the shape"));
    if (shapes_follow_1_2(compiler->out)) added.messages = &made->messages;
  }
  return add_constraint(compiler, added);
}

/* A constraint for each combination of the parameters' values. */
static shacl_status add_combinations(compiler *compiler, const application *at) {
  const size_t count = at->parameters->count;
  term *chosen = arena_alloc(&compiler->scratch, count, sizeof(term));
  if (!chosen) return SHACL_NO_MEMORY;
  for (size_t combination = 0;; ++combination) {
    size_t rest = combination;
    for (size_t i = 0; i < count; ++i) {
      const term predicate = at->parameters->items[i].predicate;
      const term_list values = values_of(compiler, at->shape->node, predicate);
      if (values.count == 0) continue;
      if (combination == 0 && count > 1 && values.count > 1) {
        TRY(diagnose(compiler, TOLERATED, (triple){at->shape->node, predicate, NO_TERM},
                     "%s takes one value, as %s has several parameters", spelled(compiler, predicate),
                     spelled(compiler, at->component)));
      }
      chosen[i] = values.items[rest % values.count];
      TRY(refuse_computed_parameter(compiler, (triple){at->shape->node, predicate, chosen[i]}));
      rest /= values.count;
    }
    if (rest > 0) return SHACL_OK;
    TRY(add_custom(compiler, at, (term_list){chosen, count}));
  }
}

static shacl_status apply_component(compiler *compiler, application at) {
  if (id_set_has(&compiler->ill_declared.keys, at.component))
    return may_apply(compiler, at.component, at.shape->node) ? raise_postponed(compiler, at.component)
                                                             : SHACL_OK;
  TRY(read_parameters(compiler, at.component, &at.parameters));
  term missing = NO_TERM;
  for (size_t i = 0; i < at.parameters->count; ++i) {
    const parameter *parameter = &at.parameters->items[i];
    const bool present = has_value(compiler, at.shape->node, parameter->predicate);
    /* A component is met once for each of its parameters; the one with the lowest id stands for all. */
    if (present && parameter->predicate < at.used.predicate) return SHACL_OK;
    if (!present && !parameter->optional) missing = parameter->predicate;
  }
  if (missing) {
    return diagnose(compiler, LIKELY_MISTAKE, at.used, "%s does not apply, as the shape has %s but no %s",
                    spelled(compiler, at.component), spelled(compiler, at.used.predicate),
                    spelled(compiler, missing));
  }
  const term specific = at.shape->path_node ? SH_PROPERTY_VALIDATOR : SH_NODE_VALIDATOR;
  query_source source = {.role = ROLE_STANDARD, .owner = at.component, .shape = at.shape};
  TRY(find_validator(compiler, at.component, specific, &source.stated));
  if (!source.stated.subject) TRY(find_validator(compiler, at.component, SH_VALIDATOR, &source.stated));
  if (!source.stated.subject) return report_no_validator(compiler, at.component, specific, at.used);
  at.holder = source.stated.subject;
  bool deactivated = false;
  TRY(read_flag(compiler, at.holder, SH_DEACTIVATED, &deactivated));
  if (deactivated) return SHACL_OK;
  TRY(compile_query(compiler, &source, &at.query));
  return add_combinations(compiler, &at);
}

shacl_status compile_custom_constraints(compiler *compiler, const shape *shape) {
  if (compiler->components.count == 0) return SHACL_OK;
  const description about = subject_index_about(&compiler->by_subject, shape->node);
  for (size_t i = 0; i < about.count; ++i) {
    const uint32_t position = id_map_get(&compiler->users, about.predicates[i]);
    if (position == NOT_FOUND || (i > 0 && about.predicates[i - 1] == about.predicates[i])) continue;
    const term_vec *components = &compiler->components.items[position];
    for (size_t k = 0; k < components->count; ++k) {
      const application at = {.shape = shape,
                              .component = components->items[k],
                              .used = {shape->node, about.predicates[i], about.objects[i]}};
      TRY(task_tick(compiler->task));
      TRY(recover(compiler, PART_CONSTRAINT, apply_component(compiler, at)));
    }
  }
  return SHACL_OK;
}

shacl_status compile_component(compiler *compiler, term component) {
  static const term properties[] = {SH_VALIDATOR, SH_NODE_VALIDATOR, SH_PROPERTY_VALIDATOR};
  static const path any_path = {.kind = PATH_PREDICATE, .predicate = RDF_TYPE};
  static const shape any_property_shape = {.path_node = RDF_TYPE, .path = &any_path};
  const uint32_t reported = id_map_get(&compiler->ill_declared, component);
  if (reported != NOT_FOUND) return reported ? SHACL_OK : raise_postponed(compiler, component);
  if (is_built_in_component(component) || !is_thorough(compiler)) return SHACL_OK;
  for (size_t i = 0; i < COUNT_OF(properties); ++i) {
    query_source source = {.role = ROLE_STANDARD, .owner = component};
    const shape_query *unused = NULL;
    if (properties[i] != SH_NODE_VALIDATOR) source.shape = &any_property_shape;
    TRY(find_validator(compiler, component, properties[i], &source.stated));
    if (source.stated.subject) TRY(compile_query(compiler, &source, &unused));
  }
  return SHACL_OK;
}
