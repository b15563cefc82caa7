/* Makes a proof fit to read. Helper steps are folded into the steps that use them, and the rules' sentences
 * are put in a chain, each after those that it builds on. Invariant: every asserted triple is a premise of
 * some folded step and, if there is a chain, under some link. A part of the proof that several steps share is
 * walked in full once, and after that only for a short way, so the work is linear. Nothing here recurses. */
#include "explain/words.h"

enum { STEPS_WALKED_AGAIN = 256 };

typedef struct {
  const char *sentence;
  uint32_t last_walk; /* that came by; 0 for none */
  bool is_covered;    /* something above it speaks for it */
  bool is_entered;
} step_notes;

typedef struct {
  task *task;
  shacl_explanation *proof;
  narrator narrator;
  step_notes *notes;
  uint32_t walks;
  id_vec order; /* all steps, each after its premises */
  id_vec stack, found;
  row_set link_hashes;
  row_set link_members; /* rows of a link and an asserted step */
  id_map link_about;    /* from the subject of a member to its link */
  id_map unspoken;      /* from an asserted step of a sentence that says nothing to the link that came next */
  row_set drawn;        /* the time line's facts so far */
} narration;

static shacl_status push_premises(narration *narration, uint32_t step) {
  const step_list premises = narration->proof->steps.items[step].premises;
  for (uint32_t i = premises.count; i-- > 0;)
    TRY(VEC_PUSH(narration->task->heap, &narration->stack, listed_step(narration->proof, premises, i)));
  return SHACL_OK;
}

typedef bool step_test(const narration *narration, uint32_t step);

/* Leaves in `found` the steps below `start` at which a walk ends, in their order. */
static shacl_status walk_below(narration *narration, uint32_t start, step_test *ends_at) {
  const uint32_t walk = ++narration->walks;
  size_t repeated = 0;
  narration->found.count = 0;
  TRY(push_premises(narration, start));
  while (narration->stack.count > 0) {
    const uint32_t step = narration->stack.items[--narration->stack.count];
    const uint32_t before = narration->notes[step].last_walk;
    TRY(task_tick(narration->task));
    if (before == walk) continue;
    narration->notes[step].last_walk = walk;
    if (ends_at(narration, step)) {
      TRY(VEC_PUSH(narration->task->heap, &narration->found, step));
      continue;
    }
    if (before != 0) repeated += narration->proof->steps.items[step].premises.count;
    if (before == 0 || repeated <= STEPS_WALKED_AGAIN) TRY(push_premises(narration, step));
  }
  return SHACL_OK;
}

static void forget_walks(narration *narration) {
  for (size_t i = 0; i < narration->proof->steps.count; ++i) narration->notes[i].last_walk = 0;
}

static bool is_shown(const narration *narration, uint32_t step) {
  return !narration->proof->steps.items[step].is_helper;
}

static shacl_status fold(narration *narration) {
  shacl_explanation *proof = narration->proof;
  uint32_t shown = 0;
  for (uint32_t i = 0; i < proof->steps.count; ++i) {
    shacl_step *step = &proof->steps.items[i];
    if (step->is_helper) continue;
    step->folded_number = shown++;
    TRY(word_step(&narration->narrator, step, &step->words));
    TRY(walk_below(narration, i, is_shown));
    step->folded_premises = (step_list){(uint32_t)proof->premises.count, (uint32_t)narration->found.count};
    for (size_t k = 0; k < narration->found.count; ++k)
      TRY(VEC_PUSH(&proof->heap, &proof->premises, narration->found.items[k]));
  }
  return SHACL_OK;
}

/* A step is on the stack once to be entered, and once, marked, to be left. */
static shacl_status put_in_order(narration *narration) {
  const uint32_t leaving = 1U << 31;
  heap *heap = narration->task->heap;
  TRY(VEC_PUSH(heap, &narration->stack, 0));
  while (narration->stack.count > 0) {
    const uint32_t step = narration->stack.items[--narration->stack.count];
    if (step & leaving) {
      TRY(VEC_PUSH(heap, &narration->order, step & ~leaving));
    } else if (!narration->notes[step].is_entered) {
      narration->notes[step].is_entered = true;
      TRY(VEC_PUSH(heap, &narration->stack, step | leaving));
      TRY(push_premises(narration, step));
    }
  }
  return SHACL_OK;
}

