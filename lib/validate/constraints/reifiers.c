/* The components about the reifiers of the triple that leads to a value. */
#include "rdf/triple_term.h"
#include "validate/constraints/components.h"

/* NO_TERM if nothing mentions it. */
static shacl_status find_triple_term(checker *checker, triple parts, term *out) {
  const dictionary *terms = checker->terms;
  const shacl_term views[] = {term_view(terms, parts.subject), term_view(terms, parts.predicate),
                              term_view(terms, parts.object)};
  text spelled = {.heap = checker->heap};
  triple_term_spell(&spelled, views);
  const shacl_status status = text_status(&spelled);
  *out = status == SHACL_OK ? dictionary_find(terms, TERM_TRIPLE, text_span(&spelled), NO_TERM) : NO_TERM;
  text_free(&spelled);
  return status;
}

/* `*out` is NULL if there are none. */
static shacl_status find_reifiers(checker *checker, const constraint *constraint, term focus, term value,
                                  const key_bucket **out) {
  const table *links = graph_table(checker->graph, RDF_REIFIES);
  term reified = NO_TERM;
  *out = NULL;
  TRY(task_tick(checker->task));
  if (links)
    TRY(find_triple_term(checker, (triple){focus, checker->map[constraint->predicate], value}, &reified));
  if (!reified) return SHACL_OK;
  TRY(table_index(links, OBJECT));
  const key_bucket *bucket = index_bucket(&links->by[OBJECT], reified);
  if (bucket->count > 0) *out = bucket;
  return SHACL_OK;
}

shacl_status check_reified(checker *checker, const visit *visit, const constraint *constraint) {
  for (uint32_t i = 0; i < visit->value_count; ++i) {
    const key_bucket *reifiers = NULL;
    TRY(find_reifiers(checker, constraint, visit->focus, visit->values[i], &reifiers));
    if (!reifiers)
      TRY(visit_fault(checker, visit, (finding){.constraint = constraint, .value = visit->values[i]}));
  }
  return SHACL_OK;
}

shacl_status list_reifiers(checker *checker, const constraint *constraint, term focus, term value,
                           inner_checks *out) {
  const key_bucket *reifiers = NULL;
  TRY(find_reifiers(checker, constraint, focus, value, &reifiers));
  if (!reifiers) return SHACL_OK;
  const table *links = graph_table(checker->graph, RDF_REIFIES);
  *out = (inner_checks){scratch_checks(checker, reifiers->count), reifiers->count};
  if (!out->items) return SHACL_NO_MEMORY;
  for (uint32_t row = reifiers->newest, at = out->count; at > 0; row = index_older(&links->by[OBJECT], row))
    out->items[--at] = (inner_check){table_row(links, row).end[SUBJECT], constraint->shapes.items[0]->number};
  return SHACL_OK;
}
