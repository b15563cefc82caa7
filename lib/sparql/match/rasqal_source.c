#include "sparql/match/rasqal_source.h"

#include "base/platform/fork.h"

#include <stdlib.h>

#define LOW_NIBBLES 0x0F0F0F0FU

static const rasqal_triple_parts positions[] = {RASQAL_TRIPLE_SUBJECT, RASQAL_TRIPLE_PREDICATE,
                                                RASQAL_TRIPLE_OBJECT};

/* A label has a character from @ to O for each four bits, so that one word holds it. */
static rasqal_literal *new_label(rasqal_world *world, term id) {
  const uint64_t word = 0x4040404040404040U | (id & LOW_NIBBLES) | (uint64_t)(id & ~LOW_NIBBLES) << 28;
  unsigned char *label = rasqal_calloc_memory(sizeof word + 1, 1);
  if (!label) return NULL;
  memcpy(label, &word, sizeof word);
  return rasqal_new_simple_literal(world, RASQAL_LITERAL_BLANK, label);
}

term term_of_label(const rasqal_literal *label) {
  uint64_t word = 0;
  memcpy(&word, label->string, sizeof word);
  return ((term)word & LOW_NIBBLES) | ((term)(word >> 28) & ~LOW_NIBBLES);
}

/* A new reference, or NULL without memory. */
static rasqal_literal *label_of_term(rasqal_host *host, term id) {
  if (id == NO_TERM) return rasqal_new_literal_from_literal(host->end_mark);
  rasqal_literal **cached = &host->labels[id % CACHED_LABELS];
  if (!*cached || term_of_label(*cached) != id) {
    if (*cached) rasqal_free_literal(*cached);
    *cached = new_label(host->world, id);
  }
  return *cached ? rasqal_new_literal_from_literal(*cached) : NULL;
}

static void give_once(source_pattern *pattern, triple found) {
  pattern->found = found;
  pattern->fetched = pattern->more = true;
}

static void open_atom(source_pattern *pattern, const rasqal_triple_meta *meta) {
  const match_request *request = pattern->feed->request;
  atom *atom = &request->atoms[pattern->index];
  term known[3] = {NO_TERM, atom->constant_predicate ? request->row[atom->slots.predicate] : NO_TERM,
                   NO_TERM};
  for (size_t i = 0; i < COUNT_OF(known); ++i) {
    const rasqal_variable *variable = meta->bindings[i];
    if (variable && variable->value && !(meta->parts & positions[i]))
      known[i] = term_of_label(variable->value);
  }
  pattern->from_atom = true;
  pattern->feed->status = atom_open(atom, request->graph, (triple){known[0], known[1], known[2]});
}

static bool repeated_variables_agree(triple_pattern slots, triple found) {
  return (slots.subject != slots.predicate || found.subject == found.predicate) &&
         (slots.subject != slots.object || found.subject == found.object) &&
         (slots.predicate != slots.object || found.predicate == found.object);
}

static shacl_status fetch_from_atom(source_pattern *pattern) {
  const match_request *request = pattern->feed->request;
  atom *atom = &request->atoms[pattern->index];
  do {
    TRY(task_tick(request->task));
    TRY(atom_next(atom, &pattern->found, &pattern->more));
  } while (pattern->more && !repeated_variables_agree(atom->slots, pattern->found));
  return SHACL_OK;
}

/* Matches are fetched here, not in next_match, which Rasqal calls before it knows that it wants another. */
static int is_end(rasqal_triples_match *match, void *user) {
  (void)match;
  source_pattern *pattern = user;
  rasqal_feed *feed = pattern->feed;
  if (pattern->fetched) return !pattern->more;
  pattern->fetched = true;
  pattern->more = false;
  if (pattern->kind == PATTERN_REQUEST) {
    feed->at_end_mark = !feed->at_end_mark;
    give_once(pattern, (triple){.subject = feed->at_end_mark ? NO_TERM : RDF_NIL});
  } else if (pattern->from_atom && feed->status == SHACL_OK) {
    feed->status = fetch_from_atom(pattern);
    pattern->more &= feed->status == SHACL_OK;
  }
  return !pattern->more;
}

static void next_match(rasqal_triples_match *match, void *user) {
  (void)match;
  ((source_pattern *)user)->fetched = false;
}

