/* The limits that mock trees of control groups give, and those of the real process. */
#include "base/platform/cgroup.h"
#include "support/fork.h"

#include <shacl/context.h>

#include <ftw.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

#define NONE UINT64_MAX
#define GROUPS "proc/self/cgroup"
#define MOUNTS "proc/self/mountinfo"
#define V2_MOUNT "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
#define V1_MOUNTS(top)                                                                                       \
  "32 23 0:29 / /sys/fs/cgroup rw - tmpfs tmpfs rw,mode=755\n"                                               \
  "33 32 0:30 " top " /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"                                  \
  "34 32 0:31 " top " /sys/fs/cgroup/cpu,cpuacct rw master:1 shared:2 - cgroup cgroup rw,cpuacct,cpu\n"      \
  "35 32 0:32 " top " /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"

typedef struct {
  const char *claim;
  cgroup_limits expected;
  struct {
    const char *path, *text;
  } files[10];
} mock_tree;

static const mock_tree trees[] = {
    {"test_system_without_groups_has_no_limits", {NONE, NONE}},
    {"test_v2_reads_the_own_group_and_rounds_the_quota_up",
     {1000, 2},
     {{GROUPS, "0::/a/b\n"},
      {MOUNTS, V2_MOUNT},
      {"sys/fs/cgroup/a/b/memory.max", "1000\n"},
      {"sys/fs/cgroup/a/b/cpu.max", "150000 100000\n"},
      {"sys/fs/cgroup/a/other/memory.max", "5\n"},
      {"sys/fs/cgroup/a/b/child/memory.max", "5\n"}}},
    {"test_v2_takes_each_tightest_limit_of_the_ancestors",
     {700, 3},
     {{GROUPS, "0::/a/b/c\n"},
      {MOUNTS, V2_MOUNT},
      {"sys/fs/cgroup/a/b/c/memory.max", "9000\n"},
      {"sys/fs/cgroup/a/b/c/cpu.max", "max 100000\n"},
      {"sys/fs/cgroup/a/b/memory.max", "max\n"},
      {"sys/fs/cgroup/a/b/cpu.max", "30000 10000\n"},
      {"sys/fs/cgroup/a/memory.max", "700\n"},
      {"sys/fs/cgroup/a/cpu.max", "800000 100000\n"}}},
    {"test_v2_in_a_namespace_reads_the_top_and_gives_at_least_one_processor",
     {8589934592, 1},
     {{GROUPS, "0::/\n"},
      {MOUNTS, V2_MOUNT},
      {"sys/fs/cgroup/memory.max", "8589934592\n"},
      {"sys/fs/cgroup/cpu.max", "1000 100000\n"},
      {"sys/fs/memory.max", "5\n"}}},
    {"test_v1_follows_each_controller_to_its_own_group",
     {600, 4},
     {{GROUPS, "5:cpuset:/wrong\n4:memory:/m/n\n3:cpu,cpuacct:/c/d\n1:name=systemd:/wrong\n"},
      {MOUNTS, V1_MOUNTS("/")},
      {"sys/fs/cgroup/memory/m/n/memory.limit_in_bytes", "9223372036854771712\n"},
      {"sys/fs/cgroup/memory/m/memory.limit_in_bytes", "600\n"},
      {"sys/fs/cgroup/cpu,cpuacct/c/d/cpu.cfs_quota_us", "-1\n"},
      {"sys/fs/cgroup/cpu,cpuacct/c/d/cpu.cfs_period_us", "100000\n"},
      {"sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_quota_us", "200000\n"},
      {"sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_period_us", "50000\n"}}},
    {"test_v1_without_limits_has_none",
     {NONE, NONE},
     {{GROUPS, "4:memory:/\n3:cpu,cpuacct:/\n"},
      {MOUNTS, V1_MOUNTS("/")},
      {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}},
    {"test_mount_of_a_subtree_leaves_its_top_out_of_the_path",
     {300, NONE},
     {{GROUPS, "4:memory:/pods/1/job\n"},
      {MOUNTS, V1_MOUNTS("/pods/1")},
      {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "300\n"},
      {"sys/fs/cgroup/memory/memory.limit_in_bytes", "400\n"},
      {"sys/fs/cgroup/memory/pods/1/memory.limit_in_bytes", "5\n"}}},
    {"test_v1_heeds_an_ancestor_that_is_not_mounted",
     {200, NONE},
     {{GROUPS, "4:memory:/pods/1\n"},
      {MOUNTS, V1_MOUNTS("/pods/1")},
      {"sys/fs/cgroup/memory/memory.limit_in_bytes", "400\n"},
      {"sys/fs/cgroup/memory/memory.stat", "cache 1\nhierarchical_memory_limit 200\ntotal_cache 1\n"}}},
    {"test_mount_of_another_group_is_ignored",
     {900, NONE},
     {{GROUPS, "0::/pods/12\n"},
      {MOUNTS, "29 23 0:26 /pods/1 /other rw - cgroup2 none rw\n" V2_MOUNT},
      {"other/memory.max", "5\n"},
      {"other2/memory.max", "5\n"},
      {"sys/fs/cgroup/pods/12/memory.max", "900\n"}}},
    {"test_group_outside_the_namespace_is_not_followed",
     {NONE, NONE},
     {{GROUPS, "0::/../x\n"},
      {MOUNTS, V2_MOUNT},
      {"sys/fs/cgroup/memory.max", "max\n"},
      {"sys/fs/x/memory.max", "5\n"}}},
    {"test_both_versions_hold_at_once",
     {500, 2},
     {{GROUPS, "4:memory:/m\n0::/u\n"},
      {MOUNTS, V1_MOUNTS("/") "42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"},
      {"sys/fs/cgroup/memory/m/memory.limit_in_bytes", "500\n"},
      {"sys/fs/cgroup/unified/u/cpu.max", "200000 100000\n"}}},
    {"test_names_may_hold_spaces_colons_and_backslashes",
     {100, NONE},
     {{GROUPS, "0::/a b/c:d\\x2d.scope"},
      {MOUNTS, "30 23 0:26 /a\\040b /my\\040groups rw - cgroup2 none rw"},
      {"my groups/c:d\\x2d.scope/memory.max", "100"}}},
    {"test_without_proc_the_usual_places_are_read",
     {800, 3},
     {{"sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n"}, {"sys/fs/cgroup/cpu.max", "300 100\n"}}},
    {"test_garbled_files_give_no_limits",
     {NONE, NONE},
     {{GROUPS, "\nnonsense\n0::/a\n"},
      {MOUNTS, "\n1 2\n1 2 3 / \\04 -\n" V2_MOUNT},
      {"sys/fs/cgroup/a/memory.max", ""},
      {"sys/fs/cgroup/a/cpu.max", "100 0\n"},
      {"sys/fs/cgroup/cpu.max", "100"}}},
};
enum { TREE_COUNT = sizeof trees / sizeof *trees };

static void write_file(const char *root, const char *name, const char *text) {
  char path[PATH_MAX];
  (void)snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = '\0';
    (void)mkdir(path, 0700);
  }
  FILE *file = fopen(path, "w");
  assert_that(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts;
  (void)kind;
  (void)place;
  return remove(path);
}

static void check_tree(void **state) {
  const mock_tree *tree = *state;
  char root[] = "/tmp/libshacl-cgroup-XXXXXX";
  assert_that(mkdtemp(root));
  for (size_t i = 0; tree->files[i].path; ++i) write_file(root, tree->files[i].path, tree->files[i].text);
  const cgroup_limits limits = cgroup_read_limits(root);
  assert_int_equal(nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS), 0);
  assert_int_equal(limits.memory, tree->expected.memory);
  assert_int_equal(limits.processors, tree->expected.processors);
}

