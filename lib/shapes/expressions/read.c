/* The syntax that all node expressions share. */
#include "shapes/expressions/lowering.h"

/* An expression that names one sub-expression many times over can unfold exponentially. */
enum { MOST_PARTS = MAX_PATH_PARTS };

const char *name_within(const compiler *compiler, term iri, const char *namespace) {
  const span text = term_text(compiler->terms, iri);
  return span_starts_with(text, span_of(namespace)) ? text.bytes + strlen(namespace) : NULL;
}

static bool is_named(const compiler *compiler, term predicate, const char *name) {
  const char *own = name_within(compiler, predicate, SHNEX_NS);
  if (!own) own = name_within(compiler, predicate, SH_NS);
  return own && name && strcmp(own, name) == 0;
}

static shacl_status refuse_both(compiler *compiler, term node, term one, term other) {
  return diagnose(compiler, ILL_FORMED, (triple){node, one, NO_TERM},
                  "a node expression cannot have both %s and %s", spelled(compiler, one),
                  spelled(compiler, other));
}

shacl_status read_parameter_of(compiler *compiler, term node, const char *name, expectation expected,
                               term *out) {
  const description about = subject_index_about(&compiler->by_subject, node);
  term found = NO_TERM;
  *out = NO_TERM;
  for (size_t i = 0; i < about.count; ++i) {
    if (about.predicates[i] == found || !is_named(compiler, about.predicates[i], name)) continue;
    if (found) return refuse_both(compiler, node, found, about.predicates[i]);
    found = about.predicates[i];
  }
  return found ? read_optional(compiler, node, found, expected, out) : SHACL_OK;
}

shacl_status add_operand(reading at, term node, node_expression *made) {
  const node_expression *operand = NULL;
  TRY(read_expression(at, node, &operand));
  made->may_fail |= operand->may_fail;
  made->varies |= operand->varies && !(made->form && made->form->moves_focus);
  return ARENA_PUSH(&at.reader->compiler->scratch, &made->operands, operand);
}

shacl_status read_arguments(reading at, node_expression *made) {
  term_list arguments = {&made->stated.object, 1};
  if (is_list(at.reader->compiler, made->stated.object))
    TRY(read_list(at.reader->compiler, made->stated, &arguments));
  for (size_t i = 0; i < arguments.count; ++i) TRY(add_operand(at, arguments.items[i], made));
  return SHACL_OK;
}

shacl_status check_argument_count(compiler *compiler, const node_expression *call, size_t least,
                                  size_t most) {
  const size_t count = call->operands.count;
  if (count >= least && count <= most) return SHACL_OK;
  const size_t bound = count < least ? least : most;
  return diagnose(compiler, ILL_FORMED, call->stated, "%s takes at %s %zu argument%s, not %zu",
                  spelled(compiler, call->stated.predicate), count < least ? "least" : "most", bound,
                  bound == 1 ? "" : "s", count);
}

static bool takes(const compiler *compiler, const expression_form *form, term predicate) {
  return (form && form->input != NO_INPUT && is_named(compiler, predicate, "nodes")) ||
         (form && (is_named(compiler, predicate, form->parameters[0]) ||
                   is_named(compiler, predicate, form->parameters[1])));
}

bool is_key_of_note(term key) {
  return key == SH_PATH || key == SH_FILTER_SHAPE || key == SH_UNION || key == SH_INTERSECTION;
}

/* To pass over a misplaced parameter would give another answer than its author meant. The forms of the
 * SHACL-AF note allow any property, and sh:expression gives two a meaning. */
static shacl_status check_other_properties(compiler *compiler, const node_expression *made) {
  const term key = made->stated.predicate;
  const bool is_in_note = is_key_of_note(key) || (!made->is_new && !made->form->sh_key);
  const description about = subject_index_about(&compiler->by_subject, made->stated.subject);
  for (size_t i = 0; i < about.count; ++i) {
    const term other = about.predicates[i];
    if (other == key || other == SH_MESSAGE || other == SH_SEVERITY || takes(compiler, made->form, other))
      continue;
    const bool is_parameter = name_within(compiler, other, SHNEX_NS) ||
                              (!is_in_note && (other == SH_NODES || other == SH_THEN || other == SH_ELSE ||
                                               other == SH_DESC || other == SH_SEPARATOR));
    if (!is_parameter && !made->is_new) continue;
    TRY(diagnose(compiler, is_parameter ? ILL_FORMED : TOLERATED,
                 (triple){made->stated.subject, other, about.objects[i]},
                 "a node expression with %s cannot have %s", spelled(compiler, key),
                 spelled(compiler, other)));
  }
  return SHACL_OK;
}

