/* Warnings about rules that can be given before any of them runs. */
#include "infer/infer.h"
#include "infer/rule_graph.h"

typedef struct {
  task *task;
  const shacl_shapes *shapes;
  rule_graph links, unguarded_links;
  topic_vec topics;
  id_set writers, fed;
  id_set unstratified; /* the first stamps of the documents that have this mark */
  text name, message;
} linter;

static const rule *rule_at(const linter *linter, uint32_t number) {
  return &linter->shapes->rules.items[number];
}

static void add_rule(linter *linter, const char *before, uint32_t number) {
  text_add(&linter->message, before);
  rule_spell(&linter->message, linter->shapes, rule_at(linter, number));
}

/* The message follows the rule's name. Warnings with one `ending` are a family. */
static shacl_status warn(linter *linter, const rule *rule, const char *ending) {
  text_truncate(&linter->name, 0);
  rule_spell(&linter->name, linter->shapes, rule);
  TRY(text_status(&linter->name));
  TRY(text_status(&linter->message));
  const warning_info about = {.subject = text_string(&linter->name), .family = hash_span(span_of(ending))};
  TRY(task_warn_about(linter->task, about, rule_place(linter->shapes, rule), "%s%s%s", about.subject,
                      text_string(&linter->message), ending));
  text_truncate(&linter->message, 0);
  return SHACL_OK;
}

/* A guard anywhere on a loop may be what ends it. */
static bool is_guarded(const rule *rule) {
  return rule_dependencies(rule)->guarded || rule->conditions.count > 0 || rule->phase != RULE_ITERATES;
}

static shacl_status warn_if_endless(linter *linter, uint32_t number) {
  const rule *rule = rule_at(linter, number);
  if (!rule_dependencies(rule)->invents || is_guarded(rule)) return SHACL_OK;
  uint32_t closer = NOT_FOUND;
  TRY(rule_graph_find_fed(&linter->unguarded_links, &number, 1, &linter->fed, &closer));
  if (closer == NOT_FOUND || !rules_iterate_together(rule, rule_at(linter, closer))) return SHACL_OK;
  text_add(&linter->message, " makes new nodes or values and feeds itself");
  if (closer != number) add_rule(linter, " by way of ", closer);
  return warn(linter, rule, ", with no FILTER or sh:condition to stop it: it may never end");
}

static shacl_status find_writers(linter *linter, topic read) {
  return rule_graph_find_writers(&linter->links, &(topic_vec){&read, 1, 1}, &linter->writers);
}

/* Whether the rule's document says that its circles are meant. */
static bool is_meant_to_be_unstratified(const linter *linter, const rule *rule) {
  const source *origin = store_source_of_match(linter->shapes->store, rule_stated_by(rule));
  return origin && id_set_has(&linter->unstratified, origin->first);
}

static bool are_meant_to_be_unstratified(const linter *linter, const rule *one, const rule *other) {
  return is_meant_to_be_unstratified(linter, one) && is_meant_to_be_unstratified(linter, other);
}

static bool writes_any_predicate(const rule *rule) {
  const topic_vec *written = &rule_dependencies(rule)->written;
  for (size_t i = 0; i < written->count; ++i) {
    if (!written->items[i].predicate) return true;
  }
  return false;
}

static shacl_status warn_if_premature(linter *linter, uint32_t number, topic negated) {
  const rule *rule = rule_at(linter, number);
  TRY(find_writers(linter, negated));
  for (size_t i = 0; i < linter->writers.count; ++i) {
    const uint32_t writer = linter->writers.items[i];
    if (writer == number || rule_runs_before(rule_at(linter, writer), rule)) continue;
    /* No sh:order would be right for a rule that feeds the writer. */
    if (are_meant_to_be_unstratified(linter, rule, rule_at(linter, writer))) {
      TRY(rule_graph_find_fed(&linter->links, &number, 1, &linter->fed, NULL));
      if (id_set_has(&linter->fed, writer) || writes_any_predicate(rule)) continue;
    }
    text_add(&linter->message, " tests for the absence of ");
    topic_spell(&linter->message, linter->shapes, negated);
    add_rule(linter, ", which ", writer);
    const bool is_of_later_stage = rule_compare_stages(rule, rule_at(linter, writer)) < 0;
    return warn(linter, rule,
                is_of_later_stage ? " can still add, as sh:layer or sh:runOnce makes it run later"
                                  : " can still add, as its sh:order is not lower");
  }
  return SHACL_OK;
}