static rasqal_triple_parts bind_match(rasqal_triples_match *match, void *user, rasqal_variable *bindings[4],
                                      rasqal_triple_parts parts) {
  (void)match;
  const source_pattern *pattern = user;
  const term found[] = {pattern->found.subject, pattern->found.predicate, pattern->found.object};
  for (size_t i = 0; i < COUNT_OF(found); ++i) {
    if (!(parts & positions[i])) continue;
    rasqal_literal *label = label_of_term(pattern->feed->host, found[i]);
    if (!label) {
      pattern->feed->status = SHACL_NO_MEMORY;
      return RASQAL_TRIPLE_NONE;
    }
    rasqal_variable_set_value(bindings[i], label);
  }
  return parts;
}

static void finish_match(rasqal_triples_match *match, void *user) {
  (void)match;
  if (user) --((source_pattern *)user)->feed->open_count;
}

static int open_match(rasqal_triples_match *match, rasqal_triples_source *source, void *user,
                      rasqal_triple_meta *meta, rasqal_triple *wanted) {
  (void)user;
  rasqal_feed *feed = rasqal_query_get_user_data(source->query);
  match->bind_match = bind_match;
  match->next_match = next_match;
  match->is_end = is_end;
  match->finish = finish_match;
  /* The end mark relies on Rasqal joining the patterns in the order of the text. */
  if (feed->open_count == feed->pattern_count || feed->patterns[feed->open_count].triple != wanted) return 1;
  source_pattern *pattern = match->user_data = &feed->patterns[feed->open_count++];
  meta->bindings[0] = rasqal_literal_as_variable(wanted->subject);
  meta->bindings[1] = rasqal_literal_as_variable(wanted->predicate);
  meta->bindings[2] = rasqal_literal_as_variable(wanted->object);

  pattern->fetched = pattern->from_atom = false;
  if (pattern->kind == PATTERN_REQUEST) return 0;
  if (feed->at_end_mark) {
    give_once(pattern, (triple){NO_TERM, NO_TERM, NO_TERM});
  } else if (pattern->kind == PATTERN_GIVEN) {
    give_once(pattern, (triple){.object = feed->request->row[feed->slots[pattern->index]]});
  } else if (feed->status == SHACL_OK) {
    open_atom(pattern, meta);
  }
  return 0;
}

/* Rasqal asks this only about a pattern without variables, and ours have none such. */
static int is_present(rasqal_triples_source *source, void *user, rasqal_triple *wanted) {
  (void)source;
  (void)user;
  (void)wanted;
  return 0;
}

static void free_source(void *user) {
  (void)user;
}

static int new_source(rasqal_query *query, void *factory_user, void *user, rasqal_triples_source *source) {
  (void)query;
  (void)factory_user;
  (void)user;
  source->version = 1;
  source->init_triples_match = open_match;
  source->triple_present = is_present;
  source->free_triples_source = free_source;
  return 0;
}

static int register_source(rasqal_triples_source_factory *factory) {
  factory->version = 1;
  factory->user_data_size = 1; /* Rasqal may take an empty block for a failed allocation */
  factory->new_triples_source = new_source;
  return 0;
}

/* Without a handler Rasqal prints. Its failures show in what its functions return. */
static void drop_message(void *user, raptor_log_message *message) {
  (void)user;
  (void)message;
}

static bool open_worlds(rasqal_host *host) {
  host->world = rasqal_new_world();
  if (!host->world || borrow_raptor(&host->raptor, NULL) != SHACL_OK) return false;
  rasqal_world_set_raptor(host->world, host->raptor.world);
  rasqal_world_set_log_handler(host->world, NULL, drop_message);
  return rasqal_world_open(host->world) == 0 &&
         rasqal_set_triples_source_factory(host->world, register_source, NULL) == 0;
}

static rasqal_host *new_host(void) {
  rasqal_host *host = calloc(1, sizeof *host);
  if (!host) return NULL;
  if (open_worlds(host)) host->end_mark = new_label(host->world, NO_TERM);
  if (host->end_mark) return host;
  if (host->world) rasqal_free_world(host->world);
  return_raptor(&host->raptor);
  free(host);
  return NULL;
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static rasqal_host *spare_hosts; /* under the lock */

rasqal_host *rasqal_host_take(void) {
  fork_safe_lock(&lock);
  rasqal_host *host = spare_hosts ? spare_hosts : new_host();
  if (host) spare_hosts = host->next_spare;
  fork_safe_unlock(&lock);
  return host;
}

void rasqal_host_give_back(rasqal_host *host) {
  fork_safe_lock(&lock);
  host->next_spare = spare_hosts;
  spare_hosts = host;
  fork_safe_unlock(&lock);
}