static shacl_status read_input(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  const input_rule rule = made->form->input;
  term input = NO_TERM;
  TRY(read_parameter_of(compiler, made->stated.subject, "nodes", EXPECT_ANYTHING, &input));
  if (!input && rule != OPTIONAL_INPUT) {
    TRY(diagnose(compiler, rule == REQUIRED_INPUT ? ILL_FORMED : TOLERATED, made->stated, "%s needs %s:nodes",
                 spelled(compiler, made->stated.predicate), made->is_new ? "shnex" : "sh"));
  }
  TRY(read_expression(at, input ? input : SH_THIS, &made->input));
  made->may_fail |= made->input->may_fail;
  return SHACL_OK;
}

static shacl_status read_keyed(reading at, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  triple *key = &made->stated;
  made->is_new = key->predicate != made->form->sh_key || key->predicate == SH_SPARQL_EXPR;
  TRY(read_optional(compiler, key->subject, key->predicate, EXPECT_ANYTHING, &key->object));
  TRY(check_other_properties(compiler, made));
  if (made->form->input != NO_INPUT) TRY(read_input(at, made));
  return made->form->read(at, made); /* last, as shnex:arg makes `made` another expression */
}

/* Sets the key of `made`, and either its form or `*function`, if the node has a key. */
static shacl_status find_key(compiler *compiler, term node, node_expression *made, term *function) {
  const description about = subject_index_about(&compiler->by_subject, node);
  for (size_t i = 0; i < about.count; ++i) {
    const term predicate = about.predicates[i];
    const expression_form *form = find_form(compiler, predicate);
    term named = NO_TERM;
    if (!form) TRY(find_named_function(compiler, predicate, &named));
    if ((!form && !named) || predicate == made->stated.predicate || (named && named == *function)) continue;
    if (made->stated.predicate) return refuse_both(compiler, node, made->stated.predicate, predicate);
    made->stated = (triple){node, predicate, about.objects[i]};
    made->form = form;
    *function = named;
  }
  return SHACL_OK;
}

/* The one triple that names a known function or, failing that, the one whose object is a list. */
static bool find_call(const compiler *compiler, term node, triple *out) {
  const description about = subject_index_about(&compiler->by_subject, node);
  for (int by_list = 1; by_list >= 0; --by_list) {
    size_t calls = 0;
    for (size_t i = 0; i < about.count; ++i) {
      const term predicate = about.predicates[i];
      if (by_list ? !is_list(compiler, about.objects[i])
                  : !name_within(compiler, predicate, SPARQL_NS) && !find_function(compiler, predicate))
        continue;
      *out = (triple){node, predicate, about.objects[i]};
      ++calls;
    }
    if (calls > 0) return calls == 1;
  }
  return false;
}

static bool is_parameter_name(const compiler *compiler, term predicate) {
  static const char *const names[] = {"nodes",     "then",     "else",    "desc",    "separator",
                                      "focusNode", "prefixes", "message", "severity"};
  for (size_t i = 0; i < COUNT_OF(names); ++i) {
    if (is_named(compiler, predicate, names[i])) return true;
  }
  return false;
}

static shacl_status refuse_node(const expression_reader *reader, term node) {
  compiler *compiler = reader->compiler;
  const description about = subject_index_about(&compiler->by_subject, node);
  for (size_t i = 0; i < about.count; ++i) {
    const term predicate = about.predicates[i];
    if (is_parameter_name(compiler, predicate) ||
        (!name_within(compiler, predicate, SH_NS) && !name_within(compiler, predicate, SHNEX_NS)))
      continue;
    return diagnose(compiler, UNSUPPORTED, (triple){node, predicate, about.objects[i]},
                    "a node expression with %s is not supported", spelled(compiler, predicate));
  }
  return diagnose(compiler, ILL_FORMED, (triple){node, about.predicates[0], about.objects[0]},
                  "%s is no node expression: a blank node needs a key such as shnex:pathValues or sh:path, "
                  "or one function with a list of arguments",
                  spelled(compiler, node));
}

