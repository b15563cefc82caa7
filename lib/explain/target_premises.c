/* Why a node is a focus node. */
#include "explain/prover.h"
#include "validate/checker_state.h"

static const path type = {PATH_PREDICATE, RDF_TYPE};
static const path subclass = {PATH_PREDICATE, RDFS_SUB_CLASS_OF};
static const path subclasses = {PATH_ZERO_OR_MORE, .parts = {(const path *[]){&subclass}, 1}};
const path instance_path = {PATH_SEQUENCE, .parts = {(const path *[]){&type, &subclasses}, 2}};

shacl_status cite_route_to_class(prover *prover, term node, const path *path, term class, bool *found) {
  TRY(cite_route(prover, node, path, class, found));
  if (*found || !prover->run.class_links) return SHACL_OK;
  id_set classes = {0};
  shacl_status status = checker_subclasses(prover->checker, class, &classes);
  for (size_t i = 1; status == SHACL_OK && !*found && i < classes.count; ++i)
    status = cite_route(prover, node, path, classes.items[i], found);
  id_set_free(&classes);
  return status;
}

/* The triple that would make the node a target at once. All NO_TERM for the kinds that have none. */
static triple pattern_of(const prover *prover, const target *target, term node) {
  const term value = prover->run.map[target->value];
  switch (target->kind) {
  case TARGET_CLASS: return (triple){node, RDF_TYPE, value};
  case TARGET_SUBJECTS_OF: return (triple){node, value, NO_TERM};
  case TARGET_OBJECTS_OF: return (triple){NO_TERM, value, node};
  case TARGET_SHAPE: return (triple){node, SH_SHAPE_PROPERTY, value};
  default: return (triple){0};
  }
}

static bool needs_no_premise(const prover *prover, const target *target, term node) {
  if (target->kind == TARGET_NODE) return prover->run.map[target->value] == node;
  const triple wanted = pattern_of(prover, target, node);
  for (size_t i = 0; wanted.predicate && i < prover->premises.count; ++i) {
    const triple cited = prover->premises.items[i].fact;
    if (cited.predicate == wanted.predicate && (!wanted.subject || cited.subject == wanted.subject) &&
        (!wanted.object || cited.object == wanted.object)) {
      return true;
    }
  }
  return false;
}

static shacl_status cite_sparql_target(prover *prover, const target *target, term node, bool *found) {
  const size_t count = target->query->query->prebound.count;
  term *arguments = arena_alloc(&prover->scratch, count, sizeof *arguments);
  if (!arguments) return SHACL_NO_MEMORY;
  for (size_t i = 0; i < count; ++i) arguments[i] = prover->run.map[target->arguments[i]];
  return cite_answer(prover, target->query, arguments, &(wanted_binding){target->query->result, node}, 1,
                     found);
}

shacl_status cite_target(prover *prover, const shape *shape, term node, bool *found) {
  *found = false;
  for (size_t i = 0; i < shape->targets.count; ++i)
    *found |= needs_no_premise(prover, &shape->targets.items[i], node);
  for (size_t i = 0; !*found && i < shape->targets.count; ++i) {
    const target *target = &shape->targets.items[i];
    if (target->kind == TARGET_CLASS) {
      TRY(cite_route_to_class(prover, node, &instance_path, prover->run.map[target->value], found));
    } else if (target->kind == TARGET_SPARQL) {
      TRY(cite_sparql_target(prover, target, node, found));
    } else if (target->kind == TARGET_WHERE) {
      TRY(checker_conforms(prover->checker, node, target->where, found));
      if (*found) TRY(cite_verdict(prover, target->where, node));
    } else if (target->kind != TARGET_NODE) {
      TRY(cite_triple(prover, pattern_of(prover, target, node), found));
    }
  }
  return SHACL_OK;
}
