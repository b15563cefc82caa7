/* A proof, and the means of making many of them about one graph. */
#ifndef EXPLAIN_EXPLANATION_H
#define EXPLAIN_EXPLANATION_H

#include "explain/proof_forms.h"

/* Some consecutive items of the explanation's `premises`. */
typedef struct {
  uint32_t first, count;
} step_list;

struct shacl_step {
  const shacl_explanation *explanation;
  shacl_step_kind kind;
  triple fact;
  const char *text, *rule;
  place place;
  step_list premises;
  bool is_helper;            /* an inferred helper triple, or the absence of one; never the first step */
  const rule *compiled_rule; /* NULL unless it is inferred */
  const term *solution;      /* of that rule, by slot */

  /* What is shown of a step that is no helper, where helpers are folded away. */
  const char *words; /* `text`, with names for the nodes that have none */
  step_list folded_premises;
  uint32_t folded_number;
};

/* A sentence of the chain. */
typedef struct {
  const char *text;
  step_list asserted; /* by file and line */
} chain_link;

/* A comparison of a libshacl:timeline, with the values that it has in a step. */
typedef struct {
  const timeline_comparison *declared;
  term values[2];
} timeline_fact;

struct shacl_explanation {
  heap heap;
  arena strings;
  store *store; /* retained, for the terms and the prefixes */
  VEC(shacl_step) steps;
  id_vec premises;
  id_vec asserted; /* by file and line */
  term focus;      /* of the result; NO_TERM for a triple */

  VEC(chain_link) chain; /* empty unless some rule of the proof has a sentence */
  VEC(timeline_fact) timeline;
  id_set named;
  VEC(const char *) names; /* by the position in `named`; NULL where the term is its own name */
};

static inline uint32_t listed_step(const shacl_explanation *proof, step_list list, size_t index) {
  return proof->premises.items[list.first + index];
}

static inline step_list shown_premises(const shacl_step *step, uint64_t write_flags) {
  return write_flags & SHACL_WRITE_HELPERS ? step->premises : step->folded_premises;
}

/* What a node of a shown step or of the time line is called, or NULL if it goes by its own spelling. */
const char *explanation_name(const shacl_explanation *proof, term node);
/* Adds the one or the other. In a triple, brackets must keep a name's words together. */
void explanation_add_name(text *out, const shacl_explanation *proof, term node, bool bracketed);

/* Sorts the numbers of steps by file and line. */
MUST_CHECK shacl_status sort_by_place(heap *heap, const shacl_explanation *proof, uint32_t *steps,
                                      size_t count);

/* Accepts NULL. */
void explanation_free(shacl_explanation *explanation);

/* Start one as `(explainer){task, store}`. It keeps what the next explanation can use. */
typedef struct explainer {
  task *task;
  const store *store;
  const store *whole;             /* the user's graph, where `store` holds a part of it; otherwise NULL */
  struct prover *rules, *results; /* opened on first use */
  id_map spelled;                 /* from a term to where it starts in `spellings` */
  text spellings;                 /* each ends in NUL */
  proof_forms forms;
  bool was_contradicted; /* `whole` has refuted a step of some proof */
} explainer;

void explainer_release(explainer *explainer);

/* Either a result, of a report on the explainer's store, or a triple. */
typedef struct {
  const shacl_result *result;
  triple fact;
} question;

/* A proof with as few asserted triples as a bounded search finds. */
MUST_CHECK shacl_status explain(explainer *explainer, question question, shacl_explanation **out);

/* The proof that follows each triple's first derivation. With `whole`, `*out` is NULL unless there is a proof
 * that is true of the whole too. */
MUST_CHECK shacl_status prove(explainer *explainer, question question, shacl_explanation **out);

/* Adds to a finished proof what people read: the folded steps, the chain and the time line. */
MUST_CHECK shacl_status narrate(const explainer *explainer, question question, shacl_explanation *proof);

/* The derivations recorded in the store or in a base of it, or NULL. */
const derivations *derivations_of(const store *store);

/* Interns into `store` a triple written as in Turtle, with the store's prefixes and blank node labels. */
MUST_CHECK shacl_status read_triple(task *task, store *store, span written, triple *out);

#endif
