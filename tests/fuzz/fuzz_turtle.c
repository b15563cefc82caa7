/* A document of the Turtle family. Its length chooses the syntax that is named. */
#include "fuzz.h"

const char fuzz_words[] =
    "@prefix PREFIX @base BASE @version VERSION GRAPH : :a a:b <x:a> <../a#b> <> _:b [] [ ] ( ) { } "
    "<< >> <<( )>> {| |} ~ , ; . a true 1 -.5 1e0 '' \"\" ''' \"\"\" @en @ar--rtl ^^ \\u00E9 "
    "\\U0001F600 \\n \\. %41 \xC3\xA9 \xEF\xBB\xBF # \r \r\n ";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  static const char *const formats[] = {NULL, NULL, NULL, "trig", "turtle", "nquads", "ntriples"};
  load_and_rewrite((span){(const char *)bytes, length}, formats[length % COUNT_OF(formats)]);
  return 0;
}
