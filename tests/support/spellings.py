"""Spells a SPARQL query another way that means the same: shuffles patterns, filters and operands."""

import json
import os
import random
import re
import zlib

from support.command import CommandTest

RESPELLINGS = 20 if os.environ.get("SHACL_THOROUGH") else 2
TOKEN = re.compile(r'"[^"]*"|<[^<>\s]*>|[?$]\w+|\w*:\w*|\w+(?:\.\d+)?|&&|\|\||[<>!]=|\[\]|\S')
MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
ORDERED = ("OPTIONAL", "MINUS", "BIND")
KEYWORDS = (*ORDERED, "FILTER", "VALUES")
QUERY = re.compile(r'(sh:(?:select|construct|ask) """)(.*?)(""")', re.DOTALL)


class Brackets(list):
    """The tokens between a pair of brackets."""

    def __init__(self, opening):
        super().__init__()
        self.opening = opening


def nest(tokens, opening=""):
    inside = Brackets(opening)
    for token in tokens:
        if token in ("}", ")"):
            break
        inside.append(nest(tokens, token) if token in ("{", "(") else token)
    return inside


def is_group(item):
    return isinstance(item, Brackets) and item.opening == "{"


def split(items, separator):
    pieces = [[]]
    for item in items:
        if item == separator:
            pieces.append([])
        else:
            pieces[-1].append(item)
    return pieces


class Speller:
    def __init__(self, rng):
        self.rng = rng

    def shuffled(self, items):
        return self.rng.sample(items, len(items))

    def words(self, items):
        return " ".join(
            item if isinstance(item, str) else self.group(item) if is_group(item) else f"({self.test(item)})"
            for item in items
        )

    def test(self, items):
        if "AS" in items or "," in items:
            return self.words(items)
        for connective in ("||", "&&"):
            if connective in items:
                return f" {connective} ".join(self.shuffled([self.test(x) for x in split(items, connective)]))
        for operator, mirrored in MIRRORED.items():
            if operator in items and self.rng.random() < 0.5:
                left, right = split(items, operator)
                return f"{self.words(right)} {mirrored} {self.words(left)}"
        return self.words(items)

    def triples(self, items):
        subject, *rest = items
        for pair in split(rest, ";"):
            (*path, first), *others = split(pair, ",")
            for value in ([first], *others):
                yield f"{subject} {self.words(path)} {self.words(value)} ."

    def parts(self, items):
        """Gives the first word and the text of each."""
        while items:
            first, end = items[0], 1
            if first in KEYWORDS:
                while not (is_group(items[end]) or (first != "VALUES" and isinstance(items[end], Brackets))):
                    end += 1
                end += 1
            elif is_group(first):
                while items[end : end + 1] == ["UNION"]:
                    end += 2
            elif first != ".":
                while end < len(items) and items[end] not in (".", *KEYWORDS) and not is_group(items[end]):
                    end += 1
                yield from (("", triple) for triple in self.triples(items[:end]))
            if first == "VALUES":
                yield "", f"{self.words(items[: end - 1])} {{ {self.words(items[end - 1])} }}"
            elif first in KEYWORDS or is_group(first):
                yield ("" if is_group(first) else first), self.words(items[:end])
            items = items[end:]

    def group(self, items):
        if items[:1] == ["SELECT"]:
            return f"{{ {self.words(items)} }}"
        written, joined, filters = [], [], []
        for keyword, text in self.parts(items):
            if keyword in ORDERED:
                written += [*self.shuffled(joined), text]
                joined = []
            else:
                (filters if keyword else joined).append(text)
        written += self.shuffled(joined)
        for text in filters:
            written.insert(self.rng.randint(0, len(written)), text)
        return f"{{ {' '.join(written)} }}"


def respell_query(query, rng):
    return Speller(rng).words(nest(iter(TOKEN.findall(query))))


def respell_shapes(shapes, rng):
    """Respells each query that stands in three double quotes."""
    return QUERY.sub(lambda found: f"{found[1]}{respell_query(found[2], rng)} {found[3]}", shapes)


class SpellingTest(CommandTest):
    def measure(self, shapes, data, *options):
        """Returns the sorted results, and the steps of the queries."""
        inputs = ("-s", self.write("shapes.ttl", shapes), data)
        report = self.report("--threads", "1", "--stats-json", "stats.json", *options, *inputs)
        results = sorted(str((result["focusNode"], result.get("value"))) for result in report["results"])
        return results, json.loads(self.read("stats.json"))["querySteps"]

    def assert_spellings_agree(self, shapes, data, count, *options):
        """Returns the most steps that a spelling took."""
        rng = random.Random(zlib.crc32(shapes.encode()))
        expected, work = self.measure(shapes, data, *options)
        self.assertEqual(len(expected), count)
        steps = {shapes: work}
        for _ in range(RESPELLINGS):
            spelling = respell_shapes(shapes, rng)
            results, steps[spelling] = self.measure(spelling, data, *options)
            self.assertEqual(results, expected, spelling)
        least, most = min(steps, key=steps.get), max(steps, key=steps.get)
        self.assertGreater(steps[least], 0)
        self.assertLessEqual(steps[most], 3 * steps[least], f"{most}\nagainst\n{least}")
        return steps[most]
