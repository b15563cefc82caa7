/* Lays a graph out as Turtle: by subject, with lists and with blank nodes nested where they have one use.
 * Raptor's own layout holds the whole graph again in trees, and changes literals such as "1"^^xsd:boolean.
 * Invariant: a subject's triples are written exactly once, when it is marked WRITTEN. */
#include "io/write/term_writer.h"

/* Deeper nodes get a label instead, which bounds our recursion and that of whoever reads the text. */
enum { DEEPEST = 24 };

enum { USED = 1, SHARED = 2, WRITTEN = 4, NO_LIST = 8 };

typedef struct {
  term predicate, object;
} property;

typedef struct layout {
  term_writer *writer;
  text *out;
  uint32_t *starts; /* by subject: its properties are those from its start to the next subject's */
  property *properties;
  uint8_t *marks; /* by term */
} layout;

/* A blank node in a triple term can only be written with its label. */
static void share_quoted_nodes(layout *layout, term object) {
  const dictionary *terms = &layout->writer->store->terms;
  while (term_kind_of(terms, object) == TERM_TRIPLE) {
    const triple parts = term_triple(terms, object);
    layout->marks[parts.subject] |= SHARED;
    layout->marks[parts.object] |= SHARED;
    object = parts.object;
  }
}

static void count_triple(layout *layout, triple counted) {
  share_quoted_nodes(layout, counted.object);
  ++layout->starts[counted.subject + 2];
  uint8_t *mark = &layout->marks[counted.object];
  *mark |= *mark & USED ? SHARED : USED;
  term_writer_prepare(layout->writer, counted.subject);
  term_writer_prepare(layout->writer, counted.object);
  if (counted.predicate != RDF_TYPE) term_writer_prepare(layout->writer, counted.predicate);
}

static void file_triple(layout *layout, triple filed) {
  layout->properties[layout->starts[filed.subject + 1]++] = (property){filed.predicate, filed.object};
}

static shacl_status visit_table(layout *layout, const table *table, void (*visit)(struct layout *, triple)) {
  const term_writer *writer = layout->writer;
  triple_cursor cursor;
  TRY(table_match(table, (triple){0}, ALL_TIME, &cursor));
  for (triple each; cursor_next(&cursor, &each);) {
    if (store_selects(writer->store, &cursor, writer->flags)) visit(layout, each);
    TRY(task_tick(writer->task));
  }
  return SHACL_OK;
}

static shacl_status visit_types_first(layout *layout, void (*visit)(struct layout *, triple)) {
  const graph *graph = &layout->writer->store->triples;
  TRY(visit_table(layout, graph_table(graph, RDF_TYPE), visit));
  for (size_t i = 0; i < graph->tables.count; ++i) {
    if (graph->predicates.items[i] != RDF_TYPE) TRY(visit_table(layout, graph->tables.items[i], visit));
  }
  return SHACL_OK;
}

static shacl_status sort_by_subject(layout *layout) {
  heap *heap = layout->writer->task->heap;
  const store *store = layout->writer->store;
  const size_t count = store->terms.count;
  layout->starts = heap_zeroed(heap, count + 2, sizeof *layout->starts);
  layout->marks = heap_zeroed(heap, count, sizeof *layout->marks);
  if (!layout->starts || !layout->marks || store->triples.size > UINT32_MAX) return SHACL_NO_MEMORY;
  TRY(visit_types_first(layout, count_triple));
  for (size_t i = 1; i < count + 2; ++i) layout->starts[i] += layout->starts[i - 1];
  layout->properties = heap_alloc(heap, layout->starts[count + 1], sizeof *layout->properties);
  return layout->properties ? visit_types_first(layout, file_triple) : SHACL_NO_MEMORY;
}

static uint32_t property_count(const layout *layout, term subject) {
  return layout->starts[subject + 1] - layout->starts[subject];
}

/* Inferred triples alone are only half of what is known of a node, so there its label must show. */
static bool can_drop_label(const layout *layout, term node) {
  return !(layout->marks[node] & (SHARED | WRITTEN)) && property_count(layout, node) > 0 &&
         term_kind_of(&layout->writer->store->terms, node) == TERM_BLANK &&
         !(layout->writer->flags & SHACL_WRITE_INFERRED_ONLY);
}

static term value_in_cell(const layout *layout, term cell, term predicate) {
  const property *both = &layout->properties[layout->starts[cell]];
  return both[0].predicate == predicate   ? both[0].object
         : both[1].predicate == predicate ? both[1].object
                                          : NO_TERM;
}

