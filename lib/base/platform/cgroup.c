/* /proc/self/cgroup names the process's group in each hierarchy, and /proc/self/mountinfo says which part of
 * that hierarchy is mounted where. With the group /pods/a/b, and /pods/a mounted on /sys/fs/cgroup, the
 * limits are those in /sys/fs/cgroup/b and in /sys/fs/cgroup. */
#include "base/platform/cgroup.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *controller; /* "" for version 2, whose one hierarchy has them all */
  void (*read_group)(const char *folder, cgroup_limits *limits);
} hierarchy;

static FILE *open_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The file's first or second word, or 0 if that is no positive number, as "max" and "-1" are not. */
static uint64_t number_in(const char *folder, const char *name, bool second) {
  char line[64];
  FILE *file = open_in(folder, name);
  if (!file) return 0;
  const char *word = fgets(line, sizeof line, file);
  (void)fclose(file);
  if (word && second) word = strchr(word, ' ');
  const long long number = word ? strtoll(word, NULL, 10) : 0;
  return number > 0 ? (uint64_t)number : 0;
}

static void limit_memory(cgroup_limits *limits, uint64_t bytes) {
  const uint64_t none = (uint64_t)1 << 62; /* version 1 writes the greatest multiple of the page size */
  if (bytes > 0 && bytes < none && bytes < limits->memory) limits->memory = bytes;
}

static void limit_processors(cgroup_limits *limits, uint64_t quota, uint64_t period) {
  if (quota == 0 || period == 0) return;
  const uint64_t processors = (quota + period - 1) / period;
  if (processors < limits->processors) limits->processors = processors;
}

static void read_unified(const char *folder, cgroup_limits *limits) {
  limit_memory(limits, number_in(folder, "memory.max", false));
  limit_processors(limits, number_in(folder, "cpu.max", false), number_in(folder, "cpu.max", true));
}

/* In version 1, memory.stat also tells of ancestors that a container cannot see. */
static void read_memory(const char *folder, cgroup_limits *limits) {
  static const char key[] = "hierarchical_memory_limit ";
  limit_memory(limits, number_in(folder, "memory.limit_in_bytes", false));
  FILE *file = open_in(folder, "memory.stat");
  if (!file) return;
  for (char line[128]; fgets(line, sizeof line, file);) {
    if (strncmp(line, key, strlen(key)) == 0) limit_memory(limits, strtoull(line + strlen(key), NULL, 10));
  }
  (void)fclose(file);
}

static void read_cpu(const char *folder, cgroup_limits *limits) {
  limit_processors(limits, number_in(folder, "cpu.cfs_quota_us", false),
                   number_in(folder, "cpu.cfs_period_us", false));
}

static const hierarchy hierarchies[] = {{"", read_unified}, {"memory", read_memory}, {"cpu", read_cpu}};

/* Skips lines that do not fit, such as the mount of an image with many layers. */
static bool next_line(FILE *file, char line[PATH_MAX]) {
  for (bool is_start = true; fgets(line, PATH_MAX, file);) {
    const size_t length = strcspn(line, "\n");
    const bool is_end = line[length] == '\n' || feof(file);
    line[length] = '\0';
    if (is_start && is_end) return true;
    is_start = is_end;
  }
  return false;
}

/* Cuts a field off the start of `*rest`. Once none is left, they are empty. */
static char *next_field(char **rest, char separator) {
  char *field = *rest;
  char *end = strchr(field, separator);
  *rest = end ? end + 1 : field + strlen(field);
  if (end) *end = '\0';
  return field;
}

static bool list_has(char *list, const char *wanted) {
  do {
    if (strcmp(next_field(&list, ','), wanted) == 0) return true;
  } while (*list);
  return false;
}

