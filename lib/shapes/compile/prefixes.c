/* The prefixes of a query: those declared at its sh:prefixes and their imports (section 5.2.1); without
 * sh:prefixes, in SHACL 1.2, those declared at any ontology or shapes graph; and, unless
 * strict, those of its own file, of any sh:declare, the five that every SHACL file takes for granted, and
 * those of the RDFa initial context.
 * Each table is made once, as entries of MEMO_PREFIXES under (table, its owner, the prefix as a literal). */
#include "shapes/compiler.h"

typedef enum {
  TABLE_OF_HOLDER,
  TABLE_OF_FAULTS,
  TABLE_OF_FILE,
  TABLE_OF_GRAPH,
  TABLE_OF_SHAPES_GRAPHS,
  TABLE_OF_ONTOLOGIES
} table_kind;

typedef struct {
  table_kind kind;
  uint32_t owner;
} prefix_table;

static const char ambiguous[] = "";

static const char *look_up(const compiler *compiler, prefix_table table, term name) {
  return recall(compiler, MEMO_PREFIXES, (memo_key){{table.kind, table.owner, name}});
}

static const char *merged(const char *known, const char *iri) {
  if (!known || !iri) return known ? known : iri;
  return known != ambiguous && iri != ambiguous && strcmp(known, iri) == 0 ? known : ambiguous;
}

static shacl_status enter(compiler *compiler, prefix_table table, span name, const char *iri, term *key) {
  TRY(dictionary_literal(compiler->terms, name, XSD_STRING, key));
  return remember(compiler, MEMO_PREFIXES, (memo_key){{table.kind, table.owner, *key}},
                  merged(look_up(compiler, table, *key), iri));
}

/* An entry without a name says that the table is complete. */
static bool is_made(const compiler *compiler, prefix_table table) {
  return look_up(compiler, table, NO_TERM) != NULL;
}

static shacl_status mark_made(compiler *compiler, prefix_table table) {
  return remember(compiler, MEMO_PREFIXES, (memo_key){{table.kind, table.owner}}, ambiguous);
}

static shacl_status enter_declaration(compiler *compiler, prefix_table table, triple stated) {
  term name = NO_TERM;
  term iri = NO_TERM;
  TRY(expect(compiler, stated, EXPECT_NODE));
  TRY(read_required(compiler, stated, SH_PREFIX, EXPECT_STRING, &name));
  TRY(read_required(compiler, stated, SH_NAMESPACE, EXPECT_ANYTHING, &iri));
  const bool is_string = term_tag(compiler->terms, iri) == XSD_STRING;
  if (is_string && compiler->strict) {
    TRY(note_version_difference(compiler, (triple){stated.object, SH_NAMESPACE, iri},
                                "strict mode accepts a plain string for sh:namespace"));
  }
  if (term_tag(compiler->terms, iri) != XSD_ANY_URI && !(is_string && shapes_follow_1_2(compiler->out))) {
    TRY(diagnose(compiler, kind_of(compiler, iri) == TERM_BLANK ? ILL_FORMED : TOLERATED,
                 (triple){stated.object, SH_NAMESPACE, iri},
                 "sh:namespace takes an xsd:anyURI literal, not %s", spelled(compiler, iri)));
  }
  TRY(enter(compiler, table, term_text(compiler->terms, name), term_text(compiler->terms, iri).bytes, &name));
  if (look_up(compiler, table, name) != ambiguous) return SHACL_OK;
  return diagnose(compiler, TOLERATED, stated,
                  "sh:prefixes leads to more than one namespace for the prefix %s", spelled(compiler, name));
}

/* A faulty declaration matters only to a query that uses its prefix. */
static shacl_status try_declaration(compiler *compiler, prefix_table table, triple stated) {
  const shacl_status status = enter_declaration(compiler, table, stated);
  TRY(recover(compiler, PART_PREFIX, status));
  const term_list names = values_of(compiler, stated.object, SH_PREFIX);
  for (size_t i = 0; status != SHACL_OK && !compiler->checking && i < names.count; ++i) {
    term key = NO_TERM;
    TRY(enter(compiler, (prefix_table){TABLE_OF_FAULTS, table.owner},
              term_text(compiler->terms, names.items[i]), ambiguous, &key));
  }
  return SHACL_OK;
}