static bool is_cell(const layout *layout, term node) {
  return can_drop_label(layout, node) && !(layout->marks[node] & NO_LIST) &&
         property_count(layout, node) == 2 && value_in_cell(layout, node, RDF_FIRST) &&
         value_in_cell(layout, node, RDF_REST);
}

/* The mark keeps a long chain that is no list from being walked again from each of its cells. */
static bool starts_list(layout *layout, term node) {
  for (; is_cell(layout, node); node = value_in_cell(layout, node, RDF_REST)) layout->marks[node] |= NO_LIST;
  return node == RDF_NIL;
}

static void start_line(layout *layout, size_t depth) {
  text_add_char(layout->out, '\n');
  for (size_t i = 0; i < depth; ++i) text_add(layout->out, "  ");
}

static shacl_status write_properties(layout *layout, term subject, size_t depth);

static shacl_status write_object(layout *layout, term object, size_t depth) {
  if (depth > DEEPEST || !can_drop_label(layout, object)) {
    layout->marks[object] |= SHARED;
    write_term(layout->writer, object);
  } else if (starts_list(layout, object)) {
    text_add_char(layout->out, '(');
    for (term cell = object; cell != RDF_NIL; cell = value_in_cell(layout, cell, RDF_REST)) {
      layout->marks[cell] |= WRITTEN;
      text_add_char(layout->out, ' ');
      TRY(write_object(layout, value_in_cell(layout, cell, RDF_FIRST), depth + 1));
    }
    text_add(layout->out, " )");
  } else {
    text_add_char(layout->out, '[');
    start_line(layout, depth + 1);
    TRY(write_properties(layout, object, depth + 1));
    start_line(layout, depth);
    text_add_char(layout->out, ']');
  }
  return term_writer_tick(layout->writer);
}

static shacl_status write_properties(layout *layout, term subject, size_t depth) {
  layout->marks[subject] |= WRITTEN;
  const property *all = &layout->properties[layout->starts[subject]];
  for (uint32_t i = 0; i < property_count(layout, subject); ++i) {
    if (i > 0 && all[i].predicate == all[i - 1].predicate) {
      text_add_char(layout->out, ',');
      if (can_drop_label(layout, all[i].object)) {
        text_add_char(layout->out, ' ');
      } else {
        start_line(layout, depth + 1);
      }
    } else {
      if (i > 0) {
        text_add(layout->out, " ;");
        start_line(layout, depth);
      }
      if (all[i].predicate == RDF_TYPE) {
        text_add_char(layout->out, 'a');
      } else {
        write_term(layout->writer, all[i].predicate);
      }
      text_add_char(layout->out, ' ');
    }
    TRY(write_object(layout, all[i].object, depth));
  }
  return SHACL_OK;
}

static shacl_status write_subject(layout *layout, term subject) {
  text_add_char(layout->out, '\n');
  if (can_drop_label(layout, subject) && !(layout->marks[subject] & USED)) {
    text_add(layout->out, "[]");
  } else {
    write_term(layout->writer, subject);
  }
  text_add_char(layout->out, ' ');
  TRY(write_properties(layout, subject, 1));
  text_add(layout->out, " .\n");
  return SHACL_OK;
}

/* A node that could be nested waits for its use. Those left after that lie in cycles, or too deep. */
static shacl_status write_subjects(layout *layout, bool lets_nodes_wait) {
  for (term id = 1; id < layout->writer->store->terms.count; ++id) {
    if (property_count(layout, id) == 0 || layout->marks[id] & WRITTEN) continue;
    if (!lets_nodes_wait || !(layout->marks[id] & USED) || !can_drop_label(layout, id))
      TRY(write_subject(layout, id));
  }
  return SHACL_OK;
}

static void write_prefixes(term_writer *writer) {
  for (size_t i = 0; i < writer->prefixes.count; ++i) {
    const output_prefix *each = &writer->prefixes.items[i];
    if (!each->is_used) continue;
    text_format(&writer->out, "@prefix %s: ", each->name.bytes);
    write_iri(writer, each->iri);
    text_add(&writer->out, " .\n");
  }
}

shacl_status write_turtle(term_writer *writer) {
  TRY(term_writer_use_prefixes(writer));
  layout layout = {.writer = writer, .out = &writer->out};
  shacl_status status = sort_by_subject(&layout);
  write_prefixes(writer);
  if (status == SHACL_OK) status = write_subjects(&layout, true);
  if (status == SHACL_OK) status = write_subjects(&layout, false);
  heap_free(layout.starts);
  heap_free(layout.properties);
  heap_free(layout.marks);
  return status;
}
