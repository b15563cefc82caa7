"""For programs that wrap their data for pySHACL's Validator. Ours takes it as it is."""

from typing import TypeVar

_Graph = TypeVar("_Graph")


class DataGraph:
    @staticmethod
    def from_rdflib(graph: _Graph) -> _Graph:
        return graph

    from_rdflib_graph = from_rdflib_dataset = from_oxigraph_store = from_rdflib
