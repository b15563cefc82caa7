/* The components whose parameters are terms, lists of terms or paths. */
#include "shapes/constraints/constraints.h"

shacl_status compile_term(compiler *compiler, const shape *shape, constraint *made) {
  (void)shape;
  return use_term(compiler, made->value);
}

shacl_status compile_count(compiler *compiler, const shape *shape, constraint *made) {
  (void)shape;
  made->number = count_of(compiler, made->value);
  return SHACL_OK;
}

shacl_status compile_bound(compiler *compiler, const shape *shape, constraint *made) {
  term_value *bound = ARENA_NEW(compiler->arena, term_value);
  if (!bound) return SHACL_NO_MEMORY;
  value_of_term(compiler->terms, made->value, bound);
  made->bound = bound;
  if (bound->kind == VALUE_ILL_FORMED) {
    TRY(diagnose(compiler, WARNING, stated_by(shape, made),
                 "no value can be compared with %s, which is ill-formed", spelled(compiler, made->value)));
  }
  return compile_term(compiler, shape, made);
}

shacl_status keep_members(compiler *compiler, term_list members, constraint *made) {
  term *kept = arena_copy(compiler->arena, members.items, members.count, sizeof(term));
  if (!kept) return SHACL_NO_MEMORY;
  made->members = (term_vec){kept, members.count, members.count};
  for (size_t i = 0; i < members.count; ++i) TRY(use_term(compiler, members.items[i]));
  return SHACL_OK;
}

/* Many shapes may name one long list. */
shacl_status compile_in(compiler *compiler, const shape *shape, constraint *made) {
  const memo_key key = {{made->value}};
  const constraint *same = recall(compiler, MEMO_MEMBERS, key);
  if (same) {
    *made = *same;
    return SHACL_OK;
  }
  term_list members = {0};
  TRY(read_list(compiler, stated_by(shape, made), &members));
  TRY(keep_members(compiler, members, made));
  made->number = compiler->out->set_count++;
  same = arena_copy(&compiler->scratch, made, 1, sizeof *made);
  return same ? remember(compiler, MEMO_MEMBERS, key, same) : SHACL_NO_MEMORY;
}

shacl_status read_list_of(compiler *compiler, triple stated, expectation expected, term_list *out) {
  TRY(read_list(compiler, stated, out));
  for (size_t i = 0; i < out->count; ++i) {
    TRY(expect(compiler, (triple){stated.subject, stated.predicate, out->items[i]}, expected));
  }
  return SHACL_OK;
}

shacl_status compile_language_in(compiler *compiler, const shape *shape, constraint *made) {
  term_list members = {0};
  TRY(read_list_of(compiler, stated_by(shape, made), EXPECT_STRING, &members));
  return keep_members(compiler, members, made);
}

shacl_status compile_flag(compiler *compiler, const shape *shape, constraint *made) {
  bool set = false;
  TRY(read_flag(compiler, shape->node, stated_by(shape, made).predicate, &set));
  if (!set) made->component = NO_TERM;
  return SHACL_OK;
}

shacl_status compile_pattern(compiler *compiler, const shape *shape, constraint *made) {
  term flags = NO_TERM;
  TRY(read_optional(compiler, shape->node, SH_FLAGS, EXPECT_STRING, &flags));
  const memo_key key = {{made->value, flags}};
  made->regex = recall(compiler, MEMO_REGEXES, key);
  if (made->regex) return SHACL_OK;

  shacl_shapes *out = compiler->out;
  regex *compiled = NULL;
  TRY(VEC_RESERVE(&out->heap, &out->regexes, out->regexes.count + 1));
  const span letters = flags ? term_text(compiler->terms, flags) : span_of("");
  TRY(locate_failure(compiler,
                     regex_compile(compiler->task, term_text(compiler->terms, made->value), letters,
                                   regex_options_of(out->flags), &compiled),
                     stated_by(shape, made)));
  made->regex = out->regexes.items[out->regexes.count++] = compiled;
  return remember(compiler, MEMO_REGEXES, key, compiled);
}

static bool has_list(const compiler *compiler, const constraint *made) {
  return kind_of(compiler, made->value) == TERM_BLANK && is_list(compiler, made->value);
}

static shacl_status read_one_or_list(compiler *compiler, const shape *shape, expectation expected,
                                     constraint *made) {
  const triple stated = stated_by(shape, made);
  term_list members = {&made->value, 1};
  TRY(has_list(compiler, made) ? read_list_of(compiler, stated, expected, &members)
                               : expect(compiler, stated, expected));
  return keep_members(compiler, members, made);
}

shacl_status compile_iris(compiler *compiler, const shape *shape, constraint *made) {
  return read_one_or_list(compiler, shape, EXPECT_IRI, made);
}

