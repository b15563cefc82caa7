/* Node expressions where none can stand, or that miss what their author expects. Each would otherwise be
 * passed over in silence. */
#include "shapes/expressions/expression.h"

shacl_status refuse_computed_parameter(compiler *compiler, triple stated) {
  if (kind_of(compiler, stated.object) != TERM_BLANK) return SHACL_OK;
  const description about = subject_index_about(&compiler->by_subject, stated.object);
  for (size_t i = 0; i < about.count; ++i) {
    const term key = about.predicates[i];
    const function *called = find_function(compiler, key);
    term named = NO_TERM;
    TRY(find_named_function(compiler, key, &named));
    if (named || (called && has_body_expression(compiler, called)) || name_within(compiler, key, SPARQL_NS) ||
        (find_form(compiler, key) && !is_key_of_note(key))) {
      return diagnose(
          compiler, UNSUPPORTED, stated,
          "a node expression as the value of %s (Dynamic SHACL) is not supported; use sh:expression",
          spelled(compiler, stated.predicate));
    }
  }
  return SHACL_OK;
}

static bool is_only_for_expressions(const compiler *compiler, term predicate) {
  if (is_key_of_note(predicate) || predicate == SH_SELECT || predicate == SH_ASK) return false;
  return predicate == SH_THEN || predicate == SH_ELSE || predicate == SH_DESC || predicate == SH_SEPARATOR ||
         name_within(compiler, predicate, SHNEX_NS) || name_within(compiler, predicate, SPARQL_NS) ||
         find_form(compiler, predicate);
}

shacl_status list_expression_keys(compiler *compiler, id_set *out) {
  const id_set *predicates = &compiler->graph->predicates;
  for (size_t i = 0; i < predicates->count; ++i) {
    const term predicate = predicates->items[i];
    if (is_only_for_expressions(compiler, predicate) && id_map_get(&compiler->users, predicate) == NOT_FOUND)
      TRY(id_set_add(compiler->task->heap, out, predicate));
  }
  return SHACL_OK;
}

shacl_status warn_of_stray_expression(compiler *compiler, const id_set *keys, term node) {
  const description about = subject_index_about(&compiler->by_subject, node);
  for (size_t i = 0; keys->count > 0 && i < about.count; ++i) {
    const term predicate = about.predicates[i];
    if (!id_set_has(keys, predicate)) continue;
    TRY(diagnose(
        compiler, NEVER_RUNS, (triple){node, predicate, about.objects[i]},
        "%s has no effect here: it is part of a node expression, as under sh:expression or sh:values",
        spelled(compiler, predicate)));
  }
  return SHACL_OK;
}

/* Whether sh:expectedPredicate may have made triples of the values by the time that the expression runs. */
static shacl_status may_be_derived(const compiler *compiler, term predicate, bool *may) {
  const rule *rule = compiler->current_rule;
  *may = false;
  if (!rule || rule->phase == RULE_DERIVES) return SHACL_OK;
  return graph_has(compiler->graph, NO_TERM, SH_EXPECTED_PREDICATE, predicate, may);
}

shacl_status warn_of_unseen_values(const expression_reader *reader, triple stated, const path *path) {
  compiler *compiler = reader->compiler;
  if (!graph_table(compiler->graph, SH_VALUES)) return SHACL_OK;
  for (size_t i = 0; i < path->parts.count; ++i)
    TRY(warn_of_unseen_values(reader, stated, path->parts.items[i]));
  if (path->kind != PATH_PREDICATE) return SHACL_OK;
  bool is_derived = false;
  triple_cursor shapes;
  TRY(may_be_derived(compiler, path->predicate, &is_derived));
  TRY(graph_match(compiler->graph, NO_TERM, SH_PATH, path->predicate, &shapes));
  for (triple found; !is_derived && cursor_next(&shapes, &found);) {
    TRY(task_tick(compiler->task));
    if (found.subject == reader->where.subject || !has_value(compiler, found.subject, SH_VALUES)) continue;
    return diagnose(compiler, WARNING, stated,
                    "shnex:pathValues reads only triples, and not the values that sh:values gives %s",
                    spelled(compiler, path->predicate));
  }
  return SHACL_OK;
}
