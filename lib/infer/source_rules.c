/* sh:sourceRule. The annotations are added once the rules have ended, so that none of them sees one. */
#include "infer/infer.h"
#include "sparql/functions/builtin.h"

static shacl_status annotate(run *run, triple inferred, const rule *maker) {
  store *store = run->store;
  term reifier = NO_TERM, reified = NO_TERM, source = NO_TERM;
  TRY(explain_nesting_limit(run->task, dictionary_triple_term(&store->terms, inferred, &reified)));
  TRY(run_import(run, maker->node, &source));
  TRY(dictionary_new_blank(&store->terms, (span){0}, &reifier));
  TRY(graph_add(&store->triples, (triple){reifier, RDF_REIFIES, reified}, 0));
  return graph_add(&store->triples, (triple){reifier, SH_SOURCE_RULE, source}, 0);
}

shacl_status add_source_rules(run *run) {
  const derivations *log = run->store->derivations;
  TRY(store_begin_source(run->store, SOURCE_RULES, NULL, NULL));
  for (uint32_t i = 0; i < log->triples.count; ++i) {
    const term *parts = row_set_at(&log->triples, i);
    triple_cursor cursor;
    triple inferred;
    TRY(task_tick(run->task));
    TRY(graph_match(&run->store->triples, parts[0], parts[1], parts[2], &cursor));
    /* Neither a temporary triple nor a helper is among the results. */
    if (!cursor_next(&cursor, &inferred) || !store_selects(run->store, &cursor, 0)) continue;
    TRY(annotate(run, inferred, &run->shapes->rules.items[log->firings.items[log->firing_of.items[i]].rule]));
  }
  return SHACL_OK;
}
