/* Warnings that can be given before any rule runs. They follow only links that name a predicate: a variable
 * one could link anything to anything, and a warning that is always given is never read. */
#include "infer/feeding.h"
#include "infer/infer.h"

typedef struct {
  task *task;
  const shacl_shapes *shapes;
  watch_list readers, writers; /* by the rules' numbers */
  topic_vec reads;
  id_set fed;
  text message;
} review;

/* Where those are listed who name some class, for those who name none. */
#define SOME_CLASS ((topic){RDF_TYPE, RDF_NIL})

static const dependencies *dependencies_of(const review *review, uint32_t rule) {
  return review->shapes->rules.items[rule].query->query->dependencies;
}

static shacl_status list_under(review *review, watch_list *list, const topic_vec *topics, uint32_t rule) {
  for (size_t i = 0; i < topics->count; ++i) {
    if (topics->items[i].predicate) TRY(watch_add(review->task->heap, list, topics->items[i], rule));
    if (topics->items[i].class) TRY(watch_add(review->task->heap, list, SOME_CLASS, rule));
  }
  return SHACL_OK;
}

static shacl_status index_rules(review *review) {
  for (uint32_t i = 0; i < review->shapes->rules.count; ++i) {
    review->reads.count = 0;
    TRY(rule_list_reads(review->task->heap, &review->shapes->rules.items[i], false, false, &review->reads));
    /* A guard anywhere on a loop may be what ends it. */
    if (!dependencies_of(review, i)->guarded && review->shapes->rules.items[i].conditions.count == 0) {
      TRY(list_under(review, &review->readers, &review->reads, i));
    }
    TRY(list_under(review, &review->writers, &dependencies_of(review, i)->written, i));
  }
  return SHACL_OK;
}

static shacl_status add_watchers(review *review, const watch_list *list, topic topic) {
  for (const watch *w = watch_first(list, topic); w; w = watch_next(list, w)) {
    TRY(task_tick(review->task));
    TRY(id_set_add(review->task->heap, &review->fed, w->watcher));
  }
  return SHACL_OK;
}

static shacl_status add_overlapping(review *review, const watch_list *list, topic named) {
  if (!named.predicate) return SHACL_OK;
  TRY(add_watchers(review, list, named));
  if (named.predicate != RDF_TYPE) return SHACL_OK;
  return add_watchers(review, list, named.class ? (topic){RDF_TYPE, NO_TERM} : SOME_CLASS);
}

static shacl_status add_fed_by(review *review, uint32_t rule) {
  const topic_vec *written = &dependencies_of(review, rule)->written;
  for (size_t i = 0; i < written->count; ++i)
    TRY(add_overlapping(review, &review->readers, written->items[i]));
  return SHACL_OK;
}

static shacl_status warn(review *review, const rule *rule) {
  TRY(text_status(&review->message));
  TRY(task_warn(review->task, rule_place(review->shapes, rule), "%s", text_string(&review->message)));
  text_truncate(&review->message, 0);
  return SHACL_OK;
}

static shacl_status warn_if_endless(review *review, uint32_t number) {
  const rule *rule = &review->shapes->rules.items[number];
  id_set_clear(&review->fed);
  uint32_t closer = number;
  TRY(add_fed_by(review, number));
  for (size_t next = 0; next < review->fed.count && !id_set_has(&review->fed, number); ++next) {
    closer = review->fed.items[next];
    TRY(add_fed_by(review, closer));
  }
  if (!id_set_has(&review->fed, number)) return SHACL_OK;
  rule_spell(&review->message, review->shapes, rule);
  text_add(&review->message, " makes new nodes or values and feeds itself");
  if (closer != number) {
    text_add(&review->message, " by way of ");
    rule_spell(&review->message, review->shapes, &review->shapes->rules.items[closer]);
  }
  text_add(&review->message, ", with no FILTER or sh:condition to stop it: it may never end");
  return warn(review, rule);
}

static bool runs_before(const rule *first, const rule *second) {
  return first->shape_order < second->shape_order ||
         (first->shape_order == second->shape_order && first->order < second->order);
}

static shacl_status warn_if_premature(review *review, const rule *negating, topic negated) {
  id_set_clear(&review->fed);
  TRY(add_overlapping(review, &review->writers, negated));
  for (size_t i = 0; i < review->fed.count; ++i) {
    const rule *writer = &review->shapes->rules.items[review->fed.items[i]];
    if (writer == negating || runs_before(writer, negating)) continue;
    rule_spell(&review->message, review->shapes, negating);
    text_add(&review->message, " tests for the absence of ");
    topic_spell(&review->message, review->shapes, negated);
    text_add(&review->message, ", which ");
    rule_spell(&review->message, review->shapes, writer);
    text_add(&review->message, " can still add, as its sh:order is not lower");
    return warn(review, negating);
  }
  return SHACL_OK;
}

static shacl_status review_rules(review *review) {
  bool indexed = false;
  for (uint32_t i = 0; i < review->shapes->rules.count; ++i) {
    const dependencies *dependencies = dependencies_of(review, i);
    const bool unguarded_inventor = dependencies->invents && !dependencies->guarded;
    if (!unguarded_inventor && dependencies->negated.count == 0) continue;
    if (!indexed) TRY(index_rules(review));
    indexed = true;
    if (unguarded_inventor) TRY(warn_if_endless(review, i));
    for (size_t k = 0; k < dependencies->negated.count; ++k) {
      TRY(warn_if_premature(review, &review->shapes->rules.items[i], dependencies->negated.items[k]));
    }
  }
  return SHACL_OK;
}

shacl_status infer_review(task *task, const shacl_shapes *shapes) {
  if (!task->on_warning) return SHACL_OK;
  review review = {.task = task, .shapes = shapes, .message.heap = task->heap};
  const shacl_status status = review_rules(&review);
  watch_list_free(&review.readers);
  watch_list_free(&review.writers);
  VEC_FREE(&review.reads);
  id_set_free(&review.fed);
  text_free(&review.message);
  return status;
}
