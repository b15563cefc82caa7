/* The steps that join the row with a block. */
#include "sparql/plan/block.h"

/* Plans the block's own parts as a group of their own. */
static shacl_status plan_members(const block *block, const conjunction *further, chain *inner) {
  const ordering *outer = block->outer;
  arena *arena = &inner->execution->arena;
  const bool binds_this = slot_set_has(block->known.bound, outer->this);
  ordering own = {.chain = inner,
                  .pure = true,
                  .certain = block->known.bound,
                  .open = outer->open,
                  .settled = outer->settled,
                  .this = binds_this ? outer->this : NO_SLOT,
                  .only_this = outer->only_this,
                  .resources = outer->resources,
                  .focus_left = block->has_focus,
                  .is_widened_block = block->has_widened_inputs};
  if (block_drops_columns(block) && !block->has_widened_inputs) own.demand.used = block->needed;
  choice first = block->entry;
  for (size_t i = 0; i < outer->parts.count; ++i) {
    if (i == block->entry.index) first.index = own.parts.count;
    if (block->has_part[i]) TRY(ARENA_PUSH(arena, &own.parts, (part){outer->parts.items[i].element}));
  }
  for (size_t i = 0; i < outer->checks.count; ++i) {
    if (block->has_check[i]) TRY(ARENA_PUSH(arena, &own.checks, (check){outer->checks.items[i].condition}));
  }
  for (size_t i = 0; i < further->literals.count; ++i) {
    const condition *literal = further->literals.items[i];
    if (block_decides(block, literal->uses)) TRY(ARENA_PUSH(arena, &own.checks, (check){literal}));
  }
  TRY(ordering_find_constraints(&own));
  return ordering_place_all(&own, &first);
}

static shacl_status plan_source(const block *block, const conjunction *further, const chain *outer,
                                step *owner) {
  chain inner;
  TRY(chain_start_inner(outer, owner, &inner));
  known_bindings *known = &inner.known;
  slot_set_subtract(known->fixed, block->hidden);
  slot_set *const narrowed[] = {&known->bound, &known->maybe, &known->nodes};
  for (size_t i = 0; i < COUNT_OF(narrowed); ++i) slot_set_intersect(*narrowed[i], block->inputs);
  slot_set_unite(known->bound, known->fixed);
  slot_set_unite(known->maybe, known->fixed);
  if (!block_depends_on_row(block)) known->rows = 1;
  TRY(plan_members(block, further, &inner));
  return chain_yield(&inner, yield_to_table, owner);
}

static shacl_status list_columns(const block *block, side_table *table) {
  arena *arena = &block->outer->chain->execution->arena;
  slot_set columns;
  TRY(slot_set_copy(arena, block->known.maybe, &columns));
  slot_set_subtract(columns, block->outer->chain->known.bound);
  if (table->is_distinct) slot_set_intersect(columns, block->needed);
  slot_set_unite(columns, block->hidden);
  TRY(slot_set_list(arena, block->inputs, &table->inputs));
  TRY(slot_set_list(arena, block->hidden, &table->hidden));
  return slot_set_list(arena, columns, &table->columns);
}

static shacl_status list_keys(const block *block, const conjunction *further, side_table *table) {
  arena *arena = &block->outer->chain->execution->arena;
  key_list lists[2] = {block->keys};
  TRY(block_add_keys(block, further, &lists[1]));
  for (size_t list = 0; list < 2; ++list) {
    for (size_t i = 0; i < lists[list].equalities.count; ++i)
      TRY(ARENA_PUSH(arena, &table->keys, lists[list].equalities.items[i]));
  }
  if (block->best) {
    TRY(ARENA_PUSH(arena, &table->keys, (join_key){block->best->value}));
    TRY(ARENA_PUSH(arena, &table->dimensions,
                   (dimension){block->best->descending, !block->best->needs_ties}));
  }
  for (size_t list = 0; list < 2; ++list) {
    for (size_t i = 0; i < lists[list].inequalities.count; ++i) {
      TRY(ARENA_PUSH(arena, &table->keys, lists[list].inequalities.items[i]));
      TRY(ARENA_PUSH(arena, &table->dimensions, lists[list].dimensions.items[i]));
    }
  }
  return SHACL_OK;
}

