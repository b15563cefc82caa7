/* Default messages. Each stands on its own: it says what was found and what was expected. */
#include "validate/results/messages.h"

#include "rdf/characters.h"

enum { LONGEST_LITERAL = 80, MEMBERS_SHOWN = 6, LEVELS_DESCRIBED = 2 };

/* In a sentence, %v is the value, %u the value node of a result without one, %L the value as a list, %o the
 * other term, %P the shape's path, %f the finding's own path, %p the parameter, %n its number, %N the same in
 * values, %c the count, %M the same in members, %l the value's length, %m the members, %s the nested shapes,
 * %q the first of them, %S the one that failed, %d the value's datatype, %t a language tag and %C the
 * component with its parameters. */

static bool has_member(const wording *wording, term id) {
  const term_vec *members = &wording->finding.constraint->members;
  for (size_t i = 0; i < members->count; ++i) {
    if (wording->run->map[members->items[i]] == id) return true;
  }
  return false;
}

static bool is_beyond_bound(const dictionary *terms, const finding *finding) {
  term_value value;
  value_of_term(terms, finding->value, &value);
  return value_compare(&value, finding->constraint->bound) != ORDER_NONE;
}

/* NULL where the component's usual sentence fits. */
static const char *special_sentence(const wording *wording) {
  const finding *finding = &wording->finding;
  const dictionary *terms = &wording->run->store->terms;
  const term_kind kind = term_kind_of(terms, finding->value);
  const bool has_path = finding->shape->path;
  if (finding->count == NOT_A_LIST) return "%v is not a well-formed list.";
  switch (finding->constraint->kind) {
  case CONSTRAINT_UNIQUE_MEMBERS: return finding->other ? NULL : "%v is in the list more than once.";
  case CONSTRAINT_CLOSED: return finding->constraint->types ? "No type of %o allows the property %f." : NULL;
  case CONSTRAINT_DATATYPE:
    if (kind != TERM_LITERAL) return "%v is not a literal, expected one of the datatype %p.";
    return has_member(wording, term_datatype(terms, finding->value)) ? "%v is not a valid %d." : NULL;
  case CONSTRAINT_HAS_VALUE: return has_path ? NULL : "%v is not %p.";
  case CONSTRAINT_CLASS: return kind == TERM_LITERAL ? "%v is a literal, expected an instance of %p." : NULL;
  case CONSTRAINT_MIN_EXCLUSIVE:
  case CONSTRAINT_MIN_INCLUSIVE:
    return is_beyond_bound(terms, finding) ? NULL : "%v cannot be compared with the lower bound, %p.";
  case CONSTRAINT_MAX_EXCLUSIVE:
  case CONSTRAINT_MAX_INCLUSIVE:
    return is_beyond_bound(terms, finding) ? NULL : "%v cannot be compared with the upper bound, %p.";
  case CONSTRAINT_MIN_LENGTH:
  case CONSTRAINT_MAX_LENGTH:
    if (kind == TERM_TRIPLE) return "%v is a triple term, which has no length.";
    return kind == TERM_BLANK ? "%v is a blank node, which has no length." : NULL;
  case CONSTRAINT_PATTERN:
    if (kind == TERM_TRIPLE) return "%v is a triple term, which cannot match the pattern %p.";
    return kind == TERM_BLANK ? "%v is a blank node, which cannot match the pattern %p." : NULL;
  case CONSTRAINT_EQUALS:
    if (!has_path)
      return finding->other ? "%v is a value of %p but not the focus node." : "%v is not its own %p.";
    return finding->other ? "%v is a value of %p but not of %P." : NULL;
  case CONSTRAINT_SUBSET_OF: return has_path ? NULL : "%v is not its own %p.";
  case CONSTRAINT_SOME_VALUE: return has_path ? NULL : "%v does not conform to %s.";
  case CONSTRAINT_DISJOINT: return has_path ? NULL : "%v must not be its own %p.";
  case CONSTRAINT_LESS_THAN:
  case CONSTRAINT_LESS_THAN_OR_EQUALS:
    return term_compare_values(terms, finding->value, finding->other) == ORDER_NONE
               ? "%v cannot be compared with %o, a value of %p."
               : NULL;
  case CONSTRAINT_XONE:
    return finding->count > 0 ? "%v conforms to more than one of (%s), expected exactly one." : NULL;
  case CONSTRAINT_EXPRESSION:
    if (!finding->other) return "The expression gives no value for %v, expected true.";
    return term_tag(terms, finding->other) == XSD_BOOLEAN &&
                   span_equals(term_text(terms, finding->other), span_of("true"))
               ? "The expression gives more than one value for %v, expected only true."
               : NULL;
  default: return NULL;
  }
}