static shacl_status add_imports(compiler *compiler, term node, id_set *reached) {
  heap *heap = compiler->task->heap;
  const term_list imports = values_of(compiler, node, OWL_IMPORTS);
  for (size_t i = 0; i < imports.count; ++i) TRY(id_set_add(heap, reached, imports.items[i]));
  triple_cursor versioned;
  TRY(graph_match(compiler->graph, NO_TERM, OWL_VERSION_IRI, node, &versioned));
  for (triple found; cursor_next(&versioned, &found);) TRY(id_set_add(heap, reached, found.subject));
  return task_tick(compiler->task);
}

static shacl_status make_holder_table(compiler *compiler, term holder) {
  const prefix_table table = {TABLE_OF_HOLDER, holder};
  if (is_made(compiler, table)) return SHACL_OK;
  id_set *reached = &compiler->members;
  id_set_clear(reached);
  TRY(id_set_add(compiler->task->heap, reached, holder));
  for (size_t next = 0; next < reached->count; ++next) {
    const term node = reached->items[next];
    const term_list declarations = values_of(compiler, node, SH_DECLARE);
    for (size_t i = 0; i < declarations.count; ++i) {
      TRY(try_declaration(compiler, table, (triple){node, SH_DECLARE, declarations.items[i]}));
    }
    TRY(add_imports(compiler, node, reached));
  }
  return mark_made(compiler, table);
}

static shacl_status enter_if_clear(compiler *compiler, prefix_table table, term declaration, term name) {
  const term_list iris = values_of(compiler, declaration, SH_NAMESPACE);
  term key = NO_TERM;
  if (iris.count != 1 || kind_of(compiler, iris.items[0]) == TERM_BLANK) return SHACL_OK;
  return enter(compiler, table, term_text(compiler->terms, name),
               term_text(compiler->terms, iris.items[0]).bytes, &key);
}

/* Those of bundles are left out, so that adding one never makes a prefix ambiguous. */
static shacl_status make_ontology_table(compiler *compiler) {
  const table *rows = graph_table(compiler->graph, SH_DECLARE);
  for (size_t i = 0; rows && i < rows->rows.count; ++i) {
    const triple stated = {rows->rows.items[i].end[SUBJECT], SH_DECLARE, rows->rows.items[i].end[OBJECT]};
    const term_list names = values_of(compiler, stated.object, SH_PREFIX);
    if (names.count != 1 || !is_instance(compiler, stated.subject, CLASS_GRAPH) ||
        is_bundled(compiler, stated))
      continue;
    const table_kind kind = is_instance(compiler, stated.subject, CLASS_SHAPES_GRAPH) ? TABLE_OF_SHAPES_GRAPHS
                                                                                      : TABLE_OF_ONTOLOGIES;
    TRY(enter_if_clear(compiler, (prefix_table){kind, 0}, stated.object, names.items[0]));
  }
  return SHACL_OK;
}

static shacl_status make_fallback_tables(compiler *compiler) {
  const prefix_table whole = {TABLE_OF_GRAPH, 0};
  if (is_made(compiler, whole)) return SHACL_OK;
  term key = NO_TERM;
  const prefix_vec *of_files = &compiler->out->store->prefixes;
  for (size_t i = 0; i < of_files->count; ++i) {
    const prefix *declared = &of_files->items[i];
    TRY(enter(compiler, (prefix_table){TABLE_OF_FILE, declared->source}, span_of(declared->name),
              declared->iri, &key));
  }
  const table *names = graph_table(compiler->graph, SH_PREFIX);
  for (size_t i = 0; names && i < names->rows.count; ++i) {
    const pair row = names->rows.items[i];
    TRY(enter_if_clear(compiler, whole, row.end[SUBJECT], row.end[OBJECT]));
  }
  if (shapes_follow_1_2(compiler->out) || compiler->checking) TRY(make_ontology_table(compiler));
  return mark_made(compiler, whole);
}

