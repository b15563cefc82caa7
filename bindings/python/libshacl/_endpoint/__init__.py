"""Validation of a graph behind a SPARQL endpoint.

client.py speaks the protocol, and answers.py reads what comes back. reader.py makes sure that this is all of
it, and mirror.py keeps it. graph.py walks footprints there, and run.py divides the work into batches.
"""

from .client import Address
from .run import Run, copied, started

__all__ = ["Address", "Run", "copied", "started"]
