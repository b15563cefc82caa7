"""The shared suites and corpora give the same in parts as in one piece."""

import runpy

from comparing import PartsTest

# isort: split
from sampling import THOROUGH, some
from test_published_shapes import cliff_case, folder_case, folders, w3c_case, w3c_tests

from support import SHARED, needs_shared


class PublishedParts(PartsTest):
    def compare_some(self, items, count, make, parts):
        return self.compare_all(
            ((seed, make(item)) for seed, item in some(items, count) if seed < len(items)), parts
        )

    @needs_shared("w3c/shacl")
    def test_w3c_suite(self):
        self.compare_some(w3c_tests("w3c/shacl"), 110, lambda path: w3c_case(path, "1.0"), 7)

    @needs_shared("w3c/shacl12")
    def test_w3c_suite_of_version_1_2(self):
        self.compare_some(w3c_tests("w3c/shacl12"), 30, lambda path: w3c_case(path, "1.2"), 7)

    @needs_shared("cases")
    def test_cases(self):
        self.compare_some(folders("cases"), 20, folder_case, 7)

    @needs_shared("faults")
    def test_faults(self):
        self.compare_some(folders("faults"), 12, folder_case, 7)

    @needs_shared("time/cases")
    def test_time_cases(self):
        self.compare_some(folders("time/cases"), 3, folder_case, 2)

    @needs_shared("cliffs.py")
    def test_rules_and_constraints_of_practitioners(self):
        workloads = runpy.run_path(str(SHARED / "cliffs.py"))["WORKLOADS"]
        self.compare_some(list(workloads.values()), 27, cliff_case, 7)

    @needs_shared("corpus/dcat-ap")
    def test_dcat_ap(self):
        self.compare_all([(0, folder_case(SHARED / "corpus/dcat-ap"))], None)

    @needs_shared("corpus/brick")
    def test_brick(self):
        if not THOROUGH:
            self.skipTest("it is slow (set SHACL_THOROUGH=1)")
        self.compare_all([(0, folder_case(SHARED / "corpus/brick"))], 7)
        self.compare_all([(2, folder_case(SHARED / "corpus/brick"))], 3, deals=True)