static void add_term(text *out, const wording *wording, const store *store, term id) {
  const size_t start = out->length;
  const namer namer = {store, wording->run->shapes, &wording->run->store->prefixes, .amid_literals = true};
  name_node(out, &namer, id);
  if (start == 0 && span_starts_with(text_span(out), span_of("the "))) out->bytes[0] = 'T';
  if (term_kind_of(&store->terms, id) == TERM_LITERAL &&
      term_text(&store->terms, id).length > LONGEST_LITERAL)
    text_shorten(out, start + LONGEST_LITERAL);
}

static void add_data_term(text *out, const wording *wording, term id) {
  add_term(out, wording, wording->run->store, id);
}

static void add_shapes_term(text *out, const wording *wording, term id) {
  add_term(out, wording, wording->run->shapes->store, id);
}

static void add_path(text *out, const wording *wording, const path *path) {
  if (path) {
    path_spell(out, &wording->run->shapes->store->terms, &wording->run->store->prefixes, path);
  } else {
    text_add(out, "the focus node");
  }
}

/* Separates item `index` from those before it. False, after saying so, where it is one too many to show. */
static bool start_item(text *out, size_t index, size_t count) {
  if (index > 0) text_add(out, ", ");
  if (index < MEMBERS_SHOWN || count == MEMBERS_SHOWN + 1) return true;
  text_add(out, "and ");
  text_add_count(out, count - index);
  text_add(out, " more");
  return false;
}

static void add_members(text *out, const wording *wording, const term_vec *members) {
  for (size_t i = 0; i < members->count && start_item(out, i, members->count); ++i)
    add_shapes_term(out, wording, members->items[i]);
}

static void add_shapes(text *out, const wording *wording, const shape_vec *shapes, size_t count,
                       unsigned level);

static bool has_list(const constraint *constraint) {
  if (constraint_is(constraint, TAKES_LIST)) return true;
  return constraint->kind != CONSTRAINT_CLOSED && constraint->members.count > 0 &&
         constraint->members.items[0] != constraint->value;
}

/* As it is written in the shapes. */
static void add_parameter_value(text *out, const wording *wording, const constraint *constraint,
                                unsigned level) {
  if (has_list(constraint)) {
    text_add_char(out, '(');
    add_members(out, wording, &constraint->members);
    add_shapes(out, wording, &constraint->shapes, constraint->shapes.count, level + 1);
    text_add_char(out, ')');
  } else if (constraint_is(constraint, TAKES_PATH)) {
    add_path(out, wording, constraint->path);
  } else if (constraint->shapes.count > 0 && constraint->shapes.items[0]->node == constraint->value) {
    add_shapes(out, wording, &constraint->shapes, 1, level + 1);
  } else {
    add_shapes_term(out, wording, constraint->value);
  }
}

static void add_parameter(text *out, const wording *wording, const constraint *constraint, unsigned level) {
  if (constraint_has_validator(constraint)) {
    add_shapes_term(out, wording,
                    constraint->kind == CONSTRAINT_CUSTOM   ? constraint->component
                    : constraint->kind == CONSTRAINT_SPARQL ? SH_SPARQL
                                                            : SH_EXPRESSION);
    text_add(out, " ...");
    return;
  }
  text_format(out, "sh:%s ", vocabulary_iri(component_rows[constraint->kind].parameter) + strlen(SH_NS));
  if (constraint->kind == CONSTRAINT_CONDITION) {
    text_add(out, "...");
  } else {
    add_parameter_value(out, wording, constraint, level);
  }
}

