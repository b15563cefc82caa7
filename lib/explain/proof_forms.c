#include "explain/proof_forms.h"

#include "explain/explanation.h"
#include "sparql/functions/builtin.h"

/* Whether a part of the shapes may look at the text of an IRI, or at anything beyond the triples. In doubt,
 * it does. */

static bool builtin_reads_names(const builtin *builtin) {
  static const char *const blind[] = {
      "=", "!=",    "<",     ">",         "<=",        ">=",   "+",        "-",       "*",
      "/", "ISIRI", "ISURI", "ISLITERAL", "ISNUMERIC", "LANG", "SAMETERM", "ISBLANK", "DATATYPE"};
  for (size_t i = 0; i < COUNT_OF(blind); ++i) {
    if (strcmp(builtin->name, blind[i]) == 0) return false;
  }
  return true;
}

static bool group_reads_names(const group *group);

static bool expression_reads_names(const expression *expression) {
  if (expression->kind == EXPRESSION_EXISTS) return group_reads_names(expression->pattern);
  bool reads = expression->kind == EXPRESSION_FUNCTION ||
               (expression->kind == EXPRESSION_BUILTIN && builtin_reads_names(expression->builtin));
  for (size_t i = 0; !reads && i < expression->arguments.count; ++i)
    reads = expression_reads_names(expression->arguments.items[i]);
  return reads;
}

static bool selection_reads_names(const selection *selection) {
  bool reads = selection->grouped || selection->order.count > 0 || group_reads_names(selection->where);
  for (size_t i = 0; !reads && i < selection->assignments.count; ++i)
    reads = expression_reads_names(selection->assignments.items[i].expression);
  return reads;
}

static bool group_reads_names(const group *group) {
  bool reads = false;
  for (size_t i = 0; !reads && i < group->filters.count; ++i)
    reads = expression_reads_names(group->filters.items[i]);
  for (size_t i = 0; !reads && i < group->elements.count; ++i) {
    const element *element = group->elements.items[i];
    reads = element->kind == ELEMENT_GRAPH || element->kind == ELEMENT_LATERAL ||
            (element->kind == ELEMENT_BIND && expression_reads_names(element->expression)) ||
            (element->kind == ELEMENT_SELECT && selection_reads_names(element->selection));
    for (size_t k = 0; !reads && k < element->groups.count; ++k)
      reads = group_reads_names(element->groups.items[k]);
  }
  return reads;
}

static bool query_reads_names(const shape_query *query) {
  return query && selection_reads_names(query->query->selection);
}

static bool constraint_reads_names(const constraint *constraint) {
  return constraint->kind == CONSTRAINT_PATTERN || constraint->kind == CONSTRAINT_MIN_LENGTH ||
         constraint->kind == CONSTRAINT_MAX_LENGTH ||
         (constraint_has_validator(constraint) && query_reads_names(constraint->validator->query));
}

static bool constraints_read_names(const shacl_shapes *shapes) {
  bool reads = false;
  for (size_t i = 0; !reads && i < shapes->shapes.count; ++i) {
    const shape *shape = shapes->shapes.items[i];
    for (size_t k = 0; k < shape->constraints.count; ++k)
      reads |= constraint_reads_names(&shape->constraints.items[k]);
  }
  return reads;
}

/* With the targets and the computed values. Any shape may be one that a condition leads to. */
static bool rules_read_names(const shacl_shapes *shapes, bool constraints_do) {
  bool reads = false;
  for (size_t i = 0; !reads && i < shapes->rules.count; ++i) {
    const rule *rule = &shapes->rules.items[i];
    reads = query_reads_names(rule->query) || (rule->conditions.count > 0 && constraints_do);
  }
  for (size_t i = 0; !reads && i < shapes->shapes.count; ++i) {
    const shape *shape = shapes->shapes.items[i];
    for (size_t k = 0; k < shape->targets.count; ++k) {
      const target *target = &shape->targets.items[k];
      reads |= query_reads_names(target->query) || (target->where && constraints_do);
    }
    for (size_t k = 0; k < shape->expressions.count; ++k)
      reads |= query_reads_names(shape->expressions.items[k]);
  }
  return reads;
}

