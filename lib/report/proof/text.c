/* A step that is a premise of several others is expanded once. A branch that gets too deep to indent is
 * continued below, so the text is linear in the proof. */
#include "report/proof/proof.h"

#include <inttypes.h>

enum { DEEPEST = 12, STEP = 2 };
/* A long chain, and the list of its triples, are shown by their two ends. */
enum { LONGEST_LIST = 100, SHOWN_AT_EACH_END = 10, LINES_OF_A_LINK = 8 };

typedef struct {
  text *out;
  const shacl_explanation *proof;
  size_t indent;
  uint64_t flags;
  bool *expanded;
  id_vec postponed;
} tree;

static void start_line(const tree *tree, size_t depth) {
  text_format(tree->out, "%*s", (int)(tree->indent + depth * STEP), "");
}

static void add_faint(const tree *tree, const char *words, const char *name, place where) {
  if (tree->flags & SHACL_WRITE_COLOUR) text_add(tree->out, "\033[2m");
  text_add(tree->out, words);
  if (name) text_add_printable(tree->out, span_of(name), false);
  if (name && where.file) text_add(tree->out, ", ");
  if (where.file) text_add_place(tree->out, where);
  if (tree->flags & SHACL_WRITE_COLOUR) text_add(tree->out, "\033[0m");
}

static void add_heading(const tree *tree, const char *heading) {
  start_line(tree, 0);
  add_faint(tree, heading, NULL, NOWHERE);
  text_add_char(tree->out, '\n');
}

static void add_branch(tree *tree, uint32_t number, size_t depth) {
  const shacl_step *step = &tree->proof->steps.items[number];
  const step_list premises = shown_premises(step, tree->flags);
  const bool repeated = tree->expanded[number] && premises.count > 0;
  const bool postponed = !repeated && depth == DEEPEST && premises.count > 0;
  start_line(tree, depth);
  if (step->kind == SHACL_STEP_ABSENT) text_add(tree->out, "no such triple: ");
  text_add(tree->out, shown_text(step, tree->flags));
  if (step->kind == SHACL_STEP_ASSERTED)
    add_faint(tree, step->place.file ? "  at " : "  asserted", NULL, step->place);
  if (step->kind == SHACL_STEP_INFERRED && !repeated && !postponed)
    add_faint(tree, "  by ", step->rule, step->place);
  if (repeated || postponed) add_faint(tree, repeated ? "  as above" : "  as below", NULL, NOWHERE);
  text_add_char(tree->out, '\n');
  if (postponed) tree->out->failed |= VEC_PUSH(tree->out->heap, &tree->postponed, number) != SHACL_OK;
  if (repeated || postponed) return;
  tree->expanded[number] = true;
  for (uint32_t i = 0; i < premises.count; ++i)
    add_branch(tree, listed_step(tree->proof, premises, i), depth + 1);
}

/* Moves `*index` over the middle of a long list, and says so. */
static void skip_middle(const tree *tree, size_t *index, size_t count) {
  if (*index != SHOWN_AT_EACH_END || count <= LONGEST_LIST || tree->proof->chain.count == 0 ||
      tree->flags & SHACL_WRITE_HELPERS)
    return;
  *index = count - SHOWN_AT_EACH_END;
  start_line(tree, 1);
  text_add(tree->out, "... ");
  text_add_count(tree->out, *index - SHOWN_AT_EACH_END);
  text_add(tree->out, " more, which the JSON and HTML reports list ...\n");
}

static bool is_same_file(place one, place other) {
  return one.file == other.file || (one.file && other.file && strcmp(one.file, other.file) == 0);
}

void proof_add_lines(text *out, const shacl_explanation *proof, const chain_link *link) {
  if (link->asserted.count == 0) return;
  const shacl_step *steps = proof->steps.items;
  const bool has_one_file = is_same_file(steps[proof->asserted.items[0]].place,
                                         steps[proof->asserted.items[proof->asserted.count - 1]].place);
  const uint32_t last_line = steps[listed_step(proof, link->asserted, link->asserted.count - 1)].place.line;
  place before = NOWHERE;
  size_t shown = 0;
  for (uint32_t i = 0; i < link->asserted.count && shown <= LINES_OF_A_LINK; ++i) {
    const place where = steps[listed_step(proof, link->asserted, i)].place;
    if ((has_one_file ? where.line == 0 : !where.file) ||
        (where.line == before.line && is_same_file(where, before)))
      continue;
    if (shown > 0) text_add(out, ", ");
    if (shown == 0 && has_one_file) text_add(out, where.line == last_line ? "line " : "lines ");
    if (shown++ == LINES_OF_A_LINK) {
      text_add(out, "...");
    } else if (has_one_file) {
      text_format(out, "%" PRIu32, where.line);
    } else {
      text_add_place(out, where);
    }
    before = where;
  }
}

static void add_chain(const tree *tree) {
  const shacl_explanation *proof = tree->proof;
  text lines = {.heap = tree->out->heap};
  if (proof->chain.count > 0) add_heading(tree, "because");
  for (size_t i = 0; i < proof->chain.count; ++i) {
    skip_middle(tree, &i, proof->chain.count);
    start_line(tree, 1);
    text_add(tree->out, proof->chain.items[i].text);
    text_truncate(&lines, 0);
    text_add(&lines, " (");
    const size_t empty = lines.length;
    proof_add_lines(&lines, proof, &proof->chain.items[i]);
    text_add_char(&lines, ')');
    if (lines.length > empty + 1) add_faint(tree, text_string(&lines), NULL, NOWHERE);
    text_add_char(tree->out, '\n');
  }
  tree->out->failed |= lines.failed;
  text_free(&lines);
}

static void add_asserted(const tree *tree) {
  const shacl_explanation *proof = tree->proof;
  if (proof->asserted.count > 0) add_heading(tree, "rests on");
  for (size_t i = 0; i < proof->asserted.count; ++i) {
    skip_middle(tree, &i, proof->asserted.count);
    const shacl_step *step = &proof->steps.items[proof->asserted.items[i]];
    start_line(tree, 1);
    if (step->place.file) {
      text_add_place(tree->out, step->place);
      text_add(tree->out, ": ");
    }
    text_add(tree->out, shown_text(step, tree->flags));
    text_add_char(tree->out, '\n');
  }
}

static void add_tree(tree *tree) {
  tree->expanded = heap_zeroed(tree->out->heap, tree->proof->steps.count, sizeof(bool));
  tree->out->failed |= !tree->expanded;
  if (!tree->expanded) return;
  add_heading(tree, "proof");
  add_branch(tree, 0, 1);
  for (size_t i = 0; i < tree->postponed.count; ++i) {
    if (!tree->expanded[tree->postponed.items[i]]) add_branch(tree, tree->postponed.items[i], 1);
  }
  heap_free(tree->expanded);
  VEC_FREE(&tree->postponed);
}

void proof_add_text(text *out, const shacl_explanation *proof, size_t indent, uint64_t flags) {
  tree tree = {out, proof, indent, flags};
  add_chain(&tree);
  add_asserted(&tree);
  if (proof->chain.count == 0 || flags & SHACL_WRITE_HELPERS) add_tree(&tree);
}