/* A shape without a name is known by what it asks for. */
static void add_shape(text *out, const wording *wording, const shape *shape, unsigned level) {
  enum { CONSTRAINTS_SHOWN = 3 };
  if (term_kind_of(&wording->run->shapes->store->terms, shape->node) == TERM_IRI) {
    add_shapes_term(out, wording, shape->node);
    return;
  }
  text_add_char(out, '[');
  if (shape->path) {
    text_add(out, "sh:path ");
    add_path(out, wording, shape->path);
  }
  for (size_t i = 0; i < shape->constraints.count; ++i) {
    if (i > 0 || shape->path) text_add(out, "; ");
    if (i == CONSTRAINTS_SHOWN || level == LEVELS_DESCRIBED) {
      text_add(out, "...");
      break;
    }
    add_parameter(out, wording, &shape->constraints.items[i], level);
  }
  text_add_char(out, ']');
}

static void add_shapes(text *out, const wording *wording, const shape_vec *shapes, size_t count,
                       unsigned level) {
  for (size_t i = 0; i < count && start_item(out, i, count); ++i)
    add_shape(out, wording, shapes->items[i], level);
}

static const char *node_kind_words(term kind) {
  switch (kind) {
  case SH_IRI: return "an IRI";
  case SH_BLANK_NODE: return "a blank node";
  case SH_LITERAL: return "a literal";
  case SH_BLANK_NODE_OR_IRI: return "a blank node or an IRI";
  case SH_BLANK_NODE_OR_LITERAL: return "a blank node or a literal";
  case SH_TRIPLE_TERM: return "a triple term";
  default: return "an IRI or a literal";
  }
}

/* The parameter, or the members of a list of which any will do. */
static void add_choices(text *out, const wording *wording, const constraint *constraint) {
  const term_vec *members = &constraint->members;
  if (members->count == 0) add_parameter_value(out, wording, constraint, 0);
  for (size_t i = 0; i < members->count; ++i) {
    const bool is_last = i + 1 == members->count;
    if (i > 0) text_add(out, is_last || i == MEMBERS_SHOWN ? " or " : ", ");
    if (i == MEMBERS_SHOWN && !is_last) {
      text_format(out, "one of %zu more", members->count - i);
      return;
    }
    if (constraint->kind == CONSTRAINT_NODE_KIND) {
      text_add(out, node_kind_words(members->items[i]));
    } else {
      add_shapes_term(out, wording, members->items[i]);
    }
  }
}

static void add_list(text *out, const wording *wording, term head) {
  text_add(out, head == RDF_NIL ? "The empty list" : "The list");
  if (head == RDF_NIL || term_kind_of(&wording->run->store->terms, head) != TERM_IRI) return;
  text_add_char(out, ' ');
  add_data_term(out, wording, head);
}

static void add_component(text *out, const wording *wording) {
  const constraint *constraint = wording->finding.constraint;
  const query *query = constraint->validator->query->query;
  add_shapes_term(out, wording, constraint->component);
  bool any = false;
  for (size_t i = STANDARD_ARGUMENTS; i < query->prebound.count; ++i) {
    const char *name = query->slots.items[query->prebound.items[i]].name;
    if (!constraint->validator->arguments[i] || !name) continue;
    text_format(out, "%s%s ", any ? ", " : " (", name);
    add_shapes_term(out, wording, constraint->validator->arguments[i]);
    any = true;
  }
  if (any) text_add_char(out, ')');
}

