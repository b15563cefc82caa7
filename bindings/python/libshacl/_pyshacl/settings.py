"""pySHACL's keywords."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..errors import ArgumentError, UnsupportedError

BUNDLES = {
    "none": (),
    "rdfs": ("builtin:rdfs",),
    "owlrl": ("builtin:owl-rl",),
    "both": ("builtin:rdfs", "builtin:owl-rl"),
}
_ALIASES = {"metashacl": "meta_shacl", "abort_on_error": "abort_on_first", "use_js": "js"}
_REFUSED = {
    "check_dash_result": "DASH test cases are not run",
    "check_sht_result": "test manifests are not run",
}


@dataclass
class Settings:
    shacl_graph: Any = None
    ont_graph: Any = None
    data_graph_format: str | None = None
    shacl_graph_format: str | None = None
    ont_graph_format: str | None = None
    do_owl_imports: bool = False
    meta_shacl: bool = False
    inference: str = "none"
    advanced: bool | None = None
    iterate_rules: bool | None = None
    js: bool = False
    sparql_mode: bool = False
    inplace: bool = False
    focus_nodes: Any = None
    use_shapes: Any = None
    abort_on_first: bool = False
    allow_infos: bool = False
    allow_warnings: bool = False
    serialize_report_graph: bool | str = False
    serialize_expanded_graph: bool | str = False
    serialize_expanded_graph_format: str | None = None
    debug: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Settings:
        for name, reason in _REFUSED.items():
            if keywords.get(name):
                raise UnsupportedError(f"{name} cannot be honoured: {reason}")
        given = {name: value for name, value in keywords.items() if name in _NAMES and value is not None}
        given.update((name, True) for alias, name in _ALIASES.items() if keywords.get(alias))
        settings = cls(**given)
        settings.inference = settings.inference or "none"
        if settings.inference not in BUNDLES:
            raise ArgumentError(f"inference must be one of {', '.join(BUNDLES)}, not {settings.inference!r}")
        if settings.sparql_mode and (settings.inference != "none" or settings.ont_graph is not None):
            raise ArgumentError(
                "sparql_mode only reads the data, so it takes neither inference nor ont_graph"
            )
        return settings


_NAMES = {field.name for field in fields(Settings)}
