/* sh:expectedPredicate. Each sh:values and sh:defaultValue of such a predicate becomes a triple rule that
 * runs before the rest of the layer, for the targets of its property shape and of the shapes that have that
 * one. */
#include "shapes/rules/rules.h"

typedef struct {
  compiler *compiler;
  double layer;
  term predicate;
  row_set done; /* layers, each as two words, with their predicates */
} deriver;

static const shape *active_shape(const compiler *compiler, term node) {
  const uint32_t number = id_set_position(&compiler->out->numbers, node);
  const shape *found = number == NOT_FOUND ? NULL : compiler->out->shapes.items[number];
  return found && !found->deactivated && !found->left_out ? found : NULL;
}

static shacl_status add_derivation(compiler *compiler, rule *made, term predicate) {
  triple parts = {SH_THIS, predicate, NO_TERM};
  TRY(read_optional(compiler, made->node, made->is_default ? SH_DEFAULT_VALUE : SH_VALUES, EXPECT_ANYTHING,
                    &parts.object));
  if (!parts.object) return SHACL_OK;
  TRY(compile_triple_rule(compiler, made->node, parts, &made->query));
  TRY(use_term(compiler, made->shape->node));
  return VEC_PUSH(&compiler->out->heap, &compiler->out->rules, *made);
}

static shacl_status derive_for_targets(const deriver *expected, term property_shape, term holder) {
  compiler *compiler = expected->compiler;
  const shape *targeted = active_shape(compiler, holder);
  if (!targeted || targeted->targets.count == 0) return SHACL_OK;
  compiler->shape = compiler->out->shapes.items[targeted->number];
  for (int is_default = 0; is_default <= 1; ++is_default) {
    rule made = {.node = property_shape,
                 .shape = targeted,
                 .layer = expected->layer,
                 .order = is_default,
                 .phase = RULE_DERIVES,
                 .is_default = is_default,
                 .is_triple_rule = true};
    compiler->current_rule = &made;
    const shacl_status status =
        recover(compiler, PART_RULE, add_derivation(compiler, &made, expected->predicate));
    compiler->current_rule = NULL;
    TRY(status);
  }
  return task_tick(compiler->task);
}

static shacl_status derive_predicate(const deriver *expected) {
  compiler *compiler = expected->compiler;
  triple_cursor paths, holders;
  TRY(graph_match(compiler->graph, NO_TERM, SH_PATH, expected->predicate, &paths));
  for (triple path; cursor_next(&paths, &path);) {
    if (!active_shape(compiler, path.subject)) continue;
    TRY(derive_for_targets(expected, path.subject, path.subject));
    TRY(graph_match(compiler->graph, NO_TERM, SH_PROPERTY, path.subject, &holders));
    for (triple link; cursor_next(&holders, &link);)
      TRY(derive_for_targets(expected, path.subject, link.subject));
  }
  return SHACL_OK;
}

static shacl_status meet_expectations(deriver *expected, uint32_t number) {
  compiler *compiler = expected->compiler;
  const term node = compiler->out->rules.items[number].node;
  const term_list predicates = values_of(compiler, node, SH_EXPECTED_PREDICATE);
  expected->layer = compiler->out->rules.items[number].layer;
  for (size_t i = 0; i < predicates.count; ++i) {
    uint32_t key[3] = {expected->predicate = predicates.items[i]};
    memcpy(key + 1, &expected->layer, sizeof expected->layer);
    const size_t known = expected->done.count;
    TRY(row_set_insert(compiler->task->heap, &expected->done, key, NULL));
    if (expected->done.count > known) TRY(derive_predicate(expected));
  }
  return SHACL_OK;
}

shacl_status compile_expected_predicates(compiler *compiler) {
  deriver expected = {compiler, .done.width = 3};
  const size_t count = compiler->out->rules.count;
  shacl_status status = SHACL_OK;
  for (uint32_t i = 0; status == SHACL_OK && i < count; ++i) status = meet_expectations(&expected, i);
  row_set_free(&expected.done);
  return status;
}