static shacl_status find_sentences(narration *narration, bool *any) {
  const shacl_explanation *proof = narration->proof;
  for (size_t i = narration->order.count; i-- > 0;) {
    const shacl_step *step = &proof->steps.items[narration->order.items[i]];
    step_notes *notes = &narration->notes[narration->order.items[i]];
    TRY(task_tick(narration->task));
    TRY(word_sentence(&narration->narrator, step, &notes->sentence));
    *any |= notes->sentence != NULL;
    /* What a constraint missed is in its message, and what a helper missed is a detail of the shapes. */
    const bool covers_absences = step->kind == SHACL_STEP_RESULT || step->is_helper;
    for (uint32_t k = 0; k < step->premises.count; ++k) {
      const uint32_t premise = listed_step(proof, step->premises, k);
      narration->notes[premise].is_covered |=
          notes->sentence || notes->is_covered ||
          (covers_absences && proof->steps.items[premise].kind == SHACL_STEP_ABSENT);
    }
  }
  return SHACL_OK;
}

/* What no sentence speaks for stands in the chain as it is. */
static bool is_link(const narration *narration, uint32_t step) {
  return narration->notes[step].sentence ||
         (!narration->notes[step].is_covered && is_shown(narration, step) &&
          narration->proof->steps.items[step].kind != SHACL_STEP_RESULT);
}

static bool is_link_or_asserted(const narration *narration, uint32_t step) {
  return is_link(narration, step) || narration->proof->steps.items[step].kind == SHACL_STEP_ASSERTED;
}

static shacl_status word_link(narration *narration, uint32_t number, const char **out) {
  const shacl_step *step = &narration->proof->steps.items[number];
  *out = narration->notes[number].sentence ? narration->notes[number].sentence : step->words;
  if (step->kind != SHACL_STEP_ABSENT) return SHACL_OK;
  text words = {.heap = narration->task->heap};
  text_format(&words, "no such triple: %s", step->words);
  *out = words.failed ? NULL : arena_text(&narration->proof->strings, text_string(&words), words.length);
  text_free(&words);
  return *out ? SHACL_OK : SHACL_NO_MEMORY;
}

/* Without the " #2" that tells nodes of one name apart. */
static span without_number(span name) {
  size_t end = name.length;
  while (end > 0 && name.bytes[end - 1] >= '0' && name.bytes[end - 1] <= '9') --end;
  const bool has_number = end < name.length && end > 2 && memcmp(name.bytes + end - 2, " #", 2) == 0;
  return has_number ? (span){name.bytes, end - 2} : name;
}

/* Such as "the end of ex:a is the end of ex:a", where a node is named after the statement itself. */
static bool says_nothing(const char *words) {
  for (const char *joint = words; (joint = strstr(joint, " is ")); ++joint) {
    if (span_equals(without_number((span){words, (size_t)(joint - words)}), span_of(joint + strlen(" is "))))
      return true;
  }
  return false;
}

/* Leaves in `found` the asserted triples of a link. */
static shacl_status find_members(narration *narration, uint32_t step) {
  const shacl_step *steps = narration->proof->steps.items;
  id_vec *found = &narration->found;
  found->count = 0;
  if (steps[step].kind == SHACL_STEP_ASSERTED) return VEC_PUSH(narration->task->heap, found, step);
  TRY(walk_below(narration, step, is_link_or_asserted));
  size_t kept = 0;
  for (size_t i = 0; i < found->count; ++i) {
    if (steps[found->items[i]].kind == SHACL_STEP_ASSERTED) found->items[kept++] = found->items[i];
  }
  found->count = kept;
  return SHACL_OK;
}

static shacl_status add_member(narration *narration, uint32_t link, uint32_t step) {
  return row_set_insert(narration->task->heap, &narration->link_members, (uint32_t[]){link, step}, NULL);
}

/* Steps with the same words, such as the triples of one firing, share a link. */
static shacl_status add_link(narration *narration, uint32_t step) {
  shacl_explanation *proof = narration->proof;
  heap *heap = narration->task->heap;
  const id_vec *found = &narration->found;
  chain_link link = {0};
  uint32_t number = 0;
  TRY(word_link(narration, step, &link.text));
  TRY(find_members(narration, step));
  if (says_nothing(link.text)) {
    for (size_t i = 0; i < found->count; ++i)
      TRY(id_map_put(heap, &narration->unspoken, found->items[i], (uint32_t)proof->chain.count));
    return SHACL_OK;
  }
  const uint64_t hash = hash_span(span_of(link.text));
  TRY(row_set_insert(heap, &narration->link_hashes, (uint32_t[]){(uint32_t)hash, (uint32_t)(hash >> 32)},
                     &number));
  if (number == proof->chain.count) TRY(VEC_PUSH(&proof->heap, &proof->chain, link));
  for (size_t i = 0; i < found->count; ++i) {
    TRY(add_member(narration, number, found->items[i]));
    TRY(id_map_put(heap, &narration->link_about, proof->steps.items[found->items[i]].fact.subject, number));
  }
  return SHACL_OK;
}

