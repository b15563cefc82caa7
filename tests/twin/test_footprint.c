/* Footprints against checking every node again: a new triple must change the verdict or the solutions of no
 * node that the backward walk leaves out. */
#include "random_rules.h"
#include "support/check.h"

#include "api/call.h"
#include "shapes/footprint/footprint.h"
#include "validate/checker.h"

#include <shacl/shacl.h>

#include <stdio.h>

enum { NEW_TRIPLES = 14 };

typedef struct {
  task task;
  run run;
  checker *checker;
  const rule *rule;
  execution *execution; /* NULL where the rule's condition is in question, and not its query */
  footprint footprint;
  term nodes[RANDOM_NODES];
  uint64_t answer;
} trial;

typedef struct {
  unsigned changed, spared;
} tally;

static term numbered(trial *trial, char letter, unsigned number) {
  char iri[16];
  term found = NO_TERM;
  (void)snprintf(iri, sizeof iri, "urn:x:%c%u", letter, number);
  assert_ok(dictionary_iri(&trial->run.store->terms, span_of(iri), &found));
  return found;
}

static triple random_triple(trial *trial, dice *dice) {
  const unsigned kind = roll(dice, 14);
  const term subject =
      kind == 0 ? numbered(trial, 'C', roll(dice, 3)) : trial->nodes[roll(dice, RANDOM_NODES)];
  if (kind < 3)
    return (triple){subject, kind == 0 ? RDFS_SUB_CLASS_OF : RDF_TYPE, numbered(trial, 'C', roll(dice, 3))};
  if (kind == 3)
    return (triple){subject, RDF_REST, roll(dice, 3) > 0 ? RDF_NIL : trial->nodes[roll(dice, RANDOM_NODES)]};
  const term predicate = kind == 4 ? RDF_FIRST : numbered(trial, 'p', roll(dice, 4));
  return (triple){subject, predicate, trial->nodes[roll(dice, RANDOM_NODES)]};
}

static shacl_status add_solution(void *context, const term *row) {
  trial *trial = context;
  const slot_vec *columns = &trial->rule->query->query->selection->projection;
  uint64_t hash = 1;
  for (size_t i = 0; i < columns->count; ++i) hash = hash_u64(hash << 32 | row[columns->items[i]]);
  trial->answer += hash;
  return SHACL_OK;
}

static uint64_t answer_for(trial *trial, term node) {
  if (!trial->execution) {
    bool conforms = false;
    assert_ok(checker_conforms(trial->checker, node, trial->rule->conditions.items[0], &conforms));
    return conforms;
  }
  term arguments[MOST_RULE_ARGUMENTS];
  run_rule_arguments(&trial->run, trial->rule, arguments);
  arguments[ARGUMENT_THIS] = node;
  trial->answer = 0;
  assert_ok(execution_run(trial->execution, arguments, add_solution, trial));
  return trial->answer;
}

static bool covers_each_change(trial *trial, dice *dice, tally *tally) {
  graph *graph = &trial->run.store->triples;
  uint64_t before[RANDOM_NODES];
  for (unsigned i = 0; i < RANDOM_NODES; ++i) trial->nodes[i] = numbered(trial, 'n', i);
  for (unsigned i = 0; i < RANDOM_NODES; ++i) before[i] = answer_for(trial, trial->nodes[i]);
  bool covers = true;
  for (unsigned round = 0; round < NEW_TRIPLES; ++round) {
    const graph_change change = {graph, trial->run.map, graph->now++, UINT64_MAX};
    id_set affected = {0};
    bool all = false;
    assert_ok(graph_add(graph, random_triple(trial, dice), 0));
    assert_ok(footprint_find_affected(&trial->task, &trial->footprint, change, &affected, &all));
    for (unsigned i = 0; i < RANDOM_NODES; ++i) {
      const uint64_t after = answer_for(trial, trial->nodes[i]);
      const bool is_spared = !all && !id_set_has(&affected, trial->nodes[i]);
      covers &= !is_spared || after == before[i];
      tally->changed += !all && after != before[i];
      tally->spared += is_spared;
      before[i] = after;
    }
    id_set_free(&affected);
  }
  return covers;
}