static void test_very_long_mount_does_not_hide_the_next(void **state) {
  (void)state;
  char mounts[3 * PATH_MAX];
  (void)snprintf(mounts, sizeof mounts, "1 0 0:1 / / rw - overlay overlay %*s\n%s", 2 * PATH_MAX, "x",
                 V2_MOUNT);
  mock_tree tree = {
      NULL, {50, NONE}, {{GROUPS, "0::/a\n"}, {MOUNTS, mounts}, {"sys/fs/cgroup/a/memory.max", "50"}}};
  check_tree(&(void *){&tree});
}

static bool follows_affinity(void *unused) {
  (void)unused;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  return sched_setaffinity(0, sizeof one, &one) == 0 && shacl_context_threads(NULL) == 1;
}

static void test_default_threads_follow_the_affinity_mask(void **state) {
  (void)state;
  assert_true(child_succeeds(start_child(follows_affinity, NULL)));
}

static bool follows_address_space(void *unused) {
  (void)unused;
  const rlim_t bytes = 100 << 20;
  return setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0 &&
         shacl_context_limit(NULL, SHACL_MAX_MEMORY) == 75 << 20;
}

static void test_child_has_its_own_memory_limit_and_not_its_parents(void **state) {
  (void)state;
#ifdef __SANITIZE_ADDRESS__
  skip(); /* it cannot allocate under such a limit */
#endif
  assert_true(shacl_context_limit(NULL, SHACL_MAX_MEMORY) > 75 << 20);
  assert_true(child_succeeds(start_child(follows_address_space, NULL)));
}

int main(void) {
  struct CMUnitTest tests[TREE_COUNT + 3] = {
      [TREE_COUNT] = cmocka_unit_test(test_very_long_mount_does_not_hide_the_next),
      cmocka_unit_test(test_default_threads_follow_the_affinity_mask),
      cmocka_unit_test(test_child_has_its_own_memory_limit_and_not_its_parents),
  };
  for (size_t i = 0; i < TREE_COUNT; ++i)
    tests[i] = (struct CMUnitTest){trees[i].claim, check_tree, .initial_state = (void *)&trees[i]};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