/* A triple that only gave a node its name goes with a link about that node, or else with a neighbour. */
static shacl_status place_unspoken(narration *narration) {
  const shacl_explanation *proof = narration->proof;
  const id_map *unspoken = &narration->unspoken;
  for (size_t i = 0; proof->chain.count > 0 && i < unspoken->keys.count; ++i) {
    const uint32_t step = unspoken->keys.items[i], next = unspoken->values.items[i];
    uint32_t link = id_map_get(&narration->link_about, proof->steps.items[step].fact.object);
    if (link == NOT_FOUND) link = next < proof->chain.count ? next : next - 1;
    TRY(add_member(narration, link, step));
  }
  return SHACL_OK;
}

static shacl_status list_members(narration *narration) {
  shacl_explanation *proof = narration->proof;
  const row_set *members = &narration->link_members;
  TRY(VEC_RESERVE(&proof->heap, &proof->premises, proof->premises.count + members->count));
  for (size_t i = 0; i < members->count; ++i) ++proof->chain.items[row_set_at(members, i)[0]].asserted.count;
  for (size_t i = 0; i < proof->chain.count; ++i) {
    step_list *list = &proof->chain.items[i].asserted;
    list->first = (uint32_t)proof->premises.count;
    proof->premises.count += list->count;
    list->count = 0;
  }
  for (size_t i = 0; i < members->count; ++i) {
    step_list *list = &proof->chain.items[row_set_at(members, i)[0]].asserted;
    proof->premises.items[list->first + list->count++] = row_set_at(members, i)[1];
  }
  for (size_t i = 0; i < proof->chain.count; ++i) {
    const step_list list = proof->chain.items[i].asserted;
    if (list.count > 1)
      TRY(sort_by_place(narration->task->heap, proof, proof->premises.items + list.first, list.count));
  }
  return SHACL_OK;
}

static shacl_status make_chain(narration *narration) {
  bool any = false;
  TRY(find_sentences(narration, &any));
  forget_walks(narration);
  for (size_t i = 0; any && i < narration->order.count; ++i) {
    if (is_link(narration, narration->order.items[i])) TRY(add_link(narration, narration->order.items[i]));
  }
  TRY(place_unspoken(narration));
  return list_members(narration);
}

static shacl_status add_to_timeline(narration *narration, const timeline_comparison *declared,
                                    const term *solution) {
  const timeline_fact fact = {declared, {solution[declared->variables[0]], solution[declared->variables[1]]}};
  const uint32_t key[] = {declared->kind, declared->operands[0], declared->operands[1], fact.values[0],
                          fact.values[1]};
  shacl_explanation *proof = narration->proof;
  if (!fact.values[0] || !fact.values[1]) return SHACL_OK;
  TRY(row_set_insert(narration->task->heap, &narration->drawn, key, NULL));
  if (narration->drawn.count == proof->timeline.count) return SHACL_OK;
  TRY(learn_name(&narration->narrator, fact.values[0]));
  TRY(learn_name(&narration->narrator, fact.values[1]));
  return VEC_PUSH(&proof->heap, &proof->timeline, fact);
}

static shacl_status narrate_all(narration *narration) {
  TRY(fold(narration));
  TRY(put_in_order(narration));
  TRY(make_chain(narration));
  for (size_t i = 0; i < narration->order.count; ++i) {
    const shacl_step *step = &narration->proof->steps.items[narration->order.items[i]];
    for (size_t k = 0; step->compiled_rule && k < step->compiled_rule->timeline.count; ++k)
      TRY(add_to_timeline(narration, &step->compiled_rule->timeline.items[k], step->solution));
  }
  return SHACL_OK;
}

shacl_status narrate(const explainer *explainer, question question, shacl_explanation *proof) {
  heap *heap = explainer->task->heap;
  const derivations *log = derivations_of(proof->store);
  const shacl_shapes *shapes = question.result ? question.result->report->shapes : log ? log->rules : NULL;
  const namer namer = {proof->store, shapes, &proof->store->prefixes,
                       proof->store == explainer->store ? NULL : explainer->store};
  narration narration = {explainer->task,
                         proof,
                         {proof, namer, heap, .name_hashes.width = 2, .words.heap = heap, .name.heap = heap},
                         heap_zeroed(heap, proof->steps.count, sizeof(step_notes)),
                         .link_hashes.width = 2,
                         .link_members.width = 2,
                         .drawn.width = 5};
  const shacl_status status = narration.notes ? narrate_all(&narration) : SHACL_NO_MEMORY;
  narrator_free(&narration.narrator);
  heap_free(narration.notes);
  VEC_FREE(&narration.order);
  VEC_FREE(&narration.stack);
  VEC_FREE(&narration.found);
  row_set_free(&narration.link_hashes);
  row_set_free(&narration.link_members);
  id_map_free(&narration.link_about);
  id_map_free(&narration.unspoken);
  row_set_free(&narration.drawn);
  return status;
}
