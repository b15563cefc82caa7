/* The rules that are plain joins, run for just what some triples lead to, or for what leads to one triple. */
#include "base/stats.h"
#include "infer/rule_output.h"
#include "monitor/rules/rules.h"
#include "sparql/algebra/scope.h"
#include "sparql/exec/rule_version.h"

#include <stdlib.h>

/* One rule at work. */
typedef struct {
  monitor *monitor;
  session *session;
  output_vec *out;
  uint32_t position;
  const kept_rule *kept;
  const query *query;
  execution *execution;
  term arguments[MOST_RULE_ARGUMENTS];
  uint64_t started, solutions;

  bool tests_focus;
  term tested, passed;  /* the last value of $this, and the same if it is a focus node */
  const triple *sought; /* NULL: all are wanted */
  bool has_found;
  triple_vec made;

  triple_vec triples; /* of the round */
  row_set pairs;
  id_set rules, nodes;
  id_set owners; /* of the sought triple's subject */
  term_vec known;
  id_set begun; /* the rules that have executions, whose plans serve all nodes, or all sought triples */
  VEC(execution *) executions;
} search;

static shacl_status take_solution(void *context, const term *row) {
  search *search = context;
  monitor *monitor = search->monitor;
  const term this = row[search->query->prebound.items[ARGUMENT_THIS]];
  TRY(rule_go_on(monitor, search->position));
  if (search->tests_focus && this != search->tested)
    TRY(targets_find_node(monitor, search->position, search->tested = this, NULL, &search->passed));
  if (search->tests_focus && !search->passed) return SHACL_OK;
  ++search->solutions;
  search->made.count = 0;
  TRY(rule_output_instantiate(&(rule_output){monitor->run.task, search->query,
                                             .terms = search->session->terms, .made = &search->made},
                              row));
  for (size_t i = 0; i < search->made.count; ++i) {
    if (search->sought && !triple_matches(*search->sought, search->made.items[i])) continue;
    TRY(VEC_PUSH(monitor_heap(monitor), search->out, (output){search->made.items[i], search->position}));
    search->has_found = search->sought != NULL;
  }
  return search->has_found ? STATUS_STOP : SHACL_OK;
}

/* These queries call no functions, so it does not matter what the checker has seen. */
static shacl_status begin_rule(search *search, uint32_t position) {
  monitor *monitor = search->monitor;
  search->position = position;
  search->kept = &monitor->rules->all[position];
  search->query = search->kept->rule->query->query;
  search->started = stats_clock(monitor->run.task);
  search->solutions = 0;
  search->tested = search->passed = NO_TERM;
  run_rule_arguments(&monitor->run, search->kept->rule, search->arguments);
  TRY(rule_go_on(monitor, position));
  if (!monitor->checker) TRY(monitor_checker(monitor, &(checker *){0}));
  TRY(checker_session(monitor->checker, &search->session));
  search->session->skips_guards = search->session->wants_whole_rows = true;
  TRY(VEC_RESERVE(monitor_heap(monitor), &search->executions, search->executions.count + 1));
  uint32_t place = 0;
  TRY(id_set_insert(monitor_heap(monitor), &search->begun, position, &place));
  if (place == search->executions.count) {
    TRY(execution_new(search->session, search->query, &search->executions.items[place]));
    ++search->executions.count;
  }
  search->execution = search->executions.items[place];
  return SHACL_OK;
}

static shacl_status end_rule(search *search, shacl_status status) {
  TRY(status);
  return note_firings(search->monitor, search->position, search->started, search->solutions);
}

static void search_free(search *search) {
  for (size_t i = 0; i < search->executions.count; ++i) execution_free(search->executions.items[i]);
  VEC_FREE(&search->executions);
  id_set_free(&search->begun);
  VEC_FREE(&search->made);
  VEC_FREE(&search->triples);
  row_set_free(&search->pairs);
  id_set_free(&search->rules);
  id_set_free(&search->nodes);
  id_set_free(&search->owners);
  VEC_FREE(&search->known);
}

