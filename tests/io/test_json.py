"""Our JSON parser against Python's. A JSON literal carries any value through it unchanged."""

import json
import os
import random
import unittest

from support.convert import BAD_RDF, Document, convert
from support.rdf import unescape

RUNS = 5000 if os.environ.get("SHACL_THOROUGH") else 400
BLOCK = 96 << 10
HEAD, TAIL = '{"x:p": {"@type": "@json", "@value": ', "}}"
CHARACTERS = 'ab /"\\\n\t\0\x7f\xe9\u20ac\ufb33\U0001f600'
NUMBERS = ["0", "-0", "1.0", "-12", "1e2", "1E-7", "0.000001", "1e21", "123456789012345680000", "5e-324"]


def random_value(chance, depth=0):
    def space():
        return "".join(chance.choices(" \t\r\n", k=chance.choice((0, 0, 1, 3))))

    def string():
        text = "".join(chance.choices(CHARACTERS, k=chance.choice((0, 1, 1, 2, 20))))
        return json.dumps(text, ensure_ascii=chance.random() < 0.5)

    kind = chance.randrange(6 if depth < 4 else 4)
    if kind < 4:
        number = repr(chance.uniform(-1, 1) * 10 ** chance.randint(-25, 25))
        return (string(), chance.choice(NUMBERS), number, chance.choice(("true", "false", "null")))[kind]
    count = chance.choice((0, 1, 2, 4, 60 if depth == 3 else 3))
    keys = [f"{space()}{string()}{space()}:" if kind == 5 else "" for _ in range(count)]
    inside = ",".join(f"{key}{space()}{random_value(chance, depth + 1)}{space()}" for key in keys) or space()
    return f"[{inside}]" if kind == 4 else f"{{{inside}}}"


def damaged(chance, text):
    at = chance.randrange(len(text))
    return text[:at] + chance.choice(["", *'"\\,:[]{}0.e-+u\n']) + text[at + chance.randrange(2) :]


def read_by_python(text):
    """The value in a list, or None. Numbers are doubles, and neither infinities nor halves of pairs count."""
    try:
        value = json.loads(text, parse_int=float)
        json.dumps(json.loads(text, parse_int=float, object_pairs_hook=list), ensure_ascii=False).encode()
        json.dumps(value, allow_nan=False)
    except ValueError:
        return None
    return [value]


def read_by_us(texts, padding=lambda _: 0):
    documents = [
        Document((" " * padding(n) + HEAD + text + TAIL).encode(), "json-ld") for n, text in enumerate(texts)
    ]
    for read in convert(documents):
        assert read.status in (0, BAD_RDF), read.message
        yield None if read.status else unescape(read.triples[0][2].rsplit("^^", 1)[0][1:-1])


class Twin(unittest.TestCase):
    def check(self, texts, **options):
        for text, ours in zip(texts, read_by_us(texts, **options)):
            self.assertEqual(ours and read_by_python(ours), read_by_python(text), text)

    def test_values_are_read_as_python_reads_them(self):
        chance = random.Random(1)
        self.check([random_value(chance) for _ in range(RUNS)])

    def test_damaged_text_is_refused_where_python_refuses_it(self):
        chance = random.Random(2)
        texts = [damaged(chance, random_value(chance)) for _ in range(RUNS)]
        self.assertGreater(sum(read_by_python(text) is None for text in texts), RUNS // 4)
        self.check(texts)

    def test_a_token_may_straddle_two_blocks_at_any_byte(self):
        text = '{"\xe9\\n":\r\n["\\ud83d\\ude00\U0001f600\\\\", -1.5e+3, true, null]}'
        self.check([text] * 60, padding=lambda n: BLOCK + 512 - len(HEAD) - n)

    def test_literals_are_canonical(self):
        text = (
            '{"\ufb33": [1e21, 1e20, 1e-7, 0.0000010, -0, 4.50], "\U0001f600": "\\u001f\\/\\u00e9", "": {}}'
        )
        expected = (
            '{"":{},"\U0001f600":"\\u001f/\xe9","\ufb33":[1e+21,100000000000000000000,1e-7,0.000001,0,4.5]}'
        )
        self.assertEqual(list(read_by_us([text])), [expected])
