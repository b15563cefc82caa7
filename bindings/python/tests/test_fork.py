"""Worker pools fork while other threads are in the library."""

import multiprocessing
import threading

import pytest

from libshacl import Context, Graph

WARNS = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="urn:a">
<rdf:unknown rdf:parseType="Literal">x</rdf:unknown></rdf:Description></rdf:RDF>"""


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_refuses_a_graph_that_was_being_loaded_and_uses_the_others():
    entered, forked = threading.Event(), threading.Event()
    finished = Graph(text="<urn:a> <urn:p> 1 .")
    loading = Graph(context=Context(on_warning=lambda _: (entered.set(), forked.wait())))

    def in_child():
        with pytest.raises(RuntimeError, match="forked"):
            len(loading)
        finished.load(text=WARNS, context=Context(on_warning=lambda _: None))
        assert len(finished) == 2

    thread = threading.Thread(target=lambda: loading.load(text=WARNS), daemon=True)
    thread.start()
    assert entered.wait(60)
    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    forked.set()
    child.join(60)
    thread.join()
    assert (child.exitcode, len(loading)) == (0, 1)
