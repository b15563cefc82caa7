/* Finds the documents of an input, which may be a folder or an archive of many. */
#include "io/load/load.h"

#include "io/input/folder.h"
#include "io/load/read_document.h"
#include "io/syntax.h"
#include "io/system_error.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* Power-grid models come as archives of archives. One that holds itself would never end. */
enum { MOST_NESTED_ARCHIVES = 4 };

typedef struct {
  task *task;
  store *store;
  shacl_load_options options;
  bool met_a_repeat; /* that SHACL_LOAD_ONCE left out */
} loader;

static shacl_status load_bytes(loader *loader, byte_source source, document_origin origin, unsigned depth);

static shacl_status warn_of_unread(loader *loader, const char *name) {
  task *task = loader->task;
  const size_t known = task->warnings.all.count;
  TRY(task_warn_about(task, (warning_info){UNCHECKED_UNREAD_FILE, name}, (place){name},
                      "this file was passed over, as its format is not read"));
  return warning_list_add_unchecked(&loader->store->heap, &loader->store->unchecked, &task->warnings, known);
}

/* Such as .git, and the copies of attributes that macOS adds to archives. */
static bool is_hidden(const char *path) {
  for (const char *part = path; part; part = strchr(part, '/') ? strchr(part, '/') + 1 : NULL) {
    if (part[0] == '.' && part[1] != '/' && !(part[1] == '.' && part[2] == '/')) return true;
  }
  return false;
}

static shacl_status load_entry(loader *loader, byte_source *archive, document_origin origin,
                               const char *entry, unsigned depth) {
  const member_kind kind = member_kind_of(entry);
  if (kind == MEMBER_OTHER || is_hidden(entry)) return SHACL_OK;
  text name = {.heap = loader->task->heap};
  text path = {.heap = loader->task->heap};
  text_format(&name, "%s%s%s", archive->name ? archive->name : "", archive->name ? "/" : "", entry);
  text_format(&path, "%s%s%s", origin.path, *origin.path ? "/" : "", entry);
  shacl_status status = name.failed ? SHACL_NO_MEMORY : text_status(&path);
  if (status == SHACL_OK) {
    const byte_source source = {loader->task, text_string(&name), -1, .archive = archive};
    status =
        kind == MEMBER_UNREADABLE
            ? warn_of_unread(loader, source.name)
            : load_bytes(loader, source,
                         (document_origin){text_string(&path), origin.file, kind, origin.has_path}, depth);
  }
  text_free(&name);
  text_free(&path);
  return status;
}

static shacl_status load_archive(loader *loader, byte_source *archive, document_origin origin,
                                 unsigned depth) {
  if (depth == MOST_NESTED_ARCHIVES) {
    return task_fail_at(loader->task, SHACL_LIMIT, (place){archive->name},
                        "archives are nested more than %d deep", MOST_NESTED_ARCHIVES);
  }
  for (;;) {
    const char *entry = NULL;
    TRY(byte_source_next_entry(archive, &entry));
    if (!entry) return SHACL_OK;
    TRY(load_entry(loader, archive, origin, entry, depth + 1));
  }
}

/* A limit is reached while reading some file, and the message should say which. */
static shacl_status name_the_input(task *task, shacl_status status, const char *name) {
  status = task_settle(task, status);
  if (status != SHACL_LIMIT || task->error->place.file || task->error->place.line != 0) return status;
  return task_fail_at(task, status, (place){name}, "%s", task->error->message);
}

static shacl_status load_bytes(loader *loader, byte_source source, document_origin origin, unsigned depth) {
  shacl_status status = byte_source_open(&source);
  member_kind kind = MEMBER_ARCHIVE;
  if (status == SHACL_OK) {
    status = source.packing == PACKED_ZIP
                 ? load_archive(loader, &source, origin, depth)
                 : read_document(loader->store, &source, origin, &loader->options, &kind);
  }
  if (status == SHACL_OK && kind == MEMBER_UNREADABLE) status = warn_of_unread(loader, source.name);
  byte_source_close(&source);
  return name_the_input(loader->task, status, source.name);
}

static bool is_loaded(const store *store, file_identity file) {
  for (size_t i = 0; i < store->sources.count; ++i) {
    const file_identity known = store->sources.items[i].file;
    if (known.inode == file.inode && known.device == file.device) return true;
  }
  return false;
}

static shacl_status load_folder(loader *loader, const char *path);

