"""What Spark and endpoints share: rules and validation on a graph that is elsewhere, a fragment at a time.

Terms are strings, spelled as libshacl writes N-Triples, with language tags in lower case. A front end finds
the focus nodes of each `Unit`, gathers their `Footprint`, and hands both to a `Work`.
"""

from .footprint import Footprint, Match, Read, Step, surroundings, walk
from .memory import Index, Inferred, temporary, with_annotations
from .results import COLUMNS, report_head, report_lines, rows
from .search import reachable
from .spelling import (
    RDF_REIFIES,
    RDF_TYPE,
    SH_SHAPE,
    SUBCLASS_OF,
    Pattern,
    Triple,
    canonical,
    lines_of,
    respelled,
    triples_of,
)
from .units import Hierarchy, Round, Target, Topic, Unit, count_topics
from .work import Data, Focus, Work

__all__ = [
    "COLUMNS",
    "RDF_REIFIES",
    "RDF_TYPE",
    "SH_SHAPE",
    "SUBCLASS_OF",
    "Data",
    "Focus",
    "Footprint",
    "Hierarchy",
    "Index",
    "Inferred",
    "Match",
    "Pattern",
    "Read",
    "Round",
    "Step",
    "Target",
    "Topic",
    "Triple",
    "Unit",
    "Work",
    "canonical",
    "count_topics",
    "lines_of",
    "reachable",
    "report_head",
    "report_lines",
    "respelled",
    "rows",
    "surroundings",
    "temporary",
    "triples_of",
    "walk",
    "with_annotations",
]