static bool may_stream(const block *block, const side_table *table) {
  const ordering *outer = block->outer;
  const bool keeps_order = table->dimensions.count == 0 && !table->is_distinct;
  return (keeps_order || outer->demand.first_only || table->best) &&
         slot_set_within(block->hidden, block->known.bound) &&
         slot_set_within(block->hidden, outer->chain->known.bound);
}

static shacl_status plan_table(const block *block, chain *chain, const conjunction *further) {
  const ordering *outer = block->outer;
  for (size_t i = 0; i < further->literals.count; ++i) {
    const condition *literal = further->literals.items[i];
    if (row_decides(block, literal->uses)) TRY(chain_add_filter(chain, literal->expression));
  }
  step *owner = NULL;
  TRY(chain_add(chain, STEP_JOIN_TABLE, &owner));
  side_table *table = owner->table = ARENA_NEW(&chain->execution->arena, side_table);
  if (!table) return SHACL_NO_MEMORY;
  *table = (side_table){.best = block->best, .is_distinct = block_drops_columns(block), .is_pure = true};
  if (block->entry.kind == CHOICE_PART) table->entry = outer->parts.items[block->entry.index].element;
  TRY(list_columns(block, table));
  TRY(list_keys(block, further, table));
  table->may_stream = may_stream(block, table);
  TRY(side_table_prepare(table, chain->execution));
  return plan_source(block, further, chain, owner);
}

/* The digits of `number` choose a case of each disjunction. A row goes through the branch of the first cases
 * that it meets, and through no other. */
static shacl_status plan_branch(const block *block, size_t number, chain *branch) {
  conjunction further = {0};
  for (size_t i = 0, rest = number; i < block->disjunctions.count; ++i) {
    const condition *condition = block->disjunctions.items[i]->condition;
    const conjunction *chosen = &condition->cases.items[rest % condition->cases.count];
    rest /= condition->cases.count;
    for (size_t k = 0; k < chosen->literals.count; ++k)
      TRY(ARENA_PUSH(&branch->execution->arena, &further.literals, chosen->literals.items[k]));
  }
  TRY(plan_table(block, branch, &further));
  for (size_t i = 0, rest = number; i < block->disjunctions.count; ++i) {
    const condition *condition = block->disjunctions.items[i]->condition;
    const size_t chosen = rest % condition->cases.count;
    rest /= condition->cases.count;
    for (size_t k = chosen + 1; k-- > 0;) {
      TRY(chain_add_filter(branch, condition->cases.items[k].test));
      branch->last->is_negated = k < chosen;
    }
  }
  return SHACL_OK;
}

static shacl_status plan_tables(const block *block) {
  chain *outer = block->outer->chain;
  if (block->disjunctions.count == 0) return plan_branch(block, 0, outer);
  size_t branches = 1;
  for (size_t i = 0; i < block->disjunctions.count; ++i) {
    branches *= block->disjunctions.items[i]->condition->cases.count;
    block->disjunctions.items[i]->tested = true;
  }
  step *owner = NULL;
  TRY(chain_add(outer, STEP_UNION, &owner));
  for (size_t i = 0; i < branches; ++i) {
    chain branch;
    TRY(chain_start_inner(outer, owner, &branch));
    TRY(plan_branch(block, i, &branch));
    TRY(chain_resume(&branch, owner));
  }
  return SHACL_OK;
}

shacl_status block_place(const block *block) {
  ordering *outer = block->outer;
  chain *chain = outer->chain;
  TRY(plan_tables(block));
  for (size_t i = 0; i < outer->parts.count; ++i) {
    if (!block->has_part[i]) continue;
    ordering_mark_placed(outer, i);
    chain_learn(chain, outer->parts.items[i].element->scope);
  }
  for (size_t i = 0; i < outer->checks.count; ++i) outer->checks.items[i].tested |= block->has_check[i];
  if (block->has_focus) {
    outer->focus_left = false;
    outer->has_rows = true;
    slot_set_unite(chain->known.bound, outer->only_this);
    slot_set_unite(chain->known.maybe, outer->only_this);
  }
  chain->known.rows *= block->rows;
  return SHACL_OK;
}
