#include "shapes/footprint/units.h"

enum { ADDRESS_WORDS = 2 };

static void address_of(const target *target, uint32_t words[ADDRESS_WORDS]) {
  const uint64_t address = (uintptr_t)target;
  words[0] = (uint32_t)address;
  words[1] = (uint32_t)(address >> 32);
}

static shacl_status add_targets(task *task, unit_list *units, const shape *shape) {
  for (size_t i = 0; i < shape->targets.count; ++i) {
    const target *target = &shape->targets.items[i];
    const size_t known = units->targets.count;
    uint32_t key[ADDRESS_WORDS];
    if (!target_is_computed(target)) continue;
    address_of(target, key);
    TRY(row_set_insert(task->heap, &units->targets, key, NULL));
    if (units->targets.count > known)
      TRY(VEC_PUSH(task->heap, &units->all, (unit){UNIT_TARGET, shape, .target = target}));
  }
  return task_tick(task);
}

shacl_status unit_list_make(task *task, const shacl_shapes *shapes, unit_list *out) {
  *out = (unit_list){.targets.width = ADDRESS_WORDS};
  for (size_t i = 0; i < shapes->rules.count; ++i) {
    const rule *rule = &shapes->rules.items[i];
    TRY(VEC_PUSH(task->heap, &out->all, (unit){UNIT_RULE, rule->shape, rule}));
  }
  for (size_t i = 0; i < shapes->shapes.count; ++i) {
    const shape *shape = shapes->shapes.items[i];
    const bool has_iri = term_kind_of(&shapes->store->terms, shape->node) == TERM_IRI;
    if (shape->constraints.count > 0 && (has_iri || shape->targets.count > 0))
      TRY(VEC_PUSH(task->heap, &out->all, (unit){UNIT_SHAPE, shape}));
  }
  out->first_target = (uint32_t)out->all.count;
  for (uint32_t i = 0; i < out->first_target; ++i) TRY(add_targets(task, out, out->all.items[i].shape));
  return VEC_PUSH(task->heap, &out->all, (unit){UNIT_REMARKS});
}

void unit_list_free(unit_list *units) {
  VEC_FREE(&units->all);
  row_set_free(&units->targets);
}

uint32_t unit_of_target(const unit_list *units, const target *target) {
  uint32_t key[ADDRESS_WORDS];
  address_of(target, key);
  return units->first_target + row_set_position(&units->targets, key);
}

void unit_spell(text *out, const shacl_shapes *shapes, const unit *unit) {
  switch (unit->kind) {
  case UNIT_RULE: rule_spell(out, shapes, unit->rule); return;
  case UNIT_REMARKS: text_add(out, "the warnings of the shapes"); return;
  case UNIT_TARGET:
    text_format(out, "target %zu of ", (size_t)(unit->target - unit->shape->targets.items) + 1);
    break;
  case UNIT_SHAPE: break;
  }
  shapes_spell_node(out, shapes, unit->shape->node);
}
