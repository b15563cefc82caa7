#include "rdf/paths/links.h"

static bool add_links(const path *path, side from, link_set *out) {
  if (path->kind == PATH_PREDICATE && out->count < MOST_LINKS) {
    out->items[out->count++] = (path_link){path->predicate, from};
    return true;
  }
  bool fits = path->kind == PATH_INVERSE || path->kind == PATH_ALTERNATIVE;
  for (size_t i = 0; fits && i < path->parts.count; ++i)
    fits = add_links(path->parts.items[i], path->kind == PATH_INVERSE ? other_side(from) : from, out);
  return fits;
}

bool path_list_links(const path *closure, side from, link_set *out) {
  return (closure->kind == PATH_ZERO_OR_MORE || closure->kind == PATH_ONE_OR_MORE) &&
         add_links(closure->parts.items[0], from, out) && out->count > 0;
}

link_set links_mapped(term_map map, link_set links) {
  for (size_t i = 0; i < links.count; ++i)
    links.items[i].predicate = term_mapped(map, links.items[i].predicate);
  return links;
}

shacl_status link_search_begin(link_search *search, side from, term start) {
  search->fronts[from].opened = 0;
  id_set_clear(&search->fronts[from].seen);
  return id_set_add(search->task->heap, &search->fronts[from].seen, start);
}

static shacl_status open_next(link_search *search, side from) {
  struct link_front *front = &search->fronts[from];
  const term node = front->seen.items[front->opened / search->links.count];
  const path_link link = search->links.items[front->opened++ % search->links.count];
  front->far = link.from == from ? OBJECT : SUBJECT;
  return graph_match(search->graph, front->far == OBJECT ? node : NO_TERM, link.predicate,
                     front->far == OBJECT ? NO_TERM : node, &front->cursor);
}

/* Follows one triple or opens one cursor. `*reached` is NO_TERM unless it has come to a node. */
static shacl_status take_step(link_search *search, side from, term *reached, bool *is_over) {
  struct link_front *front = &search->fronts[from];
  triple found;
  *reached = NO_TERM;
  if (search->steps_left == 0) return STATUS_STOP;
  --search->steps_left;
  TRY(task_tick(search->task));
  if (front->opened == 0 || !cursor_next(&front->cursor, &found)) {
    *is_over = front->opened == front->seen.count * search->links.count;
    return *is_over ? SHACL_OK : open_next(search, from);
  }
  const term node = triple_ends(found).end[front->far];
  if (search->admits && !search->admits(search->context, from, found, node)) return SHACL_OK;
  *reached = node;
  return id_set_add(search->task->heap, &front->seen, node);
}

shacl_status link_search_next(link_search *search, side from, term *reached) {
  bool is_over = false;
  do {
    TRY(take_step(search, from, reached, &is_over));
  } while (!*reached && !is_over);
  return SHACL_OK;
}

/* With `joins`, it ends as soon as the two meet. */
static shacl_status take_turns(link_search *search, term start, term end, bool *joins, side *last) {
  TRY(link_search_begin(search, SUBJECT, start));
  TRY(link_search_begin(search, OBJECT, end));
  bool is_over = false;
  for (*last = OBJECT; !is_over;) {
    term reached = NO_TERM;
    *last = other_side(*last);
    TRY(take_step(search, *last, &reached, &is_over));
    if (joins && reached) is_over = *joins = id_set_has(&search->fronts[other_side(*last)].seen, reached);
  }
  return SHACL_OK;
}

shacl_status link_search_join(link_search *search, term start, term end, bool *joins) {
  /* Two hubs would not meet before one had followed all its triples. */
  for (size_t i = 0; i < search->links.count; ++i) {
    const path_link link = search->links.items[i];
    const pair ends = link_ends(link, (triple){start, NO_TERM, end});
    const triple direct = {ends.end[SUBJECT], link.predicate, ends.end[OBJECT]};
    TRY(graph_has(search->graph, direct.subject, direct.predicate, direct.object, joins));
    if (*joins && (!search->admits || search->admits(search->context, SUBJECT, direct, end))) return SHACL_OK;
  }
  *joins = false;
  return take_turns(search, start, end, joins, &(side){SUBJECT});
}

shacl_status link_search_race(link_search *search, term start, term end, side *finished) {
  return take_turns(search, start, end, NULL, finished);
}

void link_search_free(link_search *search) {
  id_set_free(&search->fronts[SUBJECT].seen);
  id_set_free(&search->fronts[OBJECT].seen);
}
