"""What the tests in Python share. They need only the standard library.

SHACLRUN names the command under test, and SHACL_SHARED the folder of public test suites.
"""

from .command import ENGINES, PREFIXES, ROOT, SHACLRUN, SHARED, CommandTest, add_test, needs_shared, shaclrun
from .rdf import Graph, isomorphic, parse_ntriples, read_rdf, spell_json_term

__all__ = [
    "ENGINES",
    "PREFIXES",
    "ROOT",
    "SHACLRUN",
    "SHARED",
    "CommandTest",
    "Graph",
    "add_test",
    "isomorphic",
    "needs_shared",
    "parse_ntriples",
    "read_rdf",
    "shaclrun",
    "spell_json_term",
]
