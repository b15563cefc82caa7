"""Answers to queries in SPARQL's formats. Each is read as a boolean, or as (variables, rows), where a row
maps its bound variables to terms as support.rdf spells them."""

import json
from xml.etree import ElementTree

from support.rdf import spell_json_term

RESULTS = "{http://www.w3.org/2005/sparql-results#}"
LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
DIRECTION = "{http://www.w3.org/2005/11/its}dir"


def rows_of_json(text):
    answer = json.loads(text)
    if "boolean" in answer:
        return answer["boolean"]
    return answer["head"]["vars"], [
        {name: spell_json_term(term) for name, term in row.items()} for row in answer["results"]["bindings"]
    ]


def json_of_xml_term(element):
    parts = {part.tag.removeprefix(RESULTS): json_of_xml_term(part[0]) for part in element}
    return {
        "type": element.tag.removeprefix(RESULTS),
        "value": parts or element.text or "",
        "xml:lang": element.get(LANGUAGE),
        "its:dir": element.get(DIRECTION),
        "datatype": element.get("datatype"),
    }


def spell_xml_term(element):
    return spell_json_term(json_of_xml_term(element))


def rows_of_xml(text):
    answer = ElementTree.fromstring(text)
    if (boolean := answer.findtext(f"{RESULTS}boolean")) is not None:
        return boolean.strip() == "true"
    return [variable.get("name") for variable in answer.iter(f"{RESULTS}variable")], [
        {binding.get("name"): spell_xml_term(binding[0]) for binding in result}
        for result in answer.iter(f"{RESULTS}result")
    ]
