/* Default messages. Each stands on its own: it says what was found and what was expected. */
#include "validate/results/messages.h"

#include "rdf/characters.h"

enum { LONGEST_LITERAL = 80, MEMBERS_SHOWN = 6, LEVELS_DESCRIBED = 2 };

/* In a sentence, %v is the value, %o the other term, %P the shape's path, %f the finding's own path, %p the
 * parameter, %n its number, %N the same in values, %c the count, %l the value's length, %m the members, %s
 * the nested shapes, %q the first of them, %k the node kind, %d the value's datatype, %t a language tag and
 * %C the component with its parameters. */
static const char *const sentences[CONSTRAINT_KINDS] = {
    [CONSTRAINT_MIN_COUNT] = "Expected at least %N of %P, found %c.",
    [CONSTRAINT_MAX_COUNT] = "Expected at most %N of %P, found %c.",
    [CONSTRAINT_NODE_KIND] = "%v is not %k.",
    [CONSTRAINT_DATATYPE] = "%v has the datatype %d, expected %p.",
    [CONSTRAINT_HAS_VALUE] = "Expected %p among the values of %P.",
    [CONSTRAINT_IN] = "%v is not one of the allowed values (%m).",
    [CONSTRAINT_CLASS] = "%v is not an instance of %p.",
    [CONSTRAINT_MIN_EXCLUSIVE] = "%v is not greater than %p.",
    [CONSTRAINT_MIN_INCLUSIVE] = "%v is less than the minimum, %p.",
    [CONSTRAINT_MAX_EXCLUSIVE] = "%v is not less than %p.",
    [CONSTRAINT_MAX_INCLUSIVE] = "%v is greater than the maximum, %p.",
    [CONSTRAINT_MIN_LENGTH] = "%v has length %l, expected at least %n.",
    [CONSTRAINT_MAX_LENGTH] = "%v has length %l, expected at most %n.",
    [CONSTRAINT_LANGUAGE_IN] = "%v is not in one of the allowed languages (%m).",
    [CONSTRAINT_UNIQUE_LANG] = "More than one value of %P has the language \"%t\".",
    [CONSTRAINT_PATTERN] = "%v does not match the pattern %p.",
    [CONSTRAINT_EQUALS] = "%v is a value of %P but not of %p.",
    [CONSTRAINT_DISJOINT] = "%v is a value of both %P and %p.",
    [CONSTRAINT_LESS_THAN] = "%v is not less than %o, a value of %p.",
    [CONSTRAINT_LESS_THAN_OR_EQUALS] = "%v is greater than %o, a value of %p.",
    [CONSTRAINT_CLOSED] = "The shape is closed and does not allow the property %f on %o.",
    [CONSTRAINT_PROPERTY] = "%v does not conform to %s.",
    [CONSTRAINT_NODE] = "%v does not conform to %s.",
    [CONSTRAINT_NOT] = "%v must not conform to %s.",
    [CONSTRAINT_AND] = "%v does not conform to all of (%s).",
    [CONSTRAINT_OR] = "%v conforms to none of (%s).",
    [CONSTRAINT_XONE] = "%v conforms to none of (%s), expected exactly one.",
    [CONSTRAINT_QUALIFIED_MIN_COUNT] = "Expected at least %N of %P conforming to %q, found %c.",
    [CONSTRAINT_QUALIFIED_MAX_COUNT] = "Expected at most %N of %P conforming to %q, found %c.",
    [CONSTRAINT_EXPRESSION] = "The expression gives %o for %v, expected true.",
    [CONSTRAINT_SPARQL] = "%v violates a SPARQL constraint.",
    [CONSTRAINT_CUSTOM] = "%v violates %C.",
};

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
  switch (finding->constraint->kind) {
  case CONSTRAINT_DATATYPE:
    if (kind != TERM_LITERAL) return "%v is not a literal, expected one of the datatype %p.";
    return term_datatype(terms, finding->value) == wording->run->map[finding->constraint->value]
               ? "%v is not a valid %p."
               : NULL;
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

/* A Core parameter is named after its component. */
static void add_parameter(text *out, const wording *wording, const constraint *constraint, unsigned level) {
  if (constraint_has_validator(constraint)) {
    add_shapes_term(out, wording,
                    constraint->kind == CONSTRAINT_CUSTOM   ? constraint->component
                    : constraint->kind == CONSTRAINT_SPARQL ? SH_SPARQL
                                                            : SH_EXPRESSION);
    text_add(out, " ...");
    return;
  }
  const span iri = term_text(&wording->run->store->terms, constraint->component);
  const size_t start = strlen(SH_NS);
  text_format(out, "sh:%c%.*s ", ascii_lower(iri.bytes[start]),
              (int)(iri.length - start - 1 - strlen("ConstraintComponent")), iri.bytes + start + 1);
  const constraint_kind kind = constraint->kind;
  const bool is_list = kind == CONSTRAINT_IN || kind == CONSTRAINT_LANGUAGE_IN ||
                       (kind >= CONSTRAINT_AND && kind <= CONSTRAINT_XONE);
  if (is_list) {
    text_add_char(out, '(');
    add_members(out, wording, &constraint->members);
    add_shapes(out, wording, &constraint->shapes, constraint->shapes.count, level + 1);
    text_add_char(out, ')');
  } else if (kind >= CONSTRAINT_PROPERTY && kind <= CONSTRAINT_NOT) {
    add_shapes(out, wording, &constraint->shapes, constraint->shapes.count, level + 1);
  } else {
    add_shapes_term(out, wording, constraint->value);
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
  default: return "an IRI or a literal";
  }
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
  case 'p': add_shapes_term(out, wording, constraint->value); break;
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
  case 'k': text_add(out, node_kind_words(constraint->value)); break;
  default: add_component(out, wording);
  }
}

void message_default(text *out, const wording *wording) {
  const char *rest = special_sentence(wording);
  if (!rest) rest = sentences[wording->finding.constraint->kind];
  for (const char *mark; (mark = strchr(rest, '%')); rest = mark + 2) {
    text_add_span(out, (span){rest, (size_t)(mark - rest)});
    add_part(out, wording, mark[1]);
  }
  text_add(out, rest);
}
