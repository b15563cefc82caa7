/* Decides whether a block is worth a table, and plans the steps that join with it. */
#include "sparql/plan/block.h"

#include <math.h>

#define ROWS_OF_KEY 2.0
#define SHARE_IN_RANGE 0.25

/* Bounds the time that planning takes. */
enum { MOST_RIVALS = 16 };

/* How far its comparisons can be trusted to narrow the join. */
static int strength_of(const block *block) {
  return block->keys.equalities.count > 0 || block->disjunction ? 2 : block->keys.inequalities.count > 0;
}

static bool depends_on_row(const block *block) {
  const chain *chain = block->outer->chain;
  return chain_varies_in(chain, block->inputs) || !slot_set_within(block->inputs, chain->known.fixed);
}

/* A part that looks dearer may have a filter that makes it cheap. */
static shacl_status prefer_rival_with_keys(block *best) {
  ordering *ordering = best->outer;
  int to_beat = depends_on_row(best) && strength_of(best) == 0 ? 1 : strength_of(best);
  const block first = *best;
  size_t tried = 0;
  for (size_t i = 0; i <= ordering->parts.count && to_beat < 2 && tried < MOST_RIVALS; ++i) {
    choice entry = {CHOICE_NONE};
    if (i == ordering->parts.count) {
      if (!first.has_focus) entry = ordering_price_focus(ordering);
    } else if (!first.has_part[i] && !element_is_ordered(ordering->parts.items[i].element) &&
               ordering->parts.items[i].element->scope->pure) {
      TRY(ordering_price_part(ordering, i, &entry));
    }
    if (entry.kind == CHOICE_NONE) continue;
    ++tried;
    block rival;
    TRY(block_grow(ordering, entry, &rival));
    if (strength_of(&rival) <= to_beat) continue;
    to_beat = strength_of(&rival);
    *best = rival;
  }
  return SHACL_OK;
}

static shacl_status list_needed(const block *block, slot_set *out) {
  const ordering *outer = block->outer;
  *out = (slot_set){0};
  if (!outer->demand.used.words || !outer->pure) return SHACL_OK;
  TRY(slot_set_copy(&outer->chain->execution->arena, outer->demand.used, out));
  slot_set_unite(*out, block->hidden);
  if (outer->focus_left && !block->has_focus) slot_set_unite(*out, outer->only_this);
  for (size_t i = 0; i < outer->parts.count; ++i) {
    const part *part = &outer->parts.items[i];
    if (!part->placed && !block->has_part[i]) slot_set_unite(*out, part->element->scope->mentioned);
  }
  for (size_t i = 0; i < outer->checks.count; ++i) {
    const check *check = &outer->checks.items[i];
    if (!check->tested && !block->has_check[i]) slot_set_unite(*out, check->condition->uses);
  }
  return SHACL_OK;
}

static bool drops_columns(const block *block) {
  return block->needed.words && !slot_set_within(block->fresh, block->needed);
}

static best_rows *find_best(const block *block) {
  best_rows *best = block->outer->demand.best;
  if (!best || !ordering_has_keys(block->outer)) return NULL;
  const bool is_own =
      slot_sets_meet(best->uses, block->fresh) && !slot_sets_meet(best->uses, block->unsettled);
  return is_own && slot_set_within(best->uses, block->known.bound) ? best : NULL;
}

static bool has_open_comparison(const ordering *ordering) {
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    if (!ordering->checks.items[i].tested && ordering->checks.items[i].condition->cases.count > 0)
      return true;
  }
  return false;
}

shacl_status block_choose(ordering *ordering, choice next, bool is_wide, block *out) {
  const element *entry = next.kind == CHOICE_PART ? ordering->parts.items[next.index].element : NULL;
  const bool joins_on_variables = is_wide || (entry && entry->kind == ELEMENT_TRIPLE);
  const bool may_gain = has_open_comparison(ordering) || (joins_on_variables && ordering->parts_left > 1) ||
                        (is_wide && (ordering->checks.count > 0 || ordering->demand.best));
  out->outer = NULL;
  if (!may_gain || (entry && !entry->scope->pure)) return SHACL_OK;
  TRY(block_grow(ordering, next, out));
  if (is_wide && has_open_comparison(ordering)) TRY(prefer_rival_with_keys(out));
  TRY(list_needed(out, &out->needed));
  out->best = find_best(out);
  const bool is_worth = block_has_comparisons(out) ||
                        (joins_on_variables && !slot_set_is_empty(out->hidden)) ||
                        (is_wide && (out->size > 1 || out->best || drops_columns(out)));
  if (!is_worth) out->outer = NULL;
  return SHACL_OK;
}

