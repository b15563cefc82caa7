"""The hooks, called as pre-commit calls them: the entry, the user's args, and then any files that match."""

import re
import shlex

from support import ROOT
from support.people import PeopleTest


def read_hooks():
    """The file uses no more of YAML than a list of flat mappings."""
    items = (ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8").split("\n- ")[1:]
    hooks = [dict(re.findall(r"^ *(\w+): '?(.*?)'?$", item, re.MULTILINE)) for item in items]
    return {hook["id"]: hook for hook in hooks}


class Hooks(PeopleTest):
    def run_hook(self, status, name, args, changed):
        hook = read_hooks()[name]
        command, *options = shlex.split(hook["entry"])
        self.assertEqual(command, "shaclrun")
        files = [path for path in changed if re.search(hook.get("files", ""), path)]
        return self.expect(status, *options, *args, *([] if hook.get("pass_filenames") == "false" else files))

    def test_changed_files_are_validated_apart_and_others_are_ignored(self):
        name = self.write("name.TTL", '<http://example.org/x> <http://example.org/name> "X" .')
        person = self.write("person.ttl", "ex:x a ex:Person .")
        self.run_hook(
            0, "shaclrun", ["-s", "shapes.ttl"], ["good.ttl", "pom.xml", "package.json", "a.ttl.md"]
        )
        said = self.run_hook(1, "shaclrun", ["-s", "shapes.ttl"], [name, person]).stdout
        self.assertIn("in 1 of 2 inputs", said)

    def test_all_data_is_validated_as_one_whatever_has_changed(self):
        self.write("all/person.ttl", "ex:x a ex:Person .")
        self.run_hook(1, "shaclrun-all", ["-s", "shapes.ttl", "all"], ["shapes.ttl"])
        self.write("all/name.ttl", 'ex:x ex:name "X" .')
        self.run_hook(0, "shaclrun-all", ["-s", "shapes.ttl", "all"], ["data.ttl"])
