/* Decides which block, if any, is worth a table. */
#include "sparql/plan/block.h"

#include <math.h>

#define ROWS_OF_KEY 2.0
#define SHARE_IN_RANGE 0.25

/* Bounds the time that planning takes. */
enum { MOST_RIVALS = 16 };

/* How far its comparisons can be trusted to narrow the join. */
static int strength_of(const block *block) {
  return block->keys.equalities.count > 0 || block->disjunctions.count > 0
             ? 2
             : block->keys.inequalities.count > 0;
}

bool block_depends_on_row(const block *block) {
  const chain *chain = block->outer->chain;
  return chain_varies_in(chain, block->inputs) || !slot_set_within(block->inputs, chain->known.fixed);
}

/* A part that looks dearer may have a filter that makes it cheap. */
static shacl_status prefer_rival_with_keys(block *best) {
  ordering *ordering = best->outer;
  int to_beat = block_depends_on_row(best) && strength_of(best) == 0 ? 1 : strength_of(best);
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
  TRY(ordering_list_later_uses(outer, block, out));
  slot_set_unite(*out, block->hidden);
  return SHACL_OK;
}

static best_rows *find_best(const block *block) {
  best_rows *best = block->outer->demand.best;
  if (!best || !ordering_has_keys(block->outer)) return NULL;
  return block_decides(block, best->uses) && slot_set_within(best->uses, block->known.bound) ? best : NULL;
}

static bool has_open_comparison(const ordering *ordering) {
  for (size_t i = 0; i < ordering->checks.count; ++i) {
    if (!ordering->checks.items[i].tested && ordering->checks.items[i].condition->cases.count > 0)
      return true;
  }
  return false;
}

static double rows_of(const block *block) {
  if (strength_of(block) == 2 || !slot_set_is_empty(block->hidden) || block->best) return ROWS_OF_KEY;
  if (block->outer->demand.first_only && (strength_of(block) == 1 || block_drops_columns(block)))
    return ROWS_OF_KEY;
  const double rows = block->entry.rows * (strength_of(block) == 1 ? SHARE_IN_RANGE : 1);
  if (!block_drops_columns(block)) return rows;
  return slot_sets_meet(block->fresh, block->needed) ? sqrt(rows) : 1;
}

static bool enters_by_path(const block *block) {
  return block->entry.kind == CHOICE_PART &&
         block->outer->parts.items[block->entry.index].element->kind == ELEMENT_PATH;
}

/* Along a chain, each row has a long partition of its own. A plain walk may stop at its first step, whereas
 * a table that cannot stream, or that of a case which nothing meets, goes to the end. */
static bool would_walk_too_far(const block *block) {
  const demand *demand = &block->outer->demand;
  if (!enters_by_path(block) || !block_depends_on_row(block)) return false;
  if (demand->first_only) return block->disjunctions.count > 0;
  return demand->may_stop &&
         (block->disjunctions.count > 0 || block->keys.inequalities.count > 0 || block_drops_columns(block));
}

/* Only where the table can stream, as it would otherwise be filled for each row. A path is left to
 * path_search.c, which must see what the block alone would share. */
static bool may_widen_inputs(const block *block) {
  const ordering *outer = block->outer;
  return !outer->is_widened_block && !enters_by_path(block) && !find_best(block) &&
         (!outer->demand.used.words || outer->demand.first_only);
}

shacl_status block_choose(ordering *ordering, choice next, bool is_wide, block *out) {
  const element *entry = next.kind == CHOICE_PART ? ordering->parts.items[next.index].element : NULL;
  /* Nothing tells how many triples of any predicate a node has. */
  is_wide |= entry && entry->kind == ELEMENT_TRIPLE &&
             !slot_set_has(ordering->chain->known.maybe, entry->triple.predicate);
  const bool joins_on_variables = is_wide || (entry && entry->kind == ELEMENT_TRIPLE);
  const bool may_gain = has_open_comparison(ordering) || (joins_on_variables && ordering->parts_left > 1) ||
                        (is_wide && (ordering->checks.count > 0 || ordering->demand.best));
  out->outer = NULL;
  if (!may_gain || (entry && !entry->scope->pure)) return SHACL_OK;
  TRY(block_grow(ordering, next, out));
  if (is_wide && has_open_comparison(ordering)) TRY(prefer_rival_with_keys(out));
  if (is_wide && may_widen_inputs(out)) block_widen_inputs(out);
  TRY(list_needed(out, &out->needed));
  out->best = find_best(out);
  const bool is_worth = block_has_comparisons(out) ||
                        (joins_on_variables && !slot_set_is_empty(out->hidden)) ||
                        (is_wide && (out->size > 1 || out->best || block_drops_columns(out)));
  out->rows = fmax(1, rows_of(out));
  if (!is_worth || would_walk_too_far(out)) out->outer = NULL;
  return SHACL_OK;
}
