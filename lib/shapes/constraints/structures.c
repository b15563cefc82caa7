/* The components about lists and reifiers in the data. */
#include "shapes/constraints/constraints.h"

static const path first = {PATH_PREDICATE, RDF_FIRST};
static const path rest = {PATH_PREDICATE, RDF_REST};
static const path cells = {PATH_ZERO_OR_MORE, .parts = {(const path *[]){&rest}, 1}};
static const path members = {PATH_SEQUENCE, .parts = {(const path *[]){&cells, &first}, 2}};

static const path reifies = {PATH_PREDICATE, RDF_REIFIES};
static const path reifiers = {PATH_INVERSE, .parts = {(const path *[]){&reifies}, 1}};

shacl_status compile_list_length(compiler *compiler, const shape *shape, constraint *made) {
  made->path = &members;
  return compile_count(compiler, shape, made);
}

/* With false, each value must still be a list. */
shacl_status compile_unique_members(compiler *compiler, const shape *shape, constraint *made) {
  bool unique = false;
  TRY(read_flag(compiler, shape->node, SH_UNIQUE_MEMBERS, &unique));
  made->number = unique;
  made->path = &members;
  made->cache = new_cache(compiler);
  return SHACL_OK;
}

shacl_status compile_member_shape(compiler *compiler, const shape *shape, constraint *made) {
  made->path = &members;
  made->cache = new_cache(compiler);
  return compile_node(compiler, shape, made);
}

static shacl_status follow_reifiers(compiler *compiler, const shape *shape, constraint *made) {
  const triple stated = stated_by(shape, made);
  made->path = &reifiers;
  if (shape->path) made->predicate = shape->path->predicate;
  if (!shape->path || shape->path->kind == PATH_PREDICATE) return SHACL_OK;
  return diagnose(compiler, ILL_FORMED, stated, "%s needs a sh:path that is one IRI",
                  spelled(compiler, stated.predicate));
}

shacl_status compile_reifier_shape(compiler *compiler, const shape *shape, constraint *made) {
  TRY(follow_reifiers(compiler, shape, made));
  return compile_node(compiler, shape, made);
}

/* The draft makes it a parameter of sh:reifierShape. Alone it has just as clear a meaning. */
shacl_status compile_reification_required(compiler *compiler, const shape *shape, constraint *made) {
  made->component = SH_REIFIER_SHAPE_CONSTRAINT_COMPONENT;
  TRY(compile_flag(compiler, shape, made));
  return made->component ? follow_reifiers(compiler, shape, made) : SHACL_OK;
}
