/* A document in the SHACL compact syntax. */
#include "fuzz.h"

const char fuzz_words[] =
    "BASE PREFIX IMPORTS shape shapeClass -> { } [ ] ( ) .. . * + ? ^ / | ! = @ @sh:a sh:a <a> "
    "xsd:string IRI Literal class= in= message= targetNode= uniqueLang= [0..1] true 1 1.5 'a' "
    "'''a''' @en ^^ # ";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  load_and_rewrite((span){(const char *)bytes, length}, "shaclc");
  return 0;
}