/* Plans the block's own parts as a group of their own. */
static shacl_status plan_members(const block *block, chain *inner) {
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
                  .focus_left = block->has_focus};
  if (drops_columns(block)) own.demand.used = block->needed;
  choice first = block->entry;
  for (size_t i = 0; i < outer->parts.count; ++i) {
    if (i == block->entry.index) first.index = own.parts.count;
    if (block->has_part[i]) TRY(ARENA_PUSH(arena, &own.parts, (part){outer->parts.items[i].element}));
  }
  for (size_t i = 0; i < outer->checks.count; ++i) {
    if (block->has_check[i]) TRY(ARENA_PUSH(arena, &own.checks, (check){outer->checks.items[i].condition}));
  }
  TRY(ordering_find_constraints(&own));
  return ordering_place_all(&own, &first);
}

static shacl_status plan_source(const block *block, const chain *outer, step *owner) {
  chain inner;
  TRY(chain_start_inner(outer, owner, &inner));
  known_bindings *known = &inner.known;
  slot_set_subtract(known->fixed, block->hidden);
  slot_set *const narrowed[] = {&known->bound, &known->maybe, &known->nodes};
  for (size_t i = 0; i < COUNT_OF(narrowed); ++i) slot_set_intersect(*narrowed[i], block->inputs);
  slot_set_unite(known->bound, known->fixed);
  slot_set_unite(known->maybe, known->fixed);
  if (!depends_on_row(block)) known->rows = 1;
  TRY(plan_members(block, &inner));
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

static shacl_status list_keys(const block *block, const disjunct *further, side_table *table) {
  arena *arena = &block->outer->chain->execution->arena;
  key_list lists[2] = {block->keys};
  if (further) TRY(block_add_keys(block, further, &lists[1]));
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

static shacl_status plan_table(const block *block, chain *chain, const disjunct *further) {
  const ordering *outer = block->outer;
  step *owner = NULL;
  TRY(chain_add(chain, STEP_JOIN_TABLE, &owner));
  side_table *table = owner->table = ARENA_NEW(&chain->execution->arena, side_table);
  if (!table) return SHACL_NO_MEMORY;
  *table = (side_table){.best = block->best, .is_distinct = drops_columns(block), .is_pure = true};
  if (block->entry.kind == CHOICE_PART) table->entry = outer->parts.items[block->entry.index].element;
  TRY(list_columns(block, table));
  TRY(list_keys(block, further, table));
  table->may_stream = may_stream(block, table);
  TRY(side_table_prepare(table, chain->execution));
  return plan_source(block, chain, owner);
}

/* A row goes through the first branch whose test it passes, and through no other. */
static shacl_status plan_table_for_each_case(const block *block) {
  chain *outer = block->outer->chain;
  const condition *condition = block->disjunction->condition;
  step *owner = NULL;
  TRY(chain_add(outer, STEP_UNION, &owner));
  for (size_t i = 0; i < condition->cases.count; ++i) {
    chain branch;
    TRY(chain_start_inner(outer, owner, &branch));
    TRY(plan_table(block, &branch, &condition->cases.items[i]));
    for (size_t tested = i + 1; tested-- > 0;) {
      TRY(chain_add_filter(&branch, condition->cases.items[tested].test));
      branch.last->is_negated = tested < i;
    }
    TRY(chain_resume(&branch, owner));
  }
  block->disjunction->tested = true;
  return SHACL_OK;
}

static double rows_of(const block *block) {
  if (strength_of(block) == 2 || !slot_set_is_empty(block->hidden) || block->best) return ROWS_OF_KEY;
  if (block->outer->demand.first_only && (strength_of(block) == 1 || drops_columns(block))) return ROWS_OF_KEY;
  const double rows = block->entry.rows * (strength_of(block) == 1 ? SHARE_IN_RANGE : 1);
  if (!drops_columns(block)) return rows;
  return slot_sets_meet(block->fresh, block->needed) ? sqrt(rows) : 1;
}

shacl_status block_place(const block *block) {
  ordering *outer = block->outer;
  chain *chain = outer->chain;
  TRY(block->disjunction ? plan_table_for_each_case(block) : plan_table(block, chain, NULL));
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
  chain->known.rows *= fmax(1, rows_of(block));
  return SHACL_OK;
}
