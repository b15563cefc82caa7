/* Lays a graph out as Turtle: by subject, with lists and with blank nodes nested where they have one use.
 * Raptor's own layout holds the whole graph again in trees, and changes literals such as "1"^^xsd:boolean.
 * Invariant: a subject's triples are written exactly once, when it is marked WRITTEN. */
#include "io/write/by_subject.h"

/* Deeper nodes get a label instead, which bounds our recursion and that of whoever reads the text. */
enum { DEEPEST = 24 };

enum { USED = 1, SHARED = 2, WRITTEN = 4, NO_LIST = 8 };

typedef struct {
  term_writer *writer;
  text *out;
  by_subject sorted;
  uint8_t *marks; /* by term */
  text postponed; /* what the pieces so far could not nest, which must wait for the end of their root */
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

static shacl_status count_triple(void *user, triple counted) {
  layout *layout = user;
  share_quoted_nodes(layout, counted.object);
  uint8_t *mark = &layout->marks[counted.object];
  *mark |= *mark & USED ? SHARED : USED;
  term_writer_prepare(layout->writer, counted.subject);
  term_writer_prepare(layout->writer, counted.object);
  if (counted.predicate != RDF_TYPE) term_writer_prepare(layout->writer, counted.predicate);
  return SHACL_OK;
}

/* Inferred triples alone are only half of what is known of a node, so there its label must show. */
static bool can_drop_label(const layout *layout, term node) {
  return !(layout->marks[node] & (SHARED | WRITTEN)) && property_count(&layout->sorted, node) > 0 &&
         term_kind_of(&layout->writer->store->terms, node) == TERM_BLANK &&
         !(layout->writer->flags & SHACL_WRITE_INFERRED_ONLY);
}

static term value_in_cell(const layout *layout, term cell, term predicate) {
  const property *both = properties_of(&layout->sorted, cell);
  return both[0].predicate == predicate   ? both[0].object
         : both[1].predicate == predicate ? both[1].object
                                          : NO_TERM;
}

static bool is_cell(const layout *layout, term node) {
  return can_drop_label(layout, node) && !(layout->marks[node] & NO_LIST) &&
         property_count(&layout->sorted, node) == 2 && value_in_cell(layout, node, RDF_FIRST) &&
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
  const property *all = properties_of(&layout->sorted, subject);
  for (uint32_t i = 0; i < property_count(&layout->sorted, subject); ++i) {
    if (i > 0 ? all[i].predicate == all[i - 1].predicate : !starts_subject(layout->writer, subject)) {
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

static void open_subject(layout *layout, term subject) {
  text_add_char(layout->out, '\n');
  if (can_drop_label(layout, subject) && !(layout->marks[subject] & USED)) {
    text_add(layout->out, "[]");
  } else {
    write_term(layout->writer, subject);
  }
  text_add_char(layout->out, ' ');
}

static shacl_status write_subject(layout *layout, term subject) {
  if (starts_subject(layout->writer, subject)) open_subject(layout, subject);
  TRY(write_properties(layout, subject, 1));
  if (ends_subject(layout->writer, subject)) text_add(layout->out, " .\n");
  return SHACL_OK;
}

/* A node that could be nested waits for its use. Those left after that lie in cycles, or too deep. */
static shacl_status write_subjects(layout *layout, bool lets_nodes_wait) {
  for (term id = 1; id < layout->writer->store->terms.count; ++id) {
    if (property_count(&layout->sorted, id) == 0 || layout->marks[id] & WRITTEN) continue;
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

static shacl_status survey(void *user) {
  layout *layout = user;
  const term_writer *writer = layout->writer;
  heap_free(layout->marks);
  layout->marks = heap_zeroed(writer->task->heap, writer->store->terms.count, sizeof *layout->marks);
  if (!layout->marks) return SHACL_NO_MEMORY;
  for (size_t i = 0; writer->pieces && i < writer->pieces->shared->count; ++i)
    layout->marks[writer->pieces->shared->items[i]] = SHARED;
  return sort_by_subject(writer, count_triple, layout, &layout->sorted);
}

static shacl_status write_remaining(layout *layout) {
  TRY(write_subjects(layout, true));
  return write_subjects(layout, false);
}

static shacl_status write_piece(void *user) {
  layout *layout = user;
  text *out = layout->out;
  TRY(survey(layout));
  TRY(write_subject(layout, PIECE_ROOT));
  const size_t start = out->length;
  layout->writer->holds_text = true;
  TRY(write_remaining(layout));
  layout->writer->holds_text = false;
  text_add_span(&layout->postponed, (span){text_string(out) + start, out->length - start});
  text_truncate(out, start);
  if (layout->writer->is_last_piece) text_add_span(out, text_span(&layout->postponed));
  return text_status(&layout->postponed);
}

static shacl_status write_document(layout *layout) {
  term_writer *writer = layout->writer;
  TRY(term_writer_use_prefixes(writer));
  TRY(term_writer_each_piece(writer, ALL_TRIPLES, survey, layout));
  write_prefixes(writer);
  return writer->pieces ? term_writer_each_piece(writer, ALL_TRIPLES, write_piece, layout)
                        : write_remaining(layout);
}

shacl_status write_turtle(term_writer *writer) {
  layout layout = {.writer = writer, .out = &writer->out, .postponed.heap = writer->task->heap};
  const shacl_status status = write_document(&layout);
  by_subject_free(&layout.sorted);
  heap_free(layout.marks);
  text_free(&layout.postponed);
  return status;
}