/* In mountinfo, a space is \040. */
static const char *unescaped(char *path) {
  char *out = path;
  for (const char *in = path; *in; ++out) {
    const bool is_escape = *in == '\\' && strspn(in + 1, "01234567") >= 3;
    *out = (char)(is_escape ? (in[1] - '0') * 64 + (in[2] - '0') * 8 + (in[3] - '0') : *in);
    in += is_escape ? 4 : 1;
  }
  *out = '\0';
  return path;
}

/* The lines are ID:CONTROLLERS:GROUP. Returns a part of `line`, or NULL. */
static const char *find_group(const char *root, const hierarchy *hierarchy, char line[PATH_MAX]) {
  FILE *file = open_in(root, "proc/self/cgroup");
  if (!file) return NULL;
  const char *group = NULL;
  while (!group && next_line(file, line)) {
    char *rest = line;
    (void)next_field(&rest, ':');
    if (list_has(next_field(&rest, ':'), hierarchy->controller)) group = rest;
  }
  (void)fclose(file);
  return group;
}

/* What follows `top` in `group`, or NULL if the group is not under it. A group outside the process's cgroup
 * namespace starts with "/..". */
static const char *path_below(const char *top, const char *group) {
  const size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
  if (strncmp(group, top, length) != 0 || (group[length] != '/' && group[length] != '\0')) return NULL;
  const char *below = group + length;
  if (strcmp(below, "/..") == 0 || strncmp(below, "/../", strlen("/../")) == 0) return NULL;
  return strcmp(below, "/") == 0 ? "" : below;
}

static void read_ancestors(const char *root, const char *mount_point, const char *below,
                           const hierarchy *hierarchy, cgroup_limits *limits) {
  char folder[PATH_MAX];
  if (snprintf(folder, sizeof folder, "%s%s%s", root, mount_point, below) >= PATH_MAX) return;
  const char *top_end = folder + strlen(root) + strlen(mount_point);
  for (char *end = folder + strlen(folder); end; end = strrchr(top_end, '/')) {
    *end = '\0';
    hierarchy->read_group(folder, limits);
  }
}

/* The lines are ID PARENT DEVICE TOP MOUNT_POINT OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS. Returns whether
 * any mount shows the group. */
static bool read_mounts(const char *root, const char *group, const hierarchy *hierarchy,
                        cgroup_limits *limits) {
  FILE *file = open_in(root, "proc/self/mountinfo");
  if (!file) return false;
  bool found = false;
  for (char line[PATH_MAX]; next_line(file, line);) {
    char *rest = line;
    for (int i = 0; i < 3; ++i) (void)next_field(&rest, ' ');
    const char *top = unescaped(next_field(&rest, ' '));
    const char *mount_point = unescaped(next_field(&rest, ' '));
    while (*rest && strcmp(next_field(&rest, ' '), "-") != 0) continue;
    const char *type = next_field(&rest, ' ');
    (void)next_field(&rest, ' ');
    const bool is_wanted = *hierarchy->controller
                               ? strcmp(type, "cgroup") == 0 && list_has(rest, hierarchy->controller)
                               : strcmp(type, "cgroup2") == 0;
    const char *below = is_wanted ? path_below(top, group) : NULL;
    if (below) read_ancestors(root, mount_point, below, hierarchy, limits);
    found |= below != NULL;
  }
  (void)fclose(file);
  return found;
}

cgroup_limits cgroup_read_limits(const char *root) {
  cgroup_limits limits = {UINT64_MAX, UINT64_MAX};
  for (size_t i = 0; i < sizeof hierarchies / sizeof *hierarchies; ++i) {
    char line[PATH_MAX];
    const char *group = find_group(root, &hierarchies[i], line);
    if (group && read_mounts(root, group, &hierarchies[i], &limits)) continue;
    /* Where /proc is hidden or does not match the mounts, a container has its own group in the usual place.
     */
    if (snprintf(line, sizeof line, "%s/sys/fs/cgroup/%s", root, hierarchies[i].controller) < PATH_MAX)
      hierarchies[i].read_group(line, &limits);
  }
  return limits;
}