static shacl_status read_call(reading at, term node, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  if (!find_call(compiler, node, &made->stated)) return refuse_node(at.reader, node);
  const term iri = made->stated.predicate;
  const bool is_reserved = name_within(compiler, iri, SH_NS) || name_within(compiler, iri, SHNEX_NS);
  if (is_reserved && !find_function(compiler, iri)) return refuse_node(at.reader, node);
  TRY(read_arguments(at, made));
  TRY(name_within(compiler, iri, SPARQL_NS) ? read_sparql_call(at, made) : read_function_call(at, made));
  return check_other_properties(compiler, made);
}

static shacl_status read_constants(reading at, term node, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  *made = (node_expression){&list_form, at.reader->where, .is_new = true};
  made->stated.object = node;
  TRY(read_list(compiler, made->stated, &made->members));
  for (size_t i = 0; i < made->members.count; ++i) {
    if (kind_of(compiler, made->members.items[i]) != TERM_BLANK) continue;
    return diagnose(compiler, ILL_FORMED, (triple){node, RDF_FIRST, NO_TERM},
                    "a list as a node expression takes only constants; write [ shnex:concat ( ... ) ]");
  }
  return SHACL_OK;
}

static shacl_status check_size(reading at, term node) {
  compiler *compiler = at.reader->compiler;
  for (const ancestor *outer = at.inside; outer; outer = outer->parent) {
    if (outer->node != node) continue;
    return diagnose(compiler, ILL_FORMED, at.reader->where,
                    "the node expression is cyclic: it contains itself");
  }
  if (at.depth >= compiler->task->limits[SHACL_MAX_NESTING])
    return task_fail_limit(compiler->task, SHACL_MAX_NESTING);
  if (++at.reader->parts <= MOST_PARTS) return task_tick(compiler->task);
  return task_fail(compiler->task, SHACL_LIMIT, "the node expression size limit was reached (%d parts)",
                   MOST_PARTS);
}

static shacl_status read_blank(reading at, term node, node_expression *made) {
  compiler *compiler = at.reader->compiler;
  if (is_list(compiler, node)) return read_constants(at, node, made);
  if (subject_index_about(&compiler->by_subject, node).count == 0) {
    *made = (node_expression){&empty_form, .is_new = true};
    return SHACL_OK;
  }
  TRY(check_size(at, node));
  const ancestor self = {node, at.inside};
  at.inside = &self;
  ++at.depth;
  term function = NO_TERM;
  TRY(find_key(compiler, node, made, &function));
  if (function) return read_named_call(at, function, made);
  return made->form ? read_keyed(at, made) : read_call(at, node, made);
}

static bool follows_input(const compiler *compiler, const node_expression *made) {
  if (!made->input || !made->input->varies) return false;
  return made->form->lower != lower_query || made->input->form != &focus_form ||
         strstr(term_text(compiler->terms, made->stated.object).bytes, "this");
}

shacl_status read_expression(reading at, term node, const node_expression **out) {
  expression_reader *reader = at.reader;
  node_expression *made = ARENA_NEW(&reader->compiler->scratch, node_expression);
  if (!made) return SHACL_NO_MEMORY;
  *out = made;
  if (node && kind_of(reader->compiler, node) == TERM_BLANK) {
    TRY(read_blank(at, node, made));
  } else {
    made->form = !node ? &empty_form : node == SH_THIS ? &focus_form : &constant_form;
    made->stated.object = node;
  }
  made->may_fail |= made->form->may_fail;
  made->varies |=
      made->form == &focus_form || made->form == &variable_form || follows_input(reader->compiler, made);
  reader->has_new_part |= made->is_new;
  reader->uses_focus |= made->form == &focus_form;
  return SHACL_OK;
}
