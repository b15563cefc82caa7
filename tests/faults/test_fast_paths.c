/* The paths that are taken for large inputs survive each failed allocation. */
#include "sweep.h"

#include "report/validation/page_words.h"
#include "report/validation/write.h"

/* A clique for the closures, and a chain for the rules that recur through a condition and through EXISTS. */
static shacl_status recur(handles *h) {
  char text[4096] = PREFIXES
      ":Equal sh:targetSubjectsOf :same ; sh:rule\n"
      "  [ sh:construct 'CONSTRUCT { $this :same ?z } { $this :same/:same ?z }' ] ,\n"
      "  [ sh:order 1 ; sh:construct 'CONSTRUCT { ?y :n ?n } { $this :same ?y ; :n ?n FILTER (?y != :k3) }' "
      "] .\n"
      ":Down sh:targetSubjectsOf :q ; sh:rule\n"
      "  [ sh:construct '''CONSTRUCT { $this :r ?z } { { $this :q ?z } UNION { $this :r ?y . ?y :r ?z ; a :M "
      "}\n"
      "      FILTER NOT EXISTS { ?z :no 1 } }''' ] ,\n"
      "  [ sh:construct 'CONSTRUCT { $this a :M } {}' ; sh:condition [ sh:path :q ; sh:class :M ] ] ,\n"
      "  [ sh:construct 'CONSTRUCT { $this :m 1 } { { $this :q ?y } UNION { $this :s* ?y } FILTER (:has(?y)) "
      "}' ] ,\n"
      "  [ sh:construct 'CONSTRUCT { ?x :o 1 } { ?x :q ?y FILTER EXISTS { ?y :o 1 } }' ] .\n"
      ":Up sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?this { ?this :q/:u 1 }' ] ;\n"
      "  sh:rule [ sh:subject sh:this ; sh:predicate :u ; sh:object 1 ] . :a :u 1 .\n"
      ":has a sh:SPARQLFunction ; sh:parameter [ sh:path :x ] ; sh:ask 'ASK { $x :m 1 }' .\n"
      ":Checks sh:targetNode :e ; sh:property [ sh:path :r ; sh:maxCount 1 ] .\n"
      ":e :q :d . :d :q :c . :c :q :b . :b :q :a . :a a :M ; :m 1 ; :o 1 . :k0 :n 1 .\n";
  for (int i = 1; i < 18; ++i) {
    const size_t used = strlen(text);
    (void)snprintf(text + used, sizeof text - used, ":k0 :same :k%d . :k%d :same :k0 .\n", i, i);
  }
  const shacl_validate_options options = {sizeof options, h->context, .flags = SHACL_VALIDATE_EXPLAIN};
  STEP(compile_text_unharmed(h, text));
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static shacl_status write_as_if_large(task *task, handles *h) {
  page_words words;
  page_words_init(&words, task, 1);
  for (const char *word = "abcabc"; *word; ++word) (void)page_words_key_number(&words, span_of(word));
  const shacl_status status = page_words_write(&words, h->sink);
  page_words_free(&words);
  STEP(status);
  const char *const formats[] = {"turtle", "ntriples", "rdfxml", "json-ld"};
  for (size_t i = 0; i < sizeof formats / sizeof *formats; ++i)
    STEP(report_write_pieces(task, h->report, h->sink, formats[i], i % 2 == 0, 1));
  return SHACL_OK;
}

static shacl_status write_in_pieces(handles *h) {
  static const char text[] =
      PREFIXES ":S sh:targetNode 1, 2 ; sh:or ([ sh:in () ]) . [] sh:targetNode 1 ; sh:in (2) .";
  STEP(compile_text_unharmed(h, text));
  STEP(shacl_validate(h->shapes, h->selected, NULL, &h->report, &h->error));
  task task;
  task_start(&task, NULL);
  return task_finish(&task, write_as_if_large(&task, h), &h->error);
}

/* A chain and a hub that are just large enough for the work to be shared. */
static shacl_status share_work(handles *h) {
  static const char shapes[] = PREFIXES
      ":Far sh:targetNode :c68, :c69, :c70, :c71, :c72, :c73 ; sh:path [ sh:zeroOrMorePath :to ] ;\n"
      "  sh:maxCount 73 ; sh:hasValue :c0 ; sh:not [ sh:hasValue :c0 ] ;\n"
      "  sh:sparql\n"
      "    [ sh:select 'SELECT $this ?value { $this :to+ ?value FILTER NOT EXISTS { ?value :to [] } }' ] ,\n"
      "    [ sh:select 'SELECT $this { $this :to ?next . ?next :to+ $this }' ] .\n"
      ":Member sh:targetNode :c1, :c2 ; sh:path :in ; sh:node [ sh:path [ sh:inversePath :in ] ;\n"
      "  sh:maxCount 1 ; sh:sparql [ sh:select 'SELECT $this { :c1 :in $this }' ] ] .\n"
      ":Order sh:targetNode :all ; sh:path :low ; sh:lessThan :high ;\n"
      "  sh:sparql [ sh:select 'SELECT $this { $this ?p :c3 FILTER EXISTS { $this ?q [] } }' ] .\n"
      ":all :low 9, 8, 7, 6, 5, 4, 3, 2, 1 ; :high 8, 10, 11, 12, 13, 14, 15, 16, 17 .\n";
  char text[sizeof shapes + 4000];
  size_t length = (size_t)snprintf(text, sizeof text, "%s", shapes);
  for (int i = 1; i < 74; ++i) {
    length += (size_t)snprintf(text + length, sizeof text - length,
                               ":c%d :to :c%d ; :in :hub . :all :m%d :c%d .", i, i - 1, i, i);
  }
  STEP(compile_text_unharmed(h, text));
  shacl_context_set_threads(h->context, 1);
  const shacl_validate_options options = {sizeof options, h->context};
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

/* One hub, whose members are joined by key and by order, counted, and searched along their chain. */
static shacl_status join_widely(handles *h) {
  char text[8192] = PREFIXES
      ":S sh:targetSubjectsOf :in ; sh:sparql\n"
      "  [ sh:select '''SELECT $this { $this :in ?h ; :at ?t . ?o :in ?h ; :at ?u\n"
      "      FILTER (?u = ?t + 69 || (?u < ?t - 68 && ?u > -1 && STR(?u) < STR(?t))) }''' ] ,\n"
      "  [ sh:select '''SELECT $this { $this :in ?h ; :at ?t . ?o :in ?h ; :at ?u } GROUP BY $this ?t\n"
      "      HAVING (MAX(?u) = ?t)''' ] ,\n"
      "  [ sh:select 'SELECT DISTINCT $this ?g { $this :in ?h . ?o :in ?h ; :group ?g FILTER (?g > 0) }' ] "
      ",\n"
      "  [ sh:select 'SELECT $this { FILTER NOT EXISTS { $this :to+ ?o . ?o :at ?u FILTER (?u < 1) } }' ] "
      ".\n";
  for (int i = 70; i-- > 0;) {
    const size_t used = strlen(text);
    (void)snprintf(text + used, sizeof text - used, ":m%d :in :hub ; :at %d ; :group 0 ; :to :m%d .\n", i, i,
                   i - 1);
  }
  STEP(compile_text_unharmed(h, text));
  shacl_context_set_threads(h->context, 1);
  const shacl_validate_options options = {sizeof options, h->context};
  STEP(shacl_validate(h->shapes, h->selected, &options, &h->report, &h->error));
  return write_report(h, "text", 0);
}

static void test_wide_joins_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){join_widely, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_closures_and_footprints_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){recur, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_large_reports_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){write_in_pieces, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

static void test_shared_paths_and_hubs_survive_each_failed_allocation(void **state) {
  (void)state;
  run_sweep((sweep){share_work, SHACL_ENGINE_NATIVE, .spares_preparation = true});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_wide_joins_survive_each_failed_allocation),
      cmocka_unit_test(test_closures_and_footprints_survive_each_failed_allocation),
      cmocka_unit_test(test_large_reports_survive_each_failed_allocation),
      cmocka_unit_test(test_shared_paths_and_hubs_survive_each_failed_allocation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
