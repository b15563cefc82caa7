/* Fills in the man page and the completion scripts from the table of options, while the project is built.
 * Usage: generate TEMPLATE BUNDLE...
 * A line of the template that is one of the markers below is replaced, and the rest is copied. */
#include "../options.h"

#include <stdlib.h>
#include <string.h>

static char **bundles;

static void print_escaped(const char *text, const char *special) {
  for (; *text; ++text) printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
}

/* For inside a shell's single quotes. */
static void print_quoted(const char *text, const char *special) {
  for (; *text; ++text) {
    if (*text == '\'') {
      printf("'\\''");
    } else {
      print_escaped((char[]){*text, '\0'}, special);
    }
  }
}

static void print_names(const option *option, const char *separator) {
  for (size_t i = 0; i < MAX_NAMES && option->names[i]; ++i)
    printf("%s%s", i > 0 ? separator : "", option->names[i]);
}

static void print_choices(const option *option) {
  for (const choice *choice = option->choices; choice->word; ++choice) {
    if (!choice->meaning) printf("%s%s", choice == option->choices ? "" : " ", choice->word);
  }
}

static bool takes_path(const option *option) {
  return option->argument && (strstr(option->argument, "FILE") || strstr(option->argument, "PATH"));
}

static bool takes_shapes(const option *option) {
  return option->argument && option->field == offsetof(request, shapes);
}

static void print_man_option(const option *option) {
  if (option->kind == OPTION_HEADING) {
    printf(".SS %s\n", option->help);
    return;
  }
  printf(".TP\n");
  for (size_t i = 0; i < MAX_NAMES && option->names[i]; ++i) {
    printf("%s\\fB", i > 0 ? ", " : "");
    print_escaped(option->names[i], "-");
    printf("\\fR");
  }
  if (option->argument) printf(" \\fI%s\\fR", option->argument);
  printf("\n");
  print_escaped(option->help, "-");
  printf("\n");
}

static void print_bash_case(const option *option) {
  if (!option->argument) return;
  printf("    ");
  print_names(option, " | ");
  printf(") words='");
  if (option->choices) print_choices(option);
  for (char **name = bundles; takes_shapes(option) && *name; ++name) printf("builtin:%s ", *name);
  printf("'%s ;;\n", takes_path(option) ? "" : " files=");
}

static void print_bash_name(const option *option) {
  if (option->kind == OPTION_HEADING) return;
  printf("    ");
  print_names(option, " ");
  printf("\n");
}

static void print_zsh_option(const option *option) {
  for (size_t i = 0; i < MAX_NAMES && option->names[i]; ++i) {
    const char *name = option->names[i];
    printf("  '%s%s%s[", option->kind == OPTION_LIST ? "*" : "", name,
           option->argument && name[1] == '-' ? "=" : "");
    print_quoted(option->help, "[]");
    printf("]");
    if (option->argument) {
      printf(":");
      print_quoted(option->argument, "");
      printf(":%s", takes_shapes(option) ? "->shapes" : takes_path(option) ? "_files" : "");
    }
    if (option->choices) {
      printf("(");
      print_choices(option);
      printf(")");
    }
    printf("'\n");
  }
}

static void print_line(const char *line) {
  static const struct {
    const char *marker;
    void (*print)(const option *);
  } lists[] = {{"@MAN_OPTIONS@", print_man_option},
               {"@BASH_CASES@", print_bash_case},
               {"@BASH_NAMES@", print_bash_name},
               {"@ZSH_OPTIONS@", print_zsh_option}};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; ++i) {
    if (!strstr(line, lists[i].marker)) continue;
    for (const option *option = options; option->help; ++option) lists[i].print(option);
    return;
  }
  if (!strstr(line, "@BUNDLES@")) {
    printf("%s", line);
    return;
  }
  for (char **name = bundles; *name; ++name) printf("builtin:%s\n", *name);
}

int main(int count, char **arguments) {
  FILE *template = count > 1 ? fopen(arguments[1], "re") : NULL;
  if (!template) {
    perror("cannot read the template");
    return EXIT_FAILURE;
  }
  bundles = arguments + 2;
  char line[1024];
  while (fgets(line, sizeof line, template)) print_line(line);
  const bool failed = ferror(template) || fflush(stdout) != 0;
  return fclose(template) != 0 || failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
