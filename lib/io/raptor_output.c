#include "io/raptor_output.h"

#include "io/raptor_lock.h"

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

shacl_status raptor_output_open(raptor_output *output, text *into) {
  static const raptor_iostream_handler appender = {
      .version = 2, .write_byte = add_byte, .write_bytes = add_bytes};
  lock_raptor();
  *output = (raptor_output){.world = raptor_new_world()};
  if (output->world) {
    configure_raptor(output->world);
    (void)raptor_world_set_log_handler(output->world, NULL, drop_message);
    if (raptor_world_open(output->world) == 0) {
      output->stream = raptor_new_iostream_from_handler(output->world, into, &appender);
    }
  }
  unlock_raptor();
  return output->stream ? SHACL_OK : SHACL_NO_MEMORY;
}

void raptor_output_close(raptor_output *output) {
  if (!output->world) return;
  if (output->stream) raptor_free_iostream(output->stream);
  lock_raptor();
  raptor_free_world(output->world);
  unlock_raptor();
  *output = (raptor_output){0};
}
