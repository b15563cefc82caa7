/* Shapes that are well-formed but can hardly mean what they say. */
#include "shapes/compiler.h"
#include "shapes/lint/edit_distance.h"
#include "sparql/algebra/scope.h"

static term first_value(const compiler *compiler, term node, term predicate) {
  const term_list values = values_of(compiler, node, predicate);
  return values.count > 0 ? values.items[0] : NO_TERM;
}

static shacl_status find_empty_ranges(compiler *compiler, const shape *shape) {
  static const struct {
    term low, high;
    bool open;
  } ranges[] = {
      {SH_MIN_COUNT, SH_MAX_COUNT, false},
      {SH_MIN_LENGTH, SH_MAX_LENGTH, false},
      {SH_MIN_LIST_LENGTH, SH_MAX_LIST_LENGTH, false},
      {SH_MIN_INCLUSIVE, SH_MAX_INCLUSIVE, false},
      {SH_MIN_INCLUSIVE, SH_MAX_EXCLUSIVE, true},
      {SH_MIN_EXCLUSIVE, SH_MAX_INCLUSIVE, true},
      {SH_MIN_EXCLUSIVE, SH_MAX_EXCLUSIVE, true},
      {SH_QUALIFIED_MIN_COUNT, SH_QUALIFIED_MAX_COUNT, false},
  };
  for (size_t i = 0; i < COUNT_OF(ranges); ++i) {
    const term low = first_value(compiler, shape->node, ranges[i].low);
    const term high = first_value(compiler, shape->node, ranges[i].high);
    if (!low || !high) continue;
    const ordering order = term_compare_values(compiler->terms, low, high);
    if (order != ORDER_GREATER && (order != ORDER_EQUAL || !ranges[i].open)) continue;
    TRY(diagnose(compiler, LIKELY_MISTAKE, (triple){shape->node, ranges[i].low, low},
                 "nothing meets both %s %s and %s %s", spelled(compiler, ranges[i].low),
                 spelled(compiler, low), spelled(compiler, ranges[i].high), spelled(compiler, high)));
  }
  return SHACL_OK;
}

static shacl_status find_ineffective_parameters(compiler *compiler, const shape *shape) {
  static const struct {
    term parameter, needed, or_needed;
    const char *reason;
  } pairs[] = {
      {SH_FLAGS, SH_PATTERN, NO_TERM, "without sh:pattern"},
      {SH_IGNORED_PROPERTIES, SH_CLOSED, NO_TERM, "without sh:closed true"},
      {SH_QUALIFIED_VALUE_SHAPE, SH_QUALIFIED_MIN_COUNT, SH_QUALIFIED_MAX_COUNT,
       "without sh:qualifiedMinCount or sh:qualifiedMaxCount"},
      {SH_QUALIFIED_VALUE_SHAPES_DISJOINT, SH_QUALIFIED_VALUE_SHAPE, NO_TERM,
       "without sh:qualifiedValueShape"},
      {SH_CONDITION, SH_CONSTRUCT, SH_SUBJECT, "on a shape: it belongs under sh:rule"},
  };
  const term node = shape->node;
  for (size_t i = 0; i < COUNT_OF(pairs); ++i) {
    if (!has_value(compiler, node, pairs[i].parameter) || has_value(compiler, node, pairs[i].needed) ||
        has_value(compiler, node, pairs[i].or_needed))
      continue;
    if (pairs[i].parameter == SH_CONDITION && shapes_follow_1_2(compiler->out)) continue;
    TRY(diagnose(compiler, LIKELY_MISTAKE, (triple){node, pairs[i].parameter, NO_TERM}, "%s has no effect %s",
                 spelled(compiler, pairs[i].parameter), pairs[i].reason));
  }
  return SHACL_OK;
}

/* The vocabulary's term among first..last whose name is nearest to that of `id`, or NO_TERM. */
static term nearest_between(const compiler *compiler, term id, term first, term last) {
  term best = NO_TERM;
  unsigned least = TOO_DIFFERENT;
  for (term known = first; known <= last; ++known) {
    const unsigned distance = edit_distance(local_name(term_text(compiler->terms, id)),
                                            local_name(term_text(compiler->terms, known)));
    if (distance >= least) continue;
    best = known;
    least = distance;
  }
  return best;
}

