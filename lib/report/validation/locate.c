#include "report/validation/locate.h"

/* The results of one node mostly stand together, so the cache may start afresh now and then. */
enum { MOST_REMEMBERED = 1 << 16 };

static bool is_known(place where) {
  return where.file || where.line > 0;
}

/* The triples by which a path of one step leaves the focus node. The predicate is NO_TERM for other paths. */
static triple offending_triples(const shacl_result *result) {
  const path *complex = result->source->complex_path;
  if (!complex) return (triple){result->focus, result->source->path_node, result->value};
  if (complex->kind != PATH_INVERSE || complex->parts.items[0]->kind != PATH_PREDICATE) return (triple){0};
  return (triple){result->value, term_mapped(result->report->map, complex->parts.items[0]->predicate),
                  result->focus};
}

/* The type is tried first because it usually opens a node's description, and takes one index, not all. */
static place find_node(const store *store, term node) {
  const triple patterns[] = {{node, RDF_TYPE, NO_TERM}, {node, NO_TERM, NO_TERM}, {NO_TERM, NO_TERM, node}};
  for (size_t i = 0; i < COUNT_OF(patterns); ++i) {
    const place found = store_place_of(store, patterns[i]);
    if (is_known(found)) return found;
  }
  return NOWHERE;
}

static place locate_node(locator *locator, const store *store, term node) {
  const uint32_t position = id_map_get(&locator->positions, node);
  if (position != NOT_FOUND) return locator->places.items[position];
  const place found = find_node(store, node);
  if (locator->places.count == MOST_REMEMBERED) {
    id_map_clear(&locator->positions);
    locator->places.count = 0;
  }
  if (locator->heap && VEC_PUSH(locator->heap, &locator->places, found) == SHACL_OK &&
      id_map_put(locator->heap, &locator->positions, node, (uint32_t)locator->places.count - 1) != SHACL_OK)
    locator_free(locator);
  return found;
}

static bool find_in_origin(const shacl_report *report, term *id) {
  if (*id == NO_TERM || !report->origin) return true;
  const shacl_term view = term_view(&report->store->terms, *id);
  *id = dictionary_find_view(&report->origin->terms, &view);
  return *id != NO_TERM;
}

place locate_result(locator *locator, const shacl_result *result) {
  const shacl_report *report = result->report;
  const store *store = report->origin ? report->origin : report->store;
  triple offending = offending_triples(result);
  term focus = result->focus;
  const bool may_be_stated = offending.predicate && find_in_origin(report, &offending.subject) &&
                             find_in_origin(report, &offending.predicate) &&
                             find_in_origin(report, &offending.object);
  const place found = may_be_stated ? store_place_of(store, offending) : NOWHERE;
  return is_known(found) || !find_in_origin(report, &focus) ? found : locate_node(locator, store, focus);
}

void locator_free(locator *locator) {
  id_map_free(&locator->positions);
  VEC_FREE(&locator->places);
  *locator = (struct locator){.heap = locator->heap};
}
