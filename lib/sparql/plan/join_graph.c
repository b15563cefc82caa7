#include "sparql/plan/ordering.h"

typedef enum {
  ANY_LINK,
  JOINING_LINK, /* parts and equalities, by which a plan can get from one variable to another */
  EARLY_LINK    /* those of them that can run before $this is bound */
} link_kind;

/* Adds `link` to `reached` if they share a variable that is not fixed. Returns whether that added any. */
static bool follow(slot_set reached, slot_set link, slot_set fixed) {
  if (!slot_sets_meet_outside(link, reached, fixed) || slot_set_within(link, reached)) return false;
  slot_set_unite(reached, link);
  return true;
}

static shacl_status find_linked(const ordering *ordering, slot_set start, link_kind kind, slot_set *out) {
  const slot_set fixed = ordering->chain->known.fixed;
  TRY(slot_set_copy(&ordering->chain->execution->arena, start, out));
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = 0; i < ordering->parts.count; ++i) {
      const scope *scope = ordering->parts.items[i].element->scope;
      if (kind != EARLY_LINK || !waits_for(scope, ordering->this))
        grew |= follow(*out, scope->mentioned, fixed);
    }
    for (size_t i = 0; i < ordering->checks.count; ++i) {
      const condition *condition = ordering->checks.items[i].condition;
      if (kind == ANY_LINK || condition->is_equality) grew |= follow(*out, condition->uses, fixed);
    }
  }
  return SHACL_OK;
}

static bool is_among(const ordering *ordering, const part *part, slot_set linked) {
  return slot_sets_meet_outside(part->element->scope->mentioned, linked, ordering->chain->known.fixed);
}

shacl_status ordering_hold_back_linked(ordering *ordering, slot_set used) {
  const size_t count = ordering->parts.count;
  slot_set linked;
  TRY(find_linked(ordering, used, ANY_LINK, &linked));
  ordering->focus_held_back = ordering->focus_left && slot_set_has(linked, ordering->this);
  size_t held = ordering->focus_held_back;
  for (size_t i = 0; i < count; ++i) {
    ordering->parts.items[i].held_back = is_among(ordering, &ordering->parts.items[i], linked);
    held += ordering->parts.items[i].held_back;
  }
  ordering->is_holding_back = held > 0 && held < count + ordering->focus_left;
  return SHACL_OK;
}

void ordering_release(ordering *ordering) {
  for (size_t i = 0; i < ordering->parts.count; ++i) ordering->parts.items[i].held_back = false;
  ordering->is_holding_back = ordering->focus_held_back = false;
}

shacl_status ordering_mark_beyond_this(ordering *ordering) {
  slot_set linked;
  slot_set early;
  TRY(find_linked(ordering, ordering->only_this, JOINING_LINK, &linked));
  TRY(find_linked(ordering, ordering->only_this, EARLY_LINK, &early));
  for (size_t i = 0; i < ordering->parts.count; ++i) {
    part *part = &ordering->parts.items[i];
    part->beyond_this = is_among(ordering, part, linked) && !is_among(ordering, part, early);
  }
  return SHACL_OK;
}