/* Without `nodes`, the pattern binds $this. `delta` is as in a rule_version. */
static shacl_status run_version(search *search, const id_set *nodes, uint32_t delta) {
  const rule_version version = {{nodes, 0, nodes ? (uint32_t)nodes->count : 0}, delta, SETTLED};
  uint32_t pieces = 0;
  if (nodes && nodes->count == 0) return SHACL_OK;
  search->tests_focus = !nodes && search->kept->focus == FOCUS_JOINED;
  shacl_status status = execution_plan_version(search->execution, search->arguments, &version, &pieces);
  if (status == SHACL_OK) status = execution_run_pieces(search->execution, 0, pieces, take_solution, search);
  execution_drop_plans(search->execution);
  return status;
}

/* Sets `*out` to the focus nodes that it needs to be given, or to NULL. */
static shacl_status list_focus_nodes(search *search, const id_set **out) {
  const focus_use use = search->kept->focus;
  term any = NO_TERM;
  id_set_clear(&search->nodes);
  *out = use == FOCUS_LISTED || use == FOCUS_IGNORED ? &search->nodes : NULL;
  if (use == FOCUS_LISTED) return targets_list_nodes(search->monitor, search->position, &search->nodes);
  if (use == FOCUS_IGNORED) TRY(targets_find_node(search->monitor, search->position, NO_TERM, NULL, &any));
  return any ? id_set_add(monitor_heap(search->monitor), &search->nodes, any) : SHACL_OK;
}

static bool has_topic(const search *search, topic read) {
  const topic mapped = topic_mapped(search->monitor->run.map, read);
  for (size_t i = 0; i < search->triples.count; ++i) {
    if (topics_overlap(mapped, topic_of_triple(search->triples.items[i]))) return true;
  }
  return false;
}

static bool has_any_topic(const search *search, const topic_vec *topics) {
  for (size_t i = 0; i < topics->count; ++i) {
    if (has_topic(search, topics->items[i])) return true;
  }
  return false;
}

static shacl_status run_whole(search *search) {
  const id_set *nodes = &search->nodes;
  id_set_clear(&search->nodes);
  TRY(search->kept->focus == FOCUS_JOINED
          ? targets_list_nodes(search->monitor, search->position, &search->nodes)
          : list_focus_nodes(search, &nodes));
  TRY(run_version(search, nodes, 0));
  if (search->solutions == 0) return SHACL_OK;
  return note_rerun(search->monitor, search->kept->rule, NULL,
                    "the change is in a pattern that is not joined to $this");
}

/* Runs the whole pattern for the nodes that read a triple of the round by a path or an EXISTS. */
static shacl_status run_for_affected(search *search, bool *all) {
  monitor *monitor = search->monitor;
  const graph_change change = {monitor->facts.graph, monitor->run.map, 0,
                               UINT64_MAX,           &search->triples, monitor->run.class_links};
  id_set *nodes = &search->nodes;
  term any = NO_TERM;
  TRY(targets_find_node(monitor, search->position, NO_TERM, NULL, &any));
  if (!any) return SHACL_OK;
  id_set_clear(nodes);
  TRY(footprint_find_affected(monitor->run.task, &search->kept->enabling, change, nodes, all));
  if (*all) return run_whole(search);
  for (size_t i = nodes->count; search->kept->focus != FOCUS_IMPLIED && i-- > 0;) {
    term found = NO_TERM;
    TRY(targets_find_node(monitor, search->position, nodes->items[i], NULL, &found));
    if (!found) id_set_remove(nodes, nodes->items[i]);
  }
  return run_version(search, nodes, 0);
}

static shacl_status run_on_triples(search *search) {
  const topic_vec *linear = &search->query->dependencies->linear;
  const id_set *nodes = NULL;
  bool all = false, is_listed = false;
  if (has_any_topic(search, &search->query->dependencies->enabling)) TRY(run_for_affected(search, &all));
  for (uint32_t i = 0; !all && i < linear->count; ++i) {
    if (!has_topic(search, linear->items[i])) continue;
    if (!is_listed) TRY(list_focus_nodes(search, &nodes));
    is_listed = true;
    TRY(run_version(search, nodes, i + 1));
  }
  return SHACL_OK;
}