static void add_part(text *out, const wording *wording, char code) {
  const finding *finding = &wording->finding;
  const constraint *constraint = finding->constraint;
  const dictionary *terms = &wording->run->store->terms;
  switch (code) {
  case 'v': add_data_term(out, wording, finding->value ? finding->value : finding->focus); break;
  case 'o': add_data_term(out, wording, finding->other); break;
  case 'f': add_data_term(out, wording, finding->path); break;
  case 'd': add_data_term(out, wording, term_datatype(terms, finding->value)); break;
  case 't': text_add_printable(out, term_text(terms, finding->other), false); break;
  case 'P': add_path(out, wording, finding->shape->path); break;
  case 'p': add_choices(out, wording, constraint); break;
  case 'u': add_data_term(out, wording, finding->count); break;
  case 'L': add_list(out, wording, finding->value); break;
  case 'M':
    text_add_count(out, finding->count);
    text_add(out, finding->count == 1 ? " member" : " members");
    break;
  case 'S': add_shape(out, wording, wording->run->shapes->shapes.items[finding->count], 0); break;
  case 'n': text_add_count(out, constraint->number); break;
  case 'N':
    text_add_count(out, constraint->number);
    text_add(out, constraint->number == 1 ? " value" : " values");
    break;
  case 'c': text_add_count(out, finding->count); break;
  case 'l': text_add_count(out, count_code_points(term_text(terms, finding->value))); break;
  case 'm': add_members(out, wording, &constraint->members); break;
  case 's': add_shapes(out, wording, &constraint->shapes, constraint->shapes.count, 0); break;
  case 'q':
    add_shapes(out, wording, &constraint->shapes, 1, 0);
    if (constraint->shapes.count > 1) text_add(out, " and to no sibling shape");
    break;
  default: add_component(out, wording);
  }
}

static bool is_name_of(span name, term parameter) {
  return parameter && span_equals(name, span_of(vocabulary_iri(parameter) + strlen(SH_NS)));
}

/* A literal gives its text alone, as in the message of a query. */
static bool add_value_of(text *out, const wording *wording, term parameter) {
  const store *shapes = wording->run->shapes->store;
  const constraint *constraint = wording->finding.constraint;
  triple stated = {.object = constraint->value};
  if (parameter != component_rows[constraint->kind].parameter) {
    triple_cursor cursor;
    out->failed |=
        graph_match(&shapes->triples, constraint->shape_node, parameter, NO_TERM, &cursor) != SHACL_OK;
    if (out->failed || !cursor_next(&cursor, &stated)) return false;
  }
  if (term_kind_of(&shapes->terms, stated.object) == TERM_LITERAL) {
    text_add_span(out, term_text(&shapes->terms, stated.object));
  } else if (stated.predicate) {
    add_shapes_term(out, wording, stated.object);
  } else {
    add_parameter_value(out, wording, constraint, 0);
  }
  return true;
}

bool message_add_parameter(text *out, const wording *wording, span name) {
  const shape *shape = wording->finding.shape;
  if (span_equals(name, span_of("currentShape"))) {
    add_shape(out, wording, shape, 0);
    return true;
  }
  if (shape->path && is_name_of(name, SH_PATH)) {
    add_path(out, wording, shape->path);
    return true;
  }
  /* A shape's message serves all its constraints, and so may name the parameters of any. */
  for (size_t kind = 0; kind < CONSTRAINT_KINDS; ++kind) {
    const component_row *row = &component_rows[kind];
    if (is_name_of(name, row->parameter)) return add_value_of(out, wording, row->parameter);
    for (size_t i = 0; i < COUNT_OF(row->further_parameters); ++i) {
      if (is_name_of(name, row->further_parameters[i]))
        return add_value_of(out, wording, row->further_parameters[i]);
    }
  }
  return false;
}

void message_default(text *out, const wording *wording) {
  const char *rest = special_sentence(wording);
  if (!rest) rest = component_rows[wording->finding.constraint->kind].sentence;
  for (const char *mark; (mark = strchr(rest, '%')); rest = mark + 2) {
    text_add_span(out, (span){rest, (size_t)(mark - rest)});
    add_part(out, wording, mark[1]);
  }
  text_add(out, rest);
}
