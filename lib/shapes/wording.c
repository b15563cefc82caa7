#include "shapes/wording.h"

#include "rdf/characters.h"
#include "shapes/lint/edit_distance.h"
#include "shapes/template.h"

/* Visits the names that a rule's wording may use. False after the last; `*name` may be NULL. */
static bool variable_at(const rule *rule, size_t index, const char **name, slot *position) {
  const query *query = rule->query->query;
  const slot_vec *selected = &query->selection->projection;
  if (index == 0 || (!rule->is_triple_rule && index <= selected->count)) {
    *position = index == 0 ? query->prebound.items[ARGUMENT_THIS] : selected->items[index - 1];
    *name = query->slots.items[*position].name;
    return true;
  }
  if (!rule->is_triple_rule || index > 3) return false;
  const triple_pattern made = query->template.items[0];
  *position = (slot[]){made.subject, made.predicate, made.object}[index - 1];
  *name = (const char *[]){"subject", "predicate", "object"}[index - 1];
  return true;
}

slot rule_variable(const rule *rule, span name) {
  const char *own = NULL;
  slot position = NO_SLOT;
  for (size_t i = 0; variable_at(rule, i, &own, &position); ++i) {
    if (own && span_equals(span_of(own), name)) return position;
  }
  return NO_SLOT;
}

static shacl_status warn_of_variable(compiler *compiler, const rule *rule, triple stated, span name) {
  const char *own = NULL, *nearest = NULL;
  unsigned least = TOO_DIFFERENT;
  slot position = NO_SLOT;
  for (size_t i = 0; variable_at(rule, i, &own, &position); ++i) {
    const unsigned distance = own ? edit_distance(name, span_of(own)) : TOO_DIFFERENT;
    if (distance < least) nearest = own;
    if (distance < least) least = distance;
  }
  text words = {.heap = compiler->task->heap};
  text_add_printable(&words, name, false);
  text_add(&words, ", which is no variable of the rule");
  if (nearest) text_format(&words, "; did you mean ?%s?", nearest);
  const shacl_status status = words.failed
                                  ? SHACL_NO_MEMORY
                                  : diagnose(compiler, WARNING, stated, "its %s has ?%s",
                                             spelled(compiler, stated.predicate), text_string(&words));
  text_free(&words);
  return status;
}

static shacl_status warn_of_no_text(compiler *compiler, triple stated) {
  return diagnose(compiler, WARNING, stated, "%s takes a string", spelled(compiler, stated.predicate));
}

static shacl_status add_sentence(compiler *compiler, rule *made, triple stated) {
  span rest = term_text(compiler->terms, stated.object), name;
  while (template_next_name(&rest, &name)) {
    if (rule_variable(made, name) == NO_SLOT) return warn_of_variable(compiler, made, stated, name);
  }
  return ARENA_PUSH(compiler->arena, &made->sentences, stated.object);
}

static bool take(span *rest, const char *token) {
  const span wanted = span_of(token);
  *rest = without_outer_space(*rest);
  if (!span_starts_with(*rest, wanted)) return false;
  *rest = (span){rest->bytes + wanted.length, rest->length - wanted.length};
  return true;
}

/* Such as ?x or start(?x). */
static bool take_operand(span *rest, operand_kind *kind, span *name) {
  *kind = take(rest, "start")    ? OPERAND_START
          : take(rest, "end")    ? OPERAND_END
          : take(rest, "length") ? OPERAND_LENGTH
                                 : OPERAND_VALUE;
  if ((*kind != OPERAND_VALUE && !take(rest, "(")) || !(take(rest, "?") || take(rest, "$"))) return false;
  *name = (span){rest->bytes, 0};
  while (name->length < rest->length && !strchr(" \t\r\n(),<=>", rest->bytes[name->length])) ++name->length;
  *rest = (span){rest->bytes + name->length, rest->length - name->length};
  return name->length > 0 && (*kind == OPERAND_VALUE || take(rest, ")"));
}

static bool take_comparison(span *rest, timeline_comparison *out, span names[2]) {
  static const struct {
    const char *sign;
    comparison_kind kind;
    bool swaps;
  } signs[] = {{"<=", COMPARES_AT_MOST, false},
               {">=", COMPARES_AT_MOST, true},
               {"<", COMPARES_LESS, false},
               {">", COMPARES_LESS, true},
               {"=", COMPARES_EQUAL, false}};
  operand_kind first = OPERAND_VALUE;
  span name;
  if (!take_operand(rest, &first, &name)) return false;
  for (size_t i = 0; i < COUNT_OF(signs); ++i) {
    if (!take(rest, signs[i].sign)) continue;
    out->kind = signs[i].kind;
    out->operands[signs[i].swaps] = first;
    names[signs[i].swaps] = name;
    return take_operand(rest, &out->operands[!signs[i].swaps], &names[!signs[i].swaps]);
  }
  return false;
}

static shacl_status add_comparisons(compiler *compiler, rule *made, triple stated) {
  span rest = term_text(compiler->terms, stated.object), names[2];
  for (timeline_comparison next; take_comparison(&rest, &next, names);) {
    for (size_t i = 0; i < COUNT_OF(names); ++i) {
      next.variables[i] = rule_variable(made, names[i]);
      if (next.variables[i] == NO_SLOT) return warn_of_variable(compiler, made, stated, names[i]);
    }
    TRY(ARENA_PUSH(compiler->arena, &made->timeline, next));
    if (take(&rest, ",")) continue;
    if (rest.length == 0) return SHACL_OK;
    break;
  }
  return diagnose(
      compiler, WARNING, stated,
      "%s takes comparisons with commas between them, such as \"end(?a) < start(?b), length(?a) = ?d\"",
      spelled(compiler, stated.predicate));
}

shacl_status compile_wording(compiler *compiler, rule *made) {
  static const struct {
    term property;
    shacl_status (*add)(struct compiler *, rule *, triple);
  } parts[] = {{LIBSHACL_SENTENCE, add_sentence}, {LIBSHACL_TIMELINE, add_comparisons}};
  for (size_t i = 0; i < COUNT_OF(parts); ++i) {
    const term_list values = values_of(compiler, made->node, parts[i].property);
    for (size_t k = 0; k < values.count; ++k) {
      const triple stated = {made->node, parts[i].property, values.items[k]};
      TRY(kind_of(compiler, stated.object) == TERM_LITERAL ? parts[i].add(compiler, made, stated)
                                                           : warn_of_no_text(compiler, stated));
    }
  }
  return SHACL_OK;
}

static bool mentions_one_end(span template) {
  span first, name;
  if (!template_next_name(&template, &first)) return false;
  while (template_next_name(&template, &name)) {
    if (!span_equals(name, first)) return false;
  }
  return span_equals(first, span_of("subject")) || span_equals(first, span_of("object"));
}

shacl_status check_node_names(compiler *compiler) {
  triple_cursor cursor;
  TRY(graph_match(compiler->graph, NO_TERM, LIBSHACL_NODE_NAME, NO_TERM, &cursor));
  for (triple stated; cursor_next(&cursor, &stated);) {
    if (mentions_one_end(term_text(compiler->terms, stated.object))) continue;
    TRY(diagnose_graph(compiler, WARNING, NULL, stated,
                       "the %s of %s must have either {?subject} or {?object}, and no other placeholder",
                       spelled(compiler, stated.predicate), spelled(compiler, stated.subject)));
  }
  return SHACL_OK;
}