static bool is_in_namespace(const compiler *compiler, term id, const char *start) {
  return span_starts_with(term_text(compiler->terms, id), span_of(start));
}

static shacl_status lint_datatype(compiler *compiler, triple stated) {
  const term datatype = stated.object;
  const bool is_w3c = is_in_namespace(compiler, datatype, "http://www.w3.org/") ||
                      is_in_namespace(compiler, datatype, "https://www.w3.org/");
  if (datatype <= LAST_DATATYPE || !is_w3c) return SHACL_OK;
  if (span_equals(term_text(compiler->terms, datatype), span_of(RDFS_NS "Literal"))) {
    return diagnose(compiler, LIKELY_MISTAKE, stated,
                    "no literal has the datatype rdfs:Literal; did you mean sh:nodeKind sh:Literal?");
  }
  const term meant = nearest_between(compiler, datatype, XSD_STRING, LAST_DATATYPE);
  if (!meant || span_equals(term_text(compiler->terms, datatype), span_of(XSD_NS "QName")) ||
      span_equals(term_text(compiler->terms, datatype), span_of(XSD_NS "NMTOKENS")))
    return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, stated, "%s is no known datatype; did you mean %s?",
                  spelled(compiler, datatype), spelled(compiler, meant));
}

static shacl_status lint_class(compiler *compiler, triple stated) {
  if (stated.object <= LAST_DATATYPE) {
    return diagnose(compiler, LIKELY_MISTAKE, stated,
                    "%s is a datatype, and literals have no class; did you mean sh:datatype?",
                    spelled(compiler, stated.object));
  }
  if (!has_value(compiler, stated.subject, SH_DATATYPE)) return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, stated,
                  "nothing meets both sh:class and sh:datatype; for either one, use sh:or");
}

static shacl_status lint_node(compiler *compiler, triple stated, const shape *nested) {
  const bool is_class = is_instance(compiler, nested->node, CLASS_RDFS_CLASS) ||
                        is_instance(compiler, nested->node, CLASS_OWL_CLASS);
  if (!is_class || nested->deactivated || nested->constraints.count > 0) return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, stated,
                  "%s is a class with no constraints, so every node meets sh:node; did you mean sh:class?",
                  spelled(compiler, nested->node));
}

static shacl_status lint_closed(compiler *compiler, const shape *shape, const constraint *closed) {
  bool targets_class = false;
  for (size_t i = 0; i < shape->targets.count; ++i)
    targets_class |= shape->targets.items[i].kind == TARGET_CLASS;
  for (size_t i = 0; i < closed->members.count; ++i) targets_class &= closed->members.items[i] != RDF_TYPE;
  if (!targets_class || shape->path_node) return SHACL_OK;
  return diagnose(
      compiler, LIKELY_MISTAKE, (triple){shape->node, SH_CLOSED, NO_TERM},
      "it targets a class, but sh:closed forbids rdf:type; add sh:ignoredProperties ( rdf:type )");
}

static bool is_reported(const validator *validator, span name) {
  for (size_t i = 0; i < validator->reported.count; ++i) {
    if (span_equals(name, span_of(validator->query->query->slots.items[validator->reported.items[i]].name)))
      return true;
  }
  return span_equals(name, span_of("PATH")) || span_equals(name, span_of("value"));
}

static shacl_status lint_message(compiler *compiler, const validator *validator, term message) {
  for (const char *at = term_text(compiler->terms, message).bytes; (at = strchr(at, '{')); ++at) {
    if (at[1] != '?' && at[1] != '$') continue;
    const span name = {at + 2, strcspn(at + 2, "{} ")};
    if (name.bytes[name.length] != '}' || is_reported(validator, name)) continue;
    return diagnose(compiler, LIKELY_MISTAKE, (triple){NO_TERM, SH_MESSAGE, message},
                    "its message names ?%.*s, which the query does not select", (int)name.length, name.bytes);
  }
  return SHACL_OK;
}

static shacl_status lint_validator(compiler *compiler, const constraint *constraint) {
  const validator *validator = constraint->validator;
  for (size_t i = 0; i < validator->messages.count; ++i) {
    TRY(lint_message(compiler, validator, validator->messages.items[i]));
  }
  const query *query = validator->query->query;
  if (constraint->kind != CONSTRAINT_SPARQL ||
      slot_set_has(query->selection->where->scope->mentioned, query->prebound.items[ARGUMENT_THIS]))
    return SHACL_OK;
  return diagnose(compiler, LIKELY_MISTAKE, (triple){constraint->value, SH_SELECT, NO_TERM},
                  "the query's pattern never uses $this, so all focus nodes get the same results");
}