static shacl_status load_open_file(loader *loader, int descriptor, const char *name, document_origin origin) {
  struct stat facts;
  if (fstat(descriptor, &facts) != 0) return fail_system(loader->task, name, "read", errno);
  if (S_ISDIR(facts.st_mode) && *origin.path) return load_folder(loader, origin.path);
  origin.file = (file_identity){facts.st_dev, facts.st_ino};
  if (loader->options.flags & SHACL_LOAD_ONCE && is_loaded(loader->store, origin.file)) {
    loader->met_a_repeat = true;
    return SHACL_OK;
  }
  loader->task->done = 0;
  loader->task->total = S_ISREG(facts.st_mode) ? (uint64_t)facts.st_size : 0;
  return load_bytes(loader, (byte_source){loader->task, name, descriptor}, origin, 0);
}

static shacl_status load_path(loader *loader, const char *name, document_origin origin) {
  context_announce_file(loader->task->context, origin.path);
  /* Without O_NONBLOCK, opening a named pipe would wait for a writer where nothing could cancel it. */
  const int descriptor = open(origin.path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor < 0) {
    const span path = span_of(origin.path);
    if (errno == ENOENT &&
        (span_starts_with(path, span_of("http://")) || span_starts_with(path, span_of("https://")))) {
      return task_fail_at(loader->task, SHACL_IO_ERROR, (place){origin.path},
                          "the network is never used; download the file first");
    }
    return fail_system(loader->task, origin.path, "read", errno);
  }
  origin.has_path = true;
  const shacl_status status = load_open_file(loader, descriptor, name, origin);
  (void)close(descriptor);
  return status;
}

static shacl_status load_member(void *user, const char *path, int reason) {
  loader *loader = user;
  if (reason != 0) return fail_system(loader->task, path, "read", reason);
  const member_kind kind = member_kind_of(path);
  if (kind == MEMBER_OTHER) return SHACL_OK;
  if (kind == MEMBER_UNREADABLE) return warn_of_unread(loader, path);
  return load_path(loader, path, (document_origin){path, .kind = kind});
}

static shacl_status load_folder(loader *loader, const char *path) {
  return folder_walk(loader->task, path, load_member, loader);
}

typedef struct {
  const char *path;
  span bytes;
  int descriptor; /* read where the other two are NULL */
} input;

static shacl_status load_input(loader *loader, input input, const char *name) {
  if (input.path) return load_path(loader, name, (document_origin){input.path});
  if (!input.bytes.bytes) return load_open_file(loader, input.descriptor, name, (document_origin){""});
  loader->task->done = 0;
  loader->task->total = input.bytes.length;
  return load_bytes(loader, (byte_source){loader->task, name, -1, input.bytes}, (document_origin){""}, 0);
}

static shacl_status load(task *task, store *store, input input, const shacl_load_options *options) {
  loader loader = {task, store, options ? *options : (shacl_load_options){0}};
  const char *name = loader.options.name ? loader.options.name : input.path;
  const size_t sources = store->sources.count;
  const size_t named_graphs = store->named_graphs.count;
  const size_t unchecked = store->unchecked.all.count;
  task->phase = "reading";
  shacl_status status = load_input(&loader, input, name);
  if (status == SHACL_OK && store->sources.count == sources && !loader.met_a_repeat) {
    status =
        task_fail_at(task, SHACL_BAD_RDF, (place){name},
                     "this directory or zip archive holds no RDF file, such as one named *.ttl or *.rdf");
  }
  if (status == SHACL_OK) return SHACL_OK;
  drop_later_sources(store, sources, named_graphs);
  warning_list_drop(&store->unchecked, unchecked, NOT_UNCHECKED);
  return status;
}

shacl_status load_text(task *task, store *store, span bytes, const shacl_load_options *options) {
  return load(task, store, (input){.bytes = bytes.bytes ? bytes : span_of("")}, options);
}

shacl_status load_descriptor(task *task, store *store, int descriptor, const shacl_load_options *options) {
  return load(task, store, (input){.descriptor = descriptor}, options);
}

shacl_status load_file(task *task, store *store, const char *path, const shacl_load_options *options) {
  return load(task, store, (input){path}, options);
}

shacl_status load_passes_over(task *task, const char *member, bool *passes_over) {
  member_kind kind = member_kind_of(member);
  const bool is_in_doubt = kind == MEMBER_XML || kind == MEMBER_JSON || kind == MEMBER_JSONLD;
  const int descriptor = is_in_doubt ? open(member, O_RDONLY | O_CLOEXEC) : -1;
  shacl_status status = SHACL_OK;
  if (descriptor >= 0) {
    byte_source source = {task, member, descriptor};
    status = byte_source_open(&source);
    if (status == SHACL_OK && source.packing != PACKED_ZIP)
      status = read_document(NULL, &source, (document_origin){member, .kind = kind}, &(shacl_load_options){0},
                             &kind);
    byte_source_close(&source);
    (void)close(descriptor);
  }
  *passes_over = kind == MEMBER_OTHER;
  return status == SHACL_NO_MEMORY ? status : SHACL_OK; /* a load will say what is wrong with it */
}