static void random_case(dice *dice, unsigned depth, bool of_query) {
  text_add(dice->out, RANDOM_PREFIX SHAPES_PREFIXES);
  random_triples(dice, 4 + roll(dice, 10));
  text_add(dice->out, RANDOM_PREFIX SHAPES_PREFIXES);
  random_function(dice, depth % 2);
  text_add(dice->out, ":shape sh:targetNode :n0 ; sh:rule [ a sh:SPARQLRule ; sh:condition ");
  random_shape(dice, of_query ? 0 : depth);
  text_add(dice->out, " ; sh:construct '''" RANDOM_PREFIX "CONSTRUCT {} { ");
  static const char *const firsts[] = {"", "$this :p0 ?a . ", "?b :p1 $this ; :p2 ?a . ", "$this ?c ?a . "};
  text_add(dice->out, firsts[roll(dice, COUNT_OF(firsts))]);
  dice->assigned = 0;
  /* Without its outer braces, so that its OPTIONAL, MINUS and filters see the first triples. */
  const size_t brace = dice->out->length;
  random_group(dice, of_query ? depth : 0);
  dice->out->bytes[brace] = dice->out->bytes[dice->out->length - 1] = ' ';
  text_add(dice->out, roll(dice, 4) == 0 ? "BIND (:f(?a) AS ?called) }''' ] ." : "}''' ] .");
}

static void try_case(const shacl_context *context, unsigned seed, bool of_query, tally *tally) {
  heap heap = {0};
  text source = {.heap = &heap};
  dice dice = {.out = &source, .state = seed, .uses_this = true, .uses_triple_terms = seed % 7 == 0};
  random_case(&dice, 1 + seed % 3, of_query);
  const size_t shapes_at = (size_t)(strstr(source.bytes + 1, RANDOM_PREFIX) - source.bytes);
  shacl_graph *data = NULL, *graph = NULL;
  shacl_shapes *shapes = NULL;
  shacl_error *error = NULL;
  load_case(&source, shapes_at, &data, &graph);
  if (shacl_shapes_compile(graph, NULL, &shapes, &error) != SHACL_OK) fail_msg("%s", shacl_error_text(error));

  trial trial = {.rule = shapes->rules.items};
  const query *query = trial.rule->query->query;
  session *session = NULL;
  task_start(&trial.task, context);
  assert_ok(run_begin(&trial.run, &trial.task, shapes, data->store));
  assert_ok(checker_new(&trial.run, &trial.task, &trial.run.store->terms, &trial.checker));
  assert_ok(checker_session(trial.checker, &session));
  if (of_query) assert_ok(execution_new(session, query, &trial.execution));
  assert_ok(of_query ? footprint_of_query(&trial.task, query, query->prebound.items[ARGUMENT_THIS],
                                          &trial.footprint)
                     : footprint_of_shapes(&trial.task, &trial.rule->conditions, &trial.footprint));
  if (!covers_each_change(&trial, &dice, tally)) fail_with_case(seed, &source);

  footprint_free(&trial.footprint);
  execution_free(trial.execution);
  checker_free(trial.checker);
  assert_ok(task_finish(&trial.task, SHACL_OK, NULL));
  run_end(&trial.run);
  shacl_shapes_free(shapes);
  shacl_graph_free(graph);
  shacl_graph_free(data);
  text_free(&source);
}

/* A footprint of everything would cover each change too, so most nodes must be spared. */
static void try_cases(shacl_engine engine, bool of_query, unsigned cases) {
  shacl_context *context = NULL;
  tally tally = {0};
  assert_ok(shacl_context_new(&context));
  assert_ok(shacl_context_set_engine(context, engine));
  for (unsigned seed = 0; seed < cases; ++seed) try_case(context, seed, of_query, &tally);
  shacl_context_free(context);
  print_message("in %u cases, %u answers changed and %u were spared\n", cases, tally.changed, tally.spared);
  assert_true(tally.changed > cases / 4);
  assert_true(tally.spared > cases * NEW_TRIPLES * RANDOM_NODES / 2);
}

static void test_new_triple_changes_the_verdicts_of_affected_nodes_only(void **state) {
  (void)state;
  try_cases(SHACL_ENGINE_NATIVE, false, case_count(1500));
}

static void test_new_triple_changes_the_solutions_of_affected_nodes_only(void **state) {
  (void)state;
  try_cases(SHACL_ENGINE_NATIVE, true, case_count(1500));
  try_cases(SHACL_ENGINE_RASQAL, true, case_count(1500) / 15);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_new_triple_changes_the_verdicts_of_affected_nodes_only),
      cmocka_unit_test(test_new_triple_changes_the_solutions_of_affected_nodes_only),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
