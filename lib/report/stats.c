#include "report/stats.h"

#include "base/platform/resources.h"
#include "base/sort.h"
#include "report/json.h"

#include <inttypes.h>

static const struct section {
  const char *key, *title, *seen, *made, *seen_key, *made_key;
} sections[] = {
    [STATS_PHASE] = {"phases", "phase", "", "made", NULL, "made"},
    [STATS_RULE] = {"rules", "rule", "firings", "new triples", "firings", "triples"},
    [STATS_SHAPE] = {"shapes", "shape", "focus nodes", "results", "focusNodes", "results"},
    [STATS_RERUN] = {"reruns", "cause of more work than the change needs", "", "times", NULL, "times"},
    [STATS_FOOTPRINT] = {"footprints", "footprint", "", "steps", NULL, "steps"},
};

typedef struct {
  task *task;
  const shacl_stats *stats;
  shacl_sink *sink;
  id_vec order;
  text line;
} writer;

static int compare_entries(void *context, uint32_t left, uint32_t right) {
  const stats_entry *entries = context;
  if (entries[left].kind != entries[right].kind) return (int)entries[left].kind - (int)entries[right].kind;
  if (entries[left].kind == STATS_PHASE) return 0;
  return (entries[left].nanoseconds < entries[right].nanoseconds) -
         (entries[left].nanoseconds > entries[right].nanoseconds);
}

static uint64_t counter(const writer *writer, stats_counter which) {
  return atomic_load(&writer->stats->counters[which]);
}

static void add_column(text *line, uint64_t count) {
  enum { WIDTH = 14 };
  int length = 1;
  for (uint64_t rest = count, digits = 1; rest >= 10; rest /= 10, ++digits) length += digits % 3 == 0 ? 2 : 1;
  text_format(line, "%*s", length < WIDTH ? WIDTH - length : 1, "");
  text_add_count(line, count);
}

static void add_text_entry(text *line, const stats_entry *entry) {
  text_format(line, "%8" PRIu64 ".%" PRIu64, entry->nanoseconds / 1000000, entry->nanoseconds / 100000 % 10);
  if (!sections[entry->kind].seen_key) {
    text_format(line, "%14s", "");
  } else {
    add_column(line, entry->seen);
  }
  add_column(line, entry->made);
  text_add(line, "  ");
  text_add_printable(line, span_of(entry->name), false);
  if (entry->reason) text_format(line, ": %s", entry->reason);
  text_add_char(line, '\n');
  for (const char *plan = entry->plan; plan && *plan;) {
    const size_t length = strcspn(plan, "\n");
    text_format(line, "%12s", "");
    text_add_printable(line, (span){plan, length}, false);
    text_add_char(line, '\n');
    plan += length + (plan[length] == '\n');
  }
}

static shacl_status write_text(writer *writer) {
  const stats_entry *previous = NULL;
  text *line = &writer->line;
  for (size_t i = 0; i < writer->order.count; ++i) {
    const stats_entry *entry = &writer->stats->entries.items[writer->order.items[i]];
    const struct section *section = &sections[entry->kind];
    if (!previous || previous->kind != entry->kind) {
      text_format(line, "%s%10s%14s%14s  %s\n", previous ? "\n" : "", "ms", section->seen, section->made,
                  section->title);
    }
    add_text_entry(line, previous = entry);
    TRY(sink_take(writer->task, writer->sink, line));
  }
  text_add(line, "\npasses: ");
  text_add_count(line, counter(writer, COUNTER_PASSES));
  text_add(line, "\nthrough Rasqal: ");
  text_add_count(line, counter(writer, COUNTER_RASQAL_QUERIES));
  text_add(line, " queries, ");
  text_add_count(line, counter(writer, COUNTER_RASQAL_ROWS));
  text_add(line, " rows\npeak memory: ");
  text_add_count(line, peak_process_bytes() >> 20);
  text_add(line, " MB\n");
  return sink_take(writer->task, writer->sink, line);
}

static void add_json_entry(text *line, const stats_entry *entry) {
  const struct section *section = &sections[entry->kind];
  text_add(line, "\n{\"name\":");
  json_add_string(line, span_of(entry->name));
  text_format(line, ",\"nanoseconds\":%" PRIu64 ",\"%s\":%" PRIu64, entry->nanoseconds, section->made_key,
              entry->made);
  if (section->seen_key) text_format(line, ",\"%s\":%" PRIu64, section->seen_key, entry->seen);
  if (entry->reason) {
    text_add(line, ",\"reason\":");
    json_add_string(line, span_of(entry->reason));
  }
  if (entry->plan) {
    text_add(line, ",\"plan\":");
    json_add_string(line, span_of(entry->plan));
  }
  text_add_char(line, '}');
}

static shacl_status write_json(writer *writer) {
  text *line = &writer->line;
  text_format(line,
              "{\"version\":1,\"passes\":%" PRIu64 ",\"rasqalQueries\":%" PRIu64 ",\"rasqalRows\":%" PRIu64
              ",\"querySteps\":%" PRIu64 ",\"peakBytes\":%" PRIu64,
              counter(writer, COUNTER_PASSES), counter(writer, COUNTER_RASQAL_QUERIES),
              counter(writer, COUNTER_RASQAL_ROWS), counter(writer, COUNTER_QUERY_STEPS),
              peak_process_bytes());
  const stats_entry *entries = writer->stats->entries.items;
  size_t next = 0;
  for (stats_kind kind = STATS_PHASE; kind <= STATS_FOOTPRINT; ++kind) {
    text_format(line, ",\n\"%s\":[", sections[kind].key);
    for (const size_t first = next;
         next < writer->order.count && entries[writer->order.items[next]].kind == kind; ++next) {
      if (next > first) text_add_char(line, ',');
      add_json_entry(line, &entries[writer->order.items[next]]);
      TRY(sink_take(writer->task, writer->sink, line));
    }
    text_add_char(line, ']');
  }
  text_add(line, "}\n");
  return sink_take(writer->task, writer->sink, line);
}

static shacl_status write_sorted(task *task, const shacl_stats *stats, shacl_sink *sink,
                                 shacl_status (*write)(writer *)) {
  writer writer = {task, stats, sink, .line.heap = task->heap};
  shacl_status status = SHACL_OK;
  for (uint32_t i = 0; status == SHACL_OK && i < stats->entries.count; ++i)
    status = VEC_PUSH(task->heap, &writer.order, i);
  if (status == SHACL_OK)
    status =
        sort_ids(task->heap, writer.order.items, writer.order.count, compare_entries, stats->entries.items);
  if (status == SHACL_OK) status = write(&writer);
  VEC_FREE(&writer.order);
  text_free(&writer.line);
  return status;
}

shacl_status write_stats_text(task *task, const shacl_stats *stats, shacl_sink *sink) {
  return write_sorted(task, stats, sink, write_text);
}

shacl_status write_stats_json(task *task, const shacl_stats *stats, shacl_sink *sink) {
  return write_sorted(task, stats, sink, write_json);
}