shacl_status prefix_scope_open(compiler *compiler, term node, uint32_t source, prefix_scope *out) {
  *out = (prefix_scope){.compiler = compiler,
                        .holders = values_of(compiler, node, SH_PREFIXES),
                        .source = source,
                        .follows_1_2 = shapes_follow_1_2(compiler->out)};
  for (size_t i = 0; i < out->holders.count; ++i) {
    const triple stated = {node, SH_PREFIXES, out->holders.items[i]};
    if (kind_of(compiler, stated.object) == TERM_LITERAL) {
      TRY(diagnose(compiler, TOLERATED, stated, "sh:prefixes takes an IRI or a blank node, not %s",
                   spelled(compiler, stated.object)));
    }
    TRY(make_holder_table(compiler, stated.object));
  }
  return make_fallback_tables(compiler);
}

/* Its meaning is not clear if some other file of the shapes gives it another. */
static const char *assume_well_known(prefix_scope *scope, span name) {
  const prefix_vec *of_files = &scope->compiler->out->store->prefixes;
  const prefix *known = NULL;
  for (size_t i = 0; (known = prefix_well_known(i)); ++i) {
    if (!span_equals(name, span_of(known->name))) continue;
    const char *iri = known->iri;
    for (size_t k = 0; k < of_files->count; ++k) {
      if (strcmp(of_files->items[k].name, known->name) == 0) iri = merged(iri, of_files->items[k].iri);
    }
    scope->assumed |= (uint64_t)1 << i;
    return iri;
  }
  return NULL;
}

static const char *find_fallback(prefix_scope *scope, span name, term key) {
  const char *iri = key ? look_up(scope->compiler, (prefix_table){TABLE_OF_FILE, scope->source}, key) : NULL;
  if (key && !iri) iri = look_up(scope->compiler, (prefix_table){TABLE_OF_GRAPH, 0}, key);
  if (!iri) iri = prefix_find(&(prefix_vec){0}, name);
  return iri ? iri : assume_well_known(scope, name);
}

static const char *find_at_holders(const prefix_scope *scope, table_kind kind, term key) {
  const char *iri = NULL;
  for (size_t i = 0; key && i < scope->holders.count; ++i)
    iri = merged(iri, look_up(scope->compiler, (prefix_table){kind, scope->holders.items[i]}, key));
  return iri;
}

/* A shapes graph prevails over the ontologies that it may have imported. Where equals disagree, only strict
 * mode has nothing better to go by. */
static const char *find_at_ontologies(const prefix_scope *scope, term key) {
  if (!key || scope->holders.count > 0) return NULL;
  const char *iri = look_up(scope->compiler, (prefix_table){TABLE_OF_SHAPES_GRAPHS, 0}, key);
  if (!iri) iri = look_up(scope->compiler, (prefix_table){TABLE_OF_ONTOLOGIES, 0}, key);
  return iri != ambiguous || scope->compiler->strict ? iri : NULL;
}

const char *prefix_scope_find(prefix_scope *scope, span name) {
  const term key = dictionary_find(scope->compiler->terms, TERM_LITERAL, name, XSD_STRING);
  const char *iri = find_at_holders(scope, TABLE_OF_HOLDER, key);
  const char *of_ontologies = find_at_ontologies(scope, key);
  if (scope->follows_1_2 && !iri) iri = of_ontologies;
  scope->hint = NULL;
  if (!iri && find_at_holders(scope, TABLE_OF_FAULTS, key)) {
    scope->hint = "Its sh:declare is ill-formed.";
  } else if (!iri) {
    iri = find_fallback(scope, name, key);
    if (iri && scope->compiler->strict)
      scope->hint = "In strict mode, only PREFIX lines and sh:prefixes declare a query's prefixes.";
  }
  scope->differs |= iri && of_ontologies && merged(iri, of_ontologies) == ambiguous;
  if (iri == ambiguous && !scope->hint)
    scope->hint = "It is declared with more than one namespace; settle it with a PREFIX line.";
  return scope->hint ? NULL : iri;
}

shacl_status warn_of_assumed_prefixes(const prefix_scope *scope, triple where) {
  const prefix *known = NULL;
  if (scope->differs) {
    TRY(note_version_difference(scope->compiler, where,
                                "a prefix of this query gets another namespace, from a sh:declare"));
  }
  for (size_t i = 0; (known = prefix_well_known(i)); ++i) {
    if (!(scope->assumed >> i & 1)) continue;
    TRY(diagnose_graph(scope->compiler, TOLERATED_WITH_WARNING, known->name, where,
                       "the prefix `%s:` is not declared, and is taken to be <%s>", known->name, known->iri));
  }
  return SHACL_OK;
}