static shacl_status examine_rules(proof_forms *forms, heap *heap, const shacl_shapes *shapes,
                                  const dictionary *terms) {
  const dictionary *own = &shapes->store->terms;
  forms->rules = RULES_READ_NAMES;
  forms->constraints_read_names = constraints_read_names(shapes);
  if (rules_read_names(shapes, forms->constraints_read_names)) return SHACL_OK;
  for (size_t i = 0; i < shapes->used.count; ++i) {
    const term id = shapes->used.items[i];
    const term_kind kind = term_kind_of(own, id);
    if (kind != TERM_IRI && kind != TERM_BLANK) continue;
    TRY(id_set_add(heap, &forms->named_in_shapes, dictionary_find(terms, kind, term_text(own, id), NO_TERM)));
  }
  forms->rules = RULES_IGNORE_NAMES;
  return SHACL_OK;
}

/* Its number, and also its id if it is no mere node. */
static shacl_status add_term(proof_forms *forms, heap *heap, const dictionary *terms, term id,
                             bool is_topic) {
  const bool is_mere_node = !is_topic && id >= VOCABULARY_END && term_kind_of(terms, id) != TERM_LITERAL &&
                            !id_set_has(&forms->named_in_shapes, id);
  uint32_t number = 0;
  TRY(id_set_insert(heap, &forms->nodes, id, &number));
  TRY(VEC_PUSH(heap, &forms->cells, number));
  return VEC_PUSH(heap, &forms->cells, is_mere_node ? term_kind_of(terms, id) + MAX_TERMS : id);
}

static shacl_status add_step(proof_forms *forms, heap *heap, const shacl_step *step) {
  const dictionary *terms = &step->explanation->store->terms;
  TRY(VEC_PUSH(heap, &forms->cells, step->kind));
  TRY(VEC_PUSH(heap, &forms->cells, step->premises.count));
  TRY(add_term(forms, heap, terms, step->fact.subject, false));
  TRY(add_term(forms, heap, terms, step->fact.predicate, true));
  return add_term(forms, heap, terms, step->fact.object, step->fact.predicate == RDF_TYPE);
}

static shacl_status add_result(proof_forms *forms, heap *heap, const dictionary *terms,
                               const shacl_result *result) {
  const shape *shape = result->source->compiled_shape;
  TRY(VEC_PUSH(heap, &forms->cells, shape->number));
  TRY(VEC_PUSH(heap, &forms->cells,
               (uint32_t)(result->source->compiled_constraint - shape->constraints.items)));
  for (size_t i = 0;
       result->extras->reported && i < result->source->compiled_constraint->validator->reported.count; ++i)
    TRY(add_term(forms, heap, terms, result->extras->reported[i], false));
  TRY(add_term(forms, heap, terms, result->focus, false));
  return add_term(forms, heap, terms, result->value, false);
}

shacl_status proof_form_of(proof_forms *forms, heap *heap, const shacl_explanation *proof,
                           const shacl_result *result, proof_form *out, bool *has_form) {
  const shacl_shapes *shapes = derivations_of(proof->store)->rules;
  const dictionary *terms = &proof->store->terms;
  *has_form = false;
  if (!result || result->report->shapes != shapes) return SHACL_OK;
  if (forms->rules == RULES_UNEXAMINED) TRY(examine_rules(forms, heap, shapes, terms));
  /* Only a constraint's query and its nested shapes are tried again on fewer triples. */
  const constraint *violated = result->source->compiled_constraint;
  if (forms->rules == RULES_READ_NAMES || (violated->shapes.count > 0 && forms->constraints_read_names) ||
      (constraint_has_validator(violated) && constraint_reads_names(violated))) {
    return SHACL_OK;
  }
  id_set_clear(&forms->nodes);
  forms->cells.count = 0;
  TRY(add_result(forms, heap, terms, result));
  for (size_t i = 0; i < proof->steps.count; ++i) TRY(add_step(forms, heap, &proof->steps.items[i]));
  for (size_t i = 0; i < forms->nodes.count; ++i) {
    if (term_kind_of(terms, forms->nodes.items[i]) == TERM_TRIPLE) return SHACL_OK; /* it has nodes inside */
  }
  const uint64_t hash =
      hash_span((span){(const char *)forms->cells.items, forms->cells.count * sizeof(uint32_t)});
  *out = (proof_form){{(uint32_t)hash, (uint32_t)(hash >> 32)}};
  *has_form = true;
  return SHACL_OK;
}

void proof_forms_free(proof_forms *forms) {
  id_set_free(&forms->named_in_shapes);
  row_set_free(&forms->minimal);
  id_set_free(&forms->nodes);
  VEC_FREE(&forms->cells);
  forms->rules = RULES_UNEXAMINED;
}