/* A node that is a focus node for another reason throughout neither gains nor loses anything. */
static shacl_status run_on_pair(search *search, owner owner, term node, const round_of_triples *round) {
  monitor *monitor = search->monitor;
  const bool is_rule = owner < monitor->rule_count;
  term steady = NO_TERM;
  if (is_rule && rule_is_replayed(monitor, owner)) return SHACL_OK;
  const bool any_will_do = is_rule && monitor->rules->all[owner].focus == FOCUS_IGNORED;
  TRY(targets_find_node(monitor, owner, any_will_do ? NO_TERM : node, round, &steady));
  if (steady) return SHACL_OK;
  if (!rule_uses(monitor, owner, BY_TRIPLE)) return owner_tell(monitor, owner, node);
  if (any_will_do && id_set_has(&search->rules, owner)) return SHACL_OK;
  if (any_will_do) TRY(id_set_add(monitor_heap(monitor), &search->rules, owner));
  shacl_status status = begin_rule(search, owner);
  search->tests_focus = false;
  search->arguments[ARGUMENT_THIS] = node;
  if (status == SHACL_OK) status = execution_run(search->execution, search->arguments, take_solution, search);
  return end_rule(search, status);
}

/* A triple that was added and then doomed is no longer there. */
static shacl_status follow_targets(search *search, const round_of_triples *round) {
  monitor *monitor = search->monitor;
  for (size_t i = round->first; i < round->triples->count; ++i) {
    const triple fact = triple_set_at(round->triples, i);
    standing standing = 0;
    TRY(fact_find(&monitor->facts, fact, &standing));
    if (standing == 0) continue;
    TRY(targets_of_triple(monitor, fact, &search->pairs));
    if (watch_list_covers(&monitor->rules->readers, fact))
      TRY(VEC_PUSH(monitor_heap(monitor), &search->triples, fact));
  }
  for (size_t i = 0; i < search->pairs.count; ++i)
    TRY(run_on_pair(search, row_set_at(&search->pairs, i)[0], row_set_at(&search->pairs, i)[1], round));
  return SHACL_OK;
}

static shacl_status follow_patterns(search *search) {
  monitor *monitor = search->monitor;
  id_set_clear(&search->rules);
  for (size_t i = 0; i < search->triples.count; ++i) {
    TRY(fact_bring_forward(&monitor->facts, search->triples.items[i]));
    TRY(watch_list_collect(monitor_heap(monitor), &monitor->rules->readers, search->triples.items[i],
                           &search->rules));
  }
  for (size_t i = 0; i < search->rules.count; ++i) {
    bool may_fire = false;
    TRY(has_required_topics(monitor, search->rules.items[i], &may_fire));
    if (!may_fire || rule_is_replayed(monitor, search->rules.items[i])) continue;
    const shacl_status status = begin_rule(search, search->rules.items[i]);
    TRY(end_rule(search, status == SHACL_OK ? run_on_triples(search) : status));
  }
  return SHACL_OK;
}

shacl_status fire_on_round(monitor *monitor, round_of_triples round, output_vec *out) {
  search search = {monitor, .out = out, .pairs.width = 2};
  shacl_status status = follow_targets(&search, &round);
  if (status == SHACL_OK) status = follow_patterns(&search);
  facts_end_round(&monitor->facts);
  search_free(&search);
  return status;
}

/* Fills in `known` so that the template's pattern is the sought triple, as far as a plan can use that. */
static bool unify(search *search, triple_pattern pattern) {
  const query *query = search->query;
  const scope *whole = query->selection->where->scope;
  const slot slots[] = {pattern.subject, pattern.predicate, pattern.object};
  const term wanted[] = {search->sought->subject, search->sought->predicate, search->sought->object};
  term *known = search->known.items;
  memset(known, 0, query->slots.count * sizeof *known);
  for (size_t i = 1; i < query->prebound.count; ++i) known[query->prebound.items[i]] = search->arguments[i];
  for (size_t i = 0; i < COUNT_OF(slots); ++i) {
    const slot_info *info = &query->slots.items[slots[i]];
    const term given = info->constant ? search->monitor->run.map[info->constant] : known[slots[i]];
    if (given && given != wanted[i]) return false;
    if (slots[i] == query->prebound.items[ARGUMENT_THIS] ||
        (!info->parts && slot_set_has(whole->certain, slots[i]) &&
         !slot_set_has(whole->contextual, slots[i])))
      known[slots[i]] = wanted[i];
  }
  return true;
}