shacl_status compile_node_kind(compiler *compiler, const shape *shape, constraint *made) {
  TRY(read_one_or_list(compiler, shape, EXPECT_ANYTHING, made));
  for (size_t i = 0; i < made->members.count; ++i) {
    const term kind = made->members.items[i];
    const bool is_pair = kind >= SH_BLANK_NODE_OR_IRI && kind <= SH_IRI_OR_LITERAL;
    if (is_pair && has_list(compiler, made)) {
      TRY(diagnose(compiler, TOLERATED, stated_by(shape, made),
                   "a list in sh:nodeKind takes sh:IRI, sh:BlankNode, sh:Literal and sh:TripleTerm, not %s",
                   spelled(compiler, kind)));
    }
    if (is_pair || (kind >= SH_IRI && kind <= SH_LITERAL) || kind == SH_TRIPLE_TERM) continue;
    return diagnose(compiler, ILL_FORMED, stated_by(shape, made),
                    "sh:nodeKind takes sh:IRI, sh:BlankNode, sh:Literal, %ssh:BlankNodeOrIRI, "
                    "sh:BlankNodeOrLiteral or sh:IRIOrLiteral, not %s",
                    shapes_follow_1_2(compiler->out) ? "sh:TripleTerm, " : "", spelled(compiler, kind));
  }
  return SHACL_OK;
}

static shacl_status number_class(compiler *compiler, constraint *made) {
  uint32_t number = 0;
  TRY(id_set_insert(compiler->task->heap, &compiler->classes, made->value, &number));
  made->number = number;
  compiler->out->class_count = (uint32_t)compiler->classes.count;
  return SHACL_OK;
}

shacl_status compile_class(compiler *compiler, const shape *shape, constraint *made) {
  TRY(read_one_or_list(compiler, shape, EXPECT_CLASS, made));
  if (!has_list(compiler, made)) return number_class(compiler, made);
  constraint *classes = arena_alloc(compiler->arena, made->members.count, sizeof *classes);
  if (!classes) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < made->members.count; ++i) {
    classes[i] = (constraint){.kind = CONSTRAINT_CLASS, .value = made->members.items[i]};
    TRY(number_class(compiler, &classes[i]));
  }
  made->classes = classes;
  return SHACL_OK;
}

shacl_status compile_root_class(compiler *compiler, const shape *shape, constraint *made) {
  static const path link = {PATH_PREDICATE, RDFS_SUB_CLASS_OF};
  static const path *parts[] = {&link};
  static const path superclasses = {PATH_ZERO_OR_MORE, .parts = {parts, 1}};
  made->path = &superclasses;
  made->cache = new_cache(compiler);
  return compile_iris(compiler, shape, made);
}

static shacl_status make_step(compiler *compiler, term predicate, const path **out) {
  *out = arena_copy(compiler->arena, &(path){PATH_PREDICATE, predicate}, 1, sizeof(path));
  return *out ? use_term(compiler, predicate) : SHACL_NO_MEMORY;
}

shacl_status compile_pair(compiler *compiler, const shape *shape, constraint *made) {
  if (kind_of(compiler, made->value) == TERM_IRI) return make_step(compiler, made->value, &made->path);
  if (kind_of(compiler, made->value) != TERM_BLANK) {
    const triple stated = stated_by(shape, made);
    return diagnose(compiler, ILL_FORMED, stated, "%s takes an IRI or a path, not %s",
                    spelled(compiler, stated.predicate), spelled(compiler, made->value));
  }
  made->cache = new_cache(compiler);
  return compile_path(compiler, stated_by(shape, made), &made->path);
}

shacl_status compile_unique_values(compiler *compiler, const shape *shape, constraint *made) {
  const triple stated = stated_by(shape, made);
  if (made->value == RDF_NIL) {
    made->component = NO_TERM;
    return diagnose(compiler, NEVER_RUNS, stated, "an empty sh:uniqueValuesFor checks nothing");
  }
  TRY(compile_iris(compiler, shape, made));
  path *any = ARENA_NEW(compiler->arena, path);
  if (!any) return SHACL_NO_MEMORY;
  any->kind = PATH_ALTERNATIVE;
  for (size_t i = 0; i < made->members.count; ++i) {
    TRY(ARENA_PUSH(compiler->arena, &any->parts, NULL));
    TRY(make_step(compiler, made->members.items[i], &any->parts.items[i]));
  }
  made->path = any;
  made->cache = new_cache(compiler);
  /* A node shape without a target may be meant for sh:shape, unless something leads to it. */
  if (declares_target(compiler, shape->node) || (compiler->unused && !shape->path)) return SHACL_OK;
  return diagnose(compiler, NEVER_RUNS, stated,
                  "sh:uniqueValuesFor compares with the targets of its own shape, which has none; put it on "
                  "the shape that has the target");
}