/* A rule that writes `?x a ?class`, as those of RDFS do, would close a circle with nearly every other. */
static bool names_what_it_writes(const rule *writer, topic read) {
  const topic_vec *written = &rule_dependencies(writer)->written;
  for (size_t i = 0; i < written->count; ++i) {
    const topic each = written->items[i];
    if (each.predicate && (each.predicate != RDF_TYPE || each.class) && topics_overlap(each, read))
      return true;
  }
  return false;
}

static shacl_status find_unstratified_documents(linter *linter) {
  const store *store = linter->shapes->store;
  triple_cursor cursor;
  TRY(graph_match(&store->triples, NO_TERM, RDF_TYPE, LIBSHACL_UNSTRATIFIED, &cursor));
  for (triple mark; cursor_next(&cursor, &mark);) {
    const source *origin = store_source_of(store, table_stamp_of(cursor.table, cursor.row));
    if (origin) TRY(id_set_add(linter->task->heap, &linter->unstratified, origin->first));
  }
  return SHACL_OK;
}

static bool may_be_circle(const linter *linter, const rule *reader, const rule *writer, topic read) {
  return rules_iterate_together(writer, reader) && rule_runs_before(writer, reader) &&
         names_what_it_writes(writer, read) && !are_meant_to_be_unstratified(linter, reader, writer);
}

static shacl_status warn_if_unstratified(linter *linter, uint32_t number) {
  const rule *rule = rule_at(linter, number);
  bool knows_fed = false;
  linter->topics.count = 0;
  TRY(rule_list_non_monotone_reads(linter->task->heap, rule, false, false, &linter->topics));
  for (size_t i = 0; i < linter->topics.count; ++i) {
    const topic read = linter->topics.items[i];
    TRY(find_writers(linter, read));
    for (size_t k = 0; k < linter->writers.count; ++k) {
      const uint32_t writer = linter->writers.items[k];
      if (!may_be_circle(linter, rule, rule_at(linter, writer), read)) continue;
      if (!knows_fed) TRY(rule_graph_find_fed(&linter->links, &number, 1, &linter->fed, NULL));
      knows_fed = true;
      if (!id_set_has(&linter->fed, writer)) continue;
      text_add(&linter->message, " needs all triples of ");
      topic_spell(&linter->message, linter->shapes, read);
      add_rule(linter, ", but it feeds ", writer);
      return warn(linter, rule, ", which can then add more: what it has inferred by then may be wrong");
    }
  }
  return SHACL_OK;
}

static bool is_risky(const rule *rule) {
  const dependencies *dependencies = rule_dependencies(rule);
  return dependencies->invents || dependencies->non_monotone.count > 0 || !rule->has_monotone_conditions;
}

static shacl_status prepare(linter *linter) {
  TRY(rule_graph_build(&linter->links));
  TRY(rule_graph_build(&linter->unguarded_links));
  return find_unstratified_documents(linter);
}

static shacl_status lint_rules(linter *linter) {
  bool is_prepared = false;
  for (uint32_t i = 0; i < linter->shapes->rules.count; ++i) {
    if (!is_risky(rule_at(linter, i)) || rule_at(linter, i)->phase == RULE_DERIVES) continue;
    if (!is_prepared) TRY(prepare(linter));
    is_prepared = true;
    TRY(warn_if_endless(linter, i));
    const topic_vec *negated = &rule_dependencies(rule_at(linter, i))->negated;
    for (size_t k = 0; k < negated->count; ++k) TRY(warn_if_premature(linter, i, negated->items[k]));
    TRY(warn_if_unstratified(linter, i));
  }
  return SHACL_OK;
}

shacl_status warn_of_risky_rules(task *task, const shacl_shapes *shapes) {
  if (!task->on_warning) return SHACL_OK;
  linter linter = {.task = task,
                   .shapes = shapes,
                   .links = {task, shapes, .named_only = true, .named_classes_only = true},
                   .unguarded_links = {task, shapes, .named_only = true, .leaves_out = is_guarded},
                   .name.heap = task->heap,
                   .message.heap = task->heap};
  const shacl_status status = lint_rules(&linter);
  rule_graph_free(&linter.links);
  rule_graph_free(&linter.unguarded_links);
  VEC_FREE(&linter.topics);
  id_set_free(&linter.writers);
  id_set_free(&linter.fed);
  id_set_free(&linter.unstratified);
  text_free(&linter.name);
  text_free(&linter.message);
  return status;
}