static shacl_status complete(search *search) {
  return execution_complete(search->execution, search->query->selection->where, NULL, 0, search->known.items,
                            take_solution, search);
}

static shacl_status seek_by_pattern(search *search, triple_pattern pattern) {
  const focus_use use = search->kept->focus;
  const id_set *nodes = NULL;
  if (!unify(search, pattern)) return SHACL_OK;
  const slot this_slot = search->query->prebound.items[ARGUMENT_THIS];
  term *this = &search->known.items[this_slot];
  search->tests_focus = use == FOCUS_JOINED || (*this && use != FOCUS_IMPLIED);
  if (*this && search->tests_focus) {
    TRY(targets_find_node(search->monitor, search->position, search->tested = *this, NULL, &search->passed));
    if (!search->passed) return SHACL_OK;
  }
  if (!*this) TRY(list_focus_nodes(search, &nodes));
  /* A nested group sees $this only if that is known from the start. */
  if (!*this && !nodes && !search->kept->rule->is_global &&
      slot_set_has(search->query->selection->where->scope->contextual, this_slot)) {
    TRY(targets_list_nodes(search->monitor, search->position, &search->nodes));
    nodes = &search->nodes;
  }
  if (!nodes) return complete(search);
  for (size_t i = 0; !search->has_found && i < nodes->count; ++i) {
    *this = nodes->items[i];
    TRY(rule_go_on(search->monitor, search->position));
    TRY(complete(search));
  }
  return SHACL_OK;
}

static shacl_status seek_by_rule(search *search, uint32_t position) {
  monitor *monitor = search->monitor;
  if (!rule_uses(monitor, position, BY_TRIPLE)) return SHACL_OK;
  const query *query = monitor->rules->all[position].rule->query->query;
  const topic_vec *written = &query->dependencies->written;
  TRY(VEC_RESERVE(monitor_heap(monitor), &search->known, query->slots.count));
  for (size_t i = 0; !search->has_found && i < written->count; ++i) {
    const term object = monitor->run.map[query->slots.items[query->template.items[i].object].constant];
    const term predicate = monitor->run.map[written->items[i].predicate];
    if (!triple_matches((triple){NO_TERM, predicate, object}, *search->sought)) continue;
    const shacl_status status = begin_rule(search, position);
    TRY(end_rule(search, status == SHACL_OK ? seek_by_pattern(search, query->template.items[i]) : status));
  }
  return SHACL_OK;
}

static shacl_status seek(search *search, const triple *lost) {
  monitor *monitor = search->monitor;
  const id_set *const candidates[] = {&search->owners, &search->rules};
  if (!search->sought || search->sought->subject != lost->subject) {
    id_set_clear(&search->owners);
    TRY(targets_find_owners(monitor, lost->subject, &search->owners));
  }
  search->sought = lost;
  search->has_found = false;
  id_set_clear(&search->rules);
  TRY(watch_list_collect(monitor_heap(monitor), &monitor->rules->writers, *lost, &search->rules));
  for (size_t i = 0; i < COUNT_OF(candidates); ++i) {
    for (size_t k = 0; !search->has_found && k < candidates[i]->count; ++k) {
      const uint32_t position = candidates[i]->items[k];
      if (i == 0 || !id_set_has(&search->owners, position)) TRY(seek_by_rule(search, position));
    }
  }
  return SHACL_OK;
}

static int compare_subjects(const void *one, const void *other) {
  return memcmp(one, other, sizeof(triple));
}

shacl_status rederive(monitor *monitor, triple_vec *lost, output_vec *out) {
  search search = {monitor, .out = out};
  shacl_status status = SHACL_OK;
  if (lost->count > 1) qsort(lost->items, lost->count, sizeof(triple), compare_subjects);
  for (size_t i = 0; status == SHACL_OK && i < lost->count; ++i) status = seek(&search, &lost->items[i]);
  search_free(&search);
  return status;
}
