/* SPARQL rules, triple rules, and the instances of SPARQL rule templates. */
#include "shapes/rules/rules.h"

static shacl_status compile_construct(compiler *compiler, rule *made) {
  query_source source = {.stated = {made->node, SH_CONSTRUCT, NO_TERM},
                         .role = ROLE_STANDARD,
                         .shape = made->shape,
                         .rule = made};
  if (made->is_global && !has_value(compiler, made->node, SH_CONSTRUCT))
    return diagnose(compiler, ILL_FORMED, rule_stated_by(made), "it has no sh:construct");
  const triple from = {made->shape->node, SH_RULE, made->node};
  TRY(read_required(compiler, from, SH_CONSTRUCT, EXPECT_STRING, &source.stated.object));
  return compile_query(compiler, &source, &made->query);
}

/* SHACL 1.2 lets a missing part stand for the focus node. */
static shacl_status read_part(compiler *compiler, const rule *made, term property, term *out) {
  TRY(read_optional(compiler, made->node, property, EXPECT_ANYTHING, out));
  if (made->is_global && (!*out || *out == SH_THIS)) {
    TRY(diagnose(compiler, NEVER_RUNS, rule_stated_by(made),
                 "it infers nothing, as its %s is the focus node, and a rule without a shape has none",
                 spelled(compiler, property)));
  }
  if (*out) return SHACL_OK;
  *out = SH_THIS;
  if (made->is_global || shapes_follow_1_2(compiler->out)) return SHACL_OK;
  return diagnose(compiler, property == SH_SUBJECT ? TOLERATED : TOLERATED_WITH_WARNING, rule_stated_by(made),
                  "it has no %s, which only SHACL 1.2 takes to mean the focus node",
                  spelled(compiler, property));
}

static shacl_status compile_triple(compiler *compiler, rule *made) {
  triple parts = {0};
  made->is_triple_rule = true;
  if (!shapes_follow_1_2(compiler->out) && !has_value(compiler, made->node, SH_PREDICATE) &&
      !has_value(compiler, made->node, SH_OBJECT))
    return diagnose(compiler, ILL_FORMED, rule_stated_by(made), "it has no sh:predicate and no sh:object");
  TRY(read_part(compiler, made, SH_SUBJECT, &parts.subject));
  TRY(read_part(compiler, made, SH_PREDICATE, &parts.predicate));
  TRY(read_part(compiler, made, SH_OBJECT, &parts.object));
  if (kind_of(compiler, parts.subject) == TERM_LITERAL ||
      kind_of(compiler, parts.predicate) == TERM_LITERAL) {
    TRY(diagnose(compiler, NEVER_RUNS, rule_stated_by(made),
                 "it infers nothing, as its subject or its predicate is a literal"));
  }
  if (made->is_global && (parts.subject == SH_THIS || parts.predicate == SH_THIS || parts.object == SH_THIS))
    return SHACL_OK;
  return compile_triple_rule(compiler, made->node, parts, &made->query);
}

shacl_status find_template(compiler *compiler, term node, term *out) {
  id_set *classes = &compiler->members;
  const term_list types = values_of(compiler, node, RDF_TYPE);
  *out = NO_TERM;
  if (types.count == 1 && types.items[0] == SH_TRIPLE_RULE) return SHACL_OK; /* as thousands may be */
  id_set_clear(classes);
  for (size_t i = 0; i < types.count; ++i) TRY(id_set_add(compiler->task->heap, classes, types.items[i]));
  TRY(add_reachable(compiler, RDFS_SUB_CLASS_OF, OBJECT, classes));
  for (size_t i = 0; i < classes->count && !*out; ++i) {
    if (is_instance(compiler, classes->items[i], CLASS_RULE_TEMPLATE)) *out = classes->items[i];
  }
  return SHACL_OK;
}

