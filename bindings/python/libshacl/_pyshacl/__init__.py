"""pySHACL's functions and classes, so that switching is one import."""

from .calls import RuleExpandRunner, Validator, shacl_rules, validate, validate_each

__all__ = ["RuleExpandRunner", "Validator", "shacl_rules", "validate", "validate_each"]
