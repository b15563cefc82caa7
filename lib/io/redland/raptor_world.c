#include "io/redland/raptor_world.h"

#include "base/platform/fork.h"

#include <stdlib.h>

typedef struct kept_world {
  struct kept_world *next;
  raptor_world *world;
} kept_world;

/* Guards the spare worlds, and the opening of one, which sets up libxml2 for the whole process. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static kept_world *spare_worlds;

static int add_byte(void *into, const int byte) {
  text_add_char(into, (char)byte);
  return 0;
}

static int add_bytes(void *into, const void *bytes, size_t size, size_t count) {
  text_add_span(into, (span){bytes, size * count});
  return (int)count;
}

static void drop_message(void *user, raptor_log_message *message) {
  (void)user;
  (void)message;
}

static kept_world *open_world(void) {
  kept_world *kept = calloc(1, sizeof *kept);
  raptor_world *world = kept ? raptor_new_world() : NULL;
  if (world) {
    /* No network, and the host's handlers of XML errors stay as they are. */
    (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
    (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
    (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_GENERIC_ERROR_SAVE, 0);
    (void)raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_STRUCTURED_ERROR_SAVE, 0);
    (void)raptor_world_set_log_handler(world, NULL, drop_message);
    kept->world = world;
    if (raptor_world_open(world) == 0) return kept;
    raptor_free_world(world);
  }
  free(kept);
  return NULL;
}

shacl_status borrow_raptor(raptor_loan *loan, text *into) {
  static const raptor_iostream_handler appender = {
      .version = 2, .write_byte = add_byte, .write_bytes = add_bytes};
  fork_safe_lock(&lock);
  *loan = (raptor_loan){.kept = spare_worlds ? spare_worlds : open_world()};
  if (spare_worlds) spare_worlds = spare_worlds->next;
  fork_safe_unlock(&lock);
  if (!loan->kept) return SHACL_NO_MEMORY;
  loan->world = loan->kept->world;
  if (into) loan->stream = raptor_new_iostream_from_handler(loan->world, into, &appender);
  return into && !loan->stream ? SHACL_NO_MEMORY : SHACL_OK;
}

void return_raptor(raptor_loan *loan) {
  if (!loan->kept) return;
  if (loan->stream) raptor_free_iostream(loan->stream);
  (void)raptor_world_set_log_handler(loan->world, NULL, drop_message);
  raptor_world_set_generate_bnodeid_handler(loan->world, NULL, NULL);
  fork_safe_lock(&lock);
  loan->kept->next = spare_worlds;
  spare_worlds = loan->kept;
  fork_safe_unlock(&lock);
  *loan = (raptor_loan){0};
}
