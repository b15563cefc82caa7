/* --help. Write errors are left for the caller to find on the stream. */
#include "options.h"

#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 80 };

static void print_wrapped(FILE *out, const char *words, int column) {
  while (*words) {
    const int length = (int)strcspn(words, " ");
    if (column + 1 + length > LINE_WIDTH) {
      (void)fputc('\n', out);
      column = 0;
    }
    column += fprintf(out, "%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, words);
    words += length + (words[length] == ' ');
  }
  (void)fputc('\n', out);
}

static void print_option(FILE *out, const option *option) {
  int column = 0;
  for (size_t i = 0; i < MAX_NAMES && option->names[i]; ++i)
    column += fprintf(out, "%s%s", i == 0 ? "  " : ", ", option->names[i]);
  if (option->argument) column += fprintf(out, " %s", option->argument);
  const bool leaves_room = column + 2 <= HELP_COLUMN;
  print_wrapped(out, option->help, leaves_room ? column : LINE_WIDTH);
}

void print_help(FILE *out) {
  (void)fputs("Usage: shaclrun [OPTIONS] -s SHAPES DATA...\n"
              "\n"
              "Runs the rules of a SHACL shapes graph to a fixpoint, then validates the data\n"
              "together with what they inferred. Several data files are merged; - is standard\n"
              "input.\n",
              out);
  for (const option *option = options; option->help; ++option) {
    if (option->kind == OPTION_HEADING) {
      (void)fprintf(out, "\n%s:\n", option->help);
    } else {
      print_option(out, option);
    }
  }
  (void)fputs("\nBundled shapes:\n", out);
  for (size_t i = 0; shacl_builtin_name(i); ++i) (void)fprintf(out, "  builtin:%s\n", shacl_builtin_name(i));
  (void)fputs("\n"
              "Exit status:\n"
              "  0  the data conforms\n"
              "  1  it does not conform; with --baseline, only new results count\n"
              "  2  bad usage, input or shapes, or the output could not be written;\n"
              "     with --require-complete, something went unchecked\n"
              "  3  a limit was reached, so there is no verdict\n",
              out);
}