static shacl_status lint_constraint(compiler *compiler, const shape *shape, const constraint *constraint) {
  const triple stated = stated_by(shape, constraint);
  switch (constraint->kind) {
  case CONSTRAINT_DATATYPE:
  case CONSTRAINT_CLASS:
    for (size_t i = 0; i < constraint->members.count; ++i) {
      const triple member = {stated.subject, stated.predicate, constraint->members.items[i]};
      TRY((constraint->kind == CONSTRAINT_CLASS ? lint_class : lint_datatype)(compiler, member));
    }
    return SHACL_OK;
  case CONSTRAINT_NODE: return lint_node(compiler, stated, constraint->shapes.items[0]);
  case CONSTRAINT_CLOSED: return lint_closed(compiler, shape, constraint);
  case CONSTRAINT_SPARQL:
  case CONSTRAINT_CUSTOM: return lint_validator(compiler, constraint);
  case CONSTRAINT_HAS_VALUE:
    if (kind_of(compiler, stated.object) != TERM_BLANK || !is_list(compiler, stated.object)) return SHACL_OK;
    return diagnose(compiler, LIKELY_MISTAKE, stated,
                    "sh:hasValue takes one term, not a list; did you mean sh:in?");
  case CONSTRAINT_IN:
  case CONSTRAINT_LANGUAGE_IN:
  case CONSTRAINT_OR:
  case CONSTRAINT_XONE:
    if (stated.object != RDF_NIL) return SHACL_OK;
    return diagnose(compiler, LIKELY_MISTAKE, stated, "nothing meets an empty %s",
                    spelled(compiler, stated.predicate));
  default: return SHACL_OK;
  }
}

static shacl_status lint_severity(compiler *compiler, const shape *shape) {
  const term severity = shape->severity;
  if (is_standard_severity(severity) || !is_in_namespace(compiler, severity, SH_NS)) return SHACL_OK;
  const term meant = nearest_between(compiler, severity, SH_VIOLATION, SH_INFO);
  return diagnose(compiler, LIKELY_MISTAKE, (triple){shape->node, SH_SEVERITY, severity},
                  "%s is not a severity of SHACL; did you mean %s?", spelled(compiler, severity),
                  spelled(compiler, meant ? meant : SH_VIOLATION));
}

static shacl_status lint_use(compiler *compiler, const shape *shape) {
  bool used = false;
  TRY(shape_is_used(compiler, shape, &used));
  if (used || shape->constraints.count == 0 || has_value(compiler, shape->node, SH_RULE) ||
      is_instance(compiler, shape->node, CLASS_RDFS_CLASS)) {
    return SHACL_OK; /* for the last two, see never_run.c */
  }
  return diagnose(compiler, LIKELY_MISTAKE, (triple){shape->node, NO_TERM, NO_TERM},
                  "it checks nothing, as it has no target and no shape uses it%s",
                  is_instance(compiler, shape->node, CLASS_OWL_CLASS)
                      ? "; a class targets its instances if it is also an rdfs:Class and a sh:NodeShape"
                      : "");
}

shacl_status lint_likely_mistakes(compiler *compiler) {
  if (compiler->out->shapes.count == 0 && compiler->out->functions.count == 0) {
    return diagnose_graph(compiler, LIKELY_MISTAKE, NULL, (triple){0}, "the graph has no shapes");
  }
  for (size_t i = 0; i < compiler->out->shapes.count; ++i) {
    const shape *shape = compiler->out->shapes.items[i];
    if (shape->deactivated) continue;
    compiler->current = shape->node;
    TRY(lint_use(compiler, shape));
    TRY(lint_severity(compiler, shape));
    TRY(find_empty_ranges(compiler, shape));
    TRY(find_ineffective_parameters(compiler, shape));
    for (size_t k = 0; k < shape->constraints.count; ++k) {
      TRY(lint_constraint(compiler, shape, &shape->constraints.items[k]));
    }
    TRY(task_tick(compiler->task));
  }
  return SHACL_OK;
}
