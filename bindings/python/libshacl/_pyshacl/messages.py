"""pySHACL's default messages, in which programs look for words."""

from __future__ import annotations

from ..terms import IRI, Term
from .spelling import Speller
from .vocabulary import Properties, sh

# By component: the message for one value of its parameter and, where that differs, for several.
_TEMPLATES = {
    "Class": ("Value does not have class {one}", "Value class is not in classes ({all})"),
    "Datatype": ("Value is not Literal with datatype {one}",),
    "NodeKind": ("Value is not of Node Kind {one}",),
    "MinCount": ("Less than {text} values on {focus}->{path}",),
    "MaxCount": ("More than {text} values on {focus}->{path}",),
    "MinExclusive": ("Value is not > {one}", "Value is not > in ({all})"),
    "MinInclusive": ("Value is not >= {one}", "Value is not >= in ({all})"),
    "MaxExclusive": ("Value is not < {one}", "Value is not < in ({all})"),
    "MaxInclusive": ("Value is not <= {one}", "Value is not <= in ({all})"),
    "MinLength": ("String length not >= {one}",),
    "MaxLength": ("String length not <= {one}",),
    "Pattern": ("Value does not match pattern '{text}'", "Value does not match every pattern in ({texts})"),
    "LanguageIn": ("String language is not in {one}",),
    "UniqueLang": ("More than one String shares the same Language",),
    "Equals": ("Value of {focus}->{all} != {value}",),
    "Disjoint": ("Value of {focus}->{all} == {value}",),
    "LessThan": ("Value of {focus}->{all} <= {value}",),
    "LessThanOrEquals": ("Value of {focus}->{all} < {value}",),
    "HasValue": ("Node {focus}->{path} does not contain a value in the set: {listed}",),
    "In": ("Value {value} not in list {members}",),
    "Closed": ("Node {focus} is closed. It cannot have value: {value}",),
    "Not": (
        "Node {value} must not conform to shape {one}",
        "Node {value} must not conform to any shapes in {shapes}",
    ),
    "And": ("Node {value} must conform to all shapes in {lists}",),
    "Or": ("Node {value} must conform to one or more shapes in {lists}",),
    "Xone": ("Node {value} must conform to exactly one shape in {lists}",),
    "Node": (
        "Value does not conform to Shape {one}. See details for more information.",
        "Value must conform to every Shape in ({quoted}). See details for more information.",
    ),
    "QualifiedMinCount": ("Focus node does not conform to shape{counts}: {qualified}",),
    "QualifiedMaxCount": ("Focus node does not conform to shape{counts}: {qualified}",),
    "Expression": ("Expression evaluation generated constraint did not return true.",),
}
COMPONENT_MESSAGE = "Parameterised SHACL Query generated constraint validation reports."
_NODE_LACKS_VALUE = "Node {focus} value is not a in the set of values: {listed}"


def component_name(component: Term) -> str:
    return component.value.removeprefix(sh.iri).removesuffix("ConstraintComponent")


def has_template(component: Term) -> bool:
    return component_name(component) in _TEMPLATES


def _parameter_fields(shape: Properties, values: list[Term], spell: Speller) -> dict[str, object]:
    spelled = [spell(each) for each in values]
    members = [[spell(member) for member in spell.items(each)] for each in values]
    lists = [" , ".join(each) for each in members]
    bounds = (("MinCount", sh.qualifiedMinCount), ("MaxCount", sh.qualifiedMaxCount))
    return {
        "one": spelled[0],
        "all": ", ".join(spelled),
        "listed": spelled,
        "quoted": ", ".join(f"'{each}'" for each in spelled),
        "shapes": " , ".join(spelled),
        "text": values[0].value,
        "texts": ", ".join(f"'{each.value}'" for each in values),
        "members": members[0],
        "lists": lists[0] if len(lists) == 1 else " and ".join(f"({each})" for each in lists),
        "counts": "".join(f" {word} {shape[bound][0].value}" for word, bound in bounds if bound in shape),
        "qualified": ", ".join(map(spell, shape.get(sh.qualifiedValueShape, ()))),
    }


def default_message(component: Term, shape: Term, spell: Speller) -> tuple[str, dict[str, object]] | None:
    """A template, and its fields other than focus, path and value. `spell` is of the shape's graph."""
    name, properties = component_name(component), spell.properties(shape)
    values = properties.get(IRI(sh.iri + name[0].lower() + name[1:]))
    if not values or name not in _TEMPLATES:
        return None
    template = _TEMPLATES[name][0 if len(values) == 1 else -1]
    if name == "HasValue" and sh.path not in properties:
        template = _NODE_LACKS_VALUE
    return template, _parameter_fields(properties, values, spell)