static shacl_status check_template(compiler *compiler, term template, const parameter_vec *parameters) {
  const triple declared = {template, SH_PARAMETER, NO_TERM};
  if (kind_of(compiler, template) != TERM_IRI)
    TRY(diagnose(compiler, TOLERATED, (triple){template, RDF_TYPE, NO_TERM}, "a template must have an IRI"));
  if (parameters->count > MOST_RULE_ARGUMENTS - STANDARD_ARGUMENTS) {
    return diagnose(compiler, TOO_BIG, declared, "the limit on a template's parameters was reached (%d)",
                    MOST_RULE_ARGUMENTS - STANDARD_ARGUMENTS);
  }
  for (size_t i = 0; i < parameters->count; ++i) {
    const char *name = parameters->items[i].name;
    if (strcmp(name, "this") != 0 && strcmp(name, "currentShape") != 0) continue;
    return diagnose(compiler, ILL_FORMED, declared, "a template's parameter cannot be named $%s", name);
  }
  return SHACL_OK;
}

static shacl_status compile_instance(compiler *compiler, term template, rule *made, uint32_t variant) {
  const parameter_vec *parameters = NULL;
  TRY(read_parameters(compiler, template, &parameters));
  if (variant == 0) TRY(check_template(compiler, template, parameters));
  term *chosen = arena_alloc(compiler->arena, parameters->count, sizeof(term));
  if (!chosen) return SHACL_NO_MEMORY;
  size_t rest = variant;
  for (size_t i = 0; i < parameters->count; ++i) {
    const term predicate = parameters->items[i].predicate;
    const term_list values = values_of(compiler, made->node, predicate);
    if (values.count == 0 && !parameters->items[i].optional) {
      return diagnose(compiler, ILL_FORMED, rule_stated_by(made), "it has no %s, which %s requires",
                      spelled(compiler, predicate), spelled(compiler, template));
    }
    if (values.count == 0) continue;
    TRY(use_term(compiler, chosen[i] = values.items[rest % values.count]));
    rest /= values.count;
  }
  if (rest > 0) return SHACL_OK;
  made->parameters = chosen;
  query_source source = {
      {template, SH_CONSTRUCT, NO_TERM}, ROLE_STANDARD, template, made->shape, made, variant};
  const triple typed = {made->node, RDF_TYPE, template};
  TRY(read_required(compiler, typed, SH_CONSTRUCT, EXPECT_STRING, &source.stated.object));
  return compile_query(compiler, &source, &made->query);
}

static shacl_status compile_untyped(compiler *compiler, rule *made) {
  const term_list types = values_of(compiler, made->node, RDF_TYPE);
  if (types.count > 0) {
    return diagnose(compiler, UNSUPPORTED, (triple){made->node, RDF_TYPE, types.items[0]},
                    "the rule type %s is not supported; sh:SPARQLRule and sh:TripleRule are, and templates",
                    spelled(compiler, types.items[0]));
  }
  const bool has_query = has_value(compiler, made->node, SH_CONSTRUCT);
  const bool has_part =
      has_value(compiler, made->node, SH_SUBJECT) || has_value(compiler, made->node, SH_PREDICATE);
  TRY(diagnose(compiler, has_query != has_part ? TOLERATED : ILL_FORMED, rule_stated_by(made),
               "a rule needs the type sh:SPARQLRule or sh:TripleRule"));
  return (has_query ? compile_construct : compile_triple)(compiler, made);
}

shacl_status compile_rule_body(compiler *compiler, rule *made, uint32_t variant) {
  const bool is_sparql_rule = is_instance(compiler, made->node, CLASS_SPARQL_RULE);
  const bool has_own_query = is_sparql_rule && has_value(compiler, made->node, SH_CONSTRUCT);
  term template = NO_TERM;
  made->query = NULL;
  if (!has_own_query) TRY(find_template(compiler, made->node, &template));
  if (template) return compile_instance(compiler, template, made, variant);
  if (variant > 0) return SHACL_OK;
  if (!has_own_query && is_instance(compiler, made->node, CLASS_TRIPLE_RULE))
    return compile_triple(compiler, made);
  return (is_sparql_rule ? compile_construct : compile_untyped)(compiler, made);
}
