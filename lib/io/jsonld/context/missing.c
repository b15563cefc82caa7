/* The error for a context of which there is no copy. Its commands are pasted into a shell, and the URL comes
 * from the document, so the URL is quoted, and only one for the web and of printable ASCII gets a command at
 * all. */
#include "io/jsonld/context/loader.h"
#include "io/jsonld/messages.h"

enum { MOST_LISTED = 20 };

static void add_quoted(text *out, span word) {
  for (size_t i = 0; i < word.length; ++i)
    text_add_span(out, word.bytes[i] == '\'' ? span_of("'\\''") : (span){word.bytes + i, 1});
}

static bool is_printable(span url) {
  for (size_t i = 0; i < url.length; ++i) {
    if ((uint8_t)url.bytes[i] <= ' ' || (uint8_t)url.bytes[i] > '~') return false;
  }
  return true;
}

static bool can_be_downloaded(span url) {
  return is_printable(url) &&
         (span_starts_with(url, span_of("https://")) || span_starts_with(url, span_of("http://")));
}

/* That site answers with a page, and names its context only in a Link header, which curl does not follow. */
static span address_of(span url) {
  const bool is_schema_org = is_same_ontology(url, span_of("https://schema.org")) ||
                             is_same_ontology(url, span_of("http://schema.org"));
  return is_schema_org ? span_of("https://schema.org/docs/jsonldcontext.jsonld") : url;
}

typedef struct {
  text commands, options;
  size_t count;
} advice;

static void advise(advice *advice, span url) {
  ++advice->count;
  text_add(&advice->commands, "\n  curl -fgL -H 'Accept: application/ld+json, application/json' -o ");
  context_add_file_name(&advice->commands, url);
  text_add(&advice->commands, " '");
  add_quoted(&advice->commands, address_of(url));
  text_add_char(&advice->commands, '\'');
  text_add(&advice->options, " --context '");
  add_quoted(&advice->options, url);
  text_add_char(&advice->options, '=');
  context_add_file_name(&advice->options, url);
  text_add_char(&advice->options, '\'');
}

static shacl_status locate(context_loader *loader, context_reference reference, context_location *out) {
  TRY(context_resolve(loader, reference, out));
  return context_locate(loader, reference, out);
}

static shacl_status add_commands(context_loader *loader, advice *advice, span url, const json_node *later,
                                 text *out) {
  advise(advice, url);
  for (; later && advice->count < MOST_LISTED; later = later->next) {
    context_location other = {0};
    if (later->kind == JSON_STRING) TRY(locate(loader, (context_reference){later->text}, &other));
    if (!context_is_located(&other) && can_be_downloaded(other.url) && !span_equals(other.url, url))
      advise(advice, other.url);
  }
  text_format(out, " Fetch %s with%s\nand name %s with\n %s",
              advice->count > 1 ? "all that are missing" : "it", text_string(&advice->commands),
              advice->count > 1 ? "them" : "it", text_string(&advice->options));
  return advice->commands.failed ? SHACL_NO_MEMORY : text_status(&advice->options);
}

static shacl_status explain(context_loader *loader, context_reference reference, const json_node *later,
                            text *out) {
  context_location location;
  TRY(locate(loader, reference, &location));
  const bool is_remote = can_be_downloaded(location.url);
  const bool is_local = span_starts_with(location.url, span_of("file:"));
  const span name = is_local && !reference.from ? reference.text : location.url;
  jsonld_add_message(out, "the context %s was not found", name);
  if (!is_local) text_add(out, ", and the network is never used");
  if (is_local && loader->whereabouts.kind != FROM_FILE)
    text_add(out, ", and only a file may name any other file");
  text_add(out, " (JSON-LD error: loading remote context failed).");
  if (location.rival) text_format(out, " %s", location.rival);
  if (!is_remote) {
    text_add(out, " Name a copy of it with\n  --context '");
    add_quoted(out, is_printable(name) ? name : span_of("URL"));
    text_add(out, "=FILE'");
    return text_status(out);
  }
  advice advice = {{.heap = out->heap}, {.heap = out->heap}};
  const shacl_status status = add_commands(loader, &advice, location.url, later, out);
  text_free(&advice.commands);
  text_free(&advice.options);
  return status == SHACL_OK ? text_status(out) : status;
}

shacl_status context_fail_missing(context_loader *loader, context_reference reference, const json_node *later,
                                  place where) {
  text message = {.heap = loader->task->heap};
  shacl_status status = explain(loader, reference, later, &message);
  if (status == SHACL_OK) status = task_fail_at(loader->task, SHACL_UNSUPPORTED, where, "%s", message.bytes);
  text_free(&message);
  return status;
}
