"""`--require`: conditions on the fields of a verdict."""

import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from certkit.core.errors import InputError
from proofs_check.verdict import Verdict

RULE = "require"

_FORM = re.compile(r"\s*(\w+)\s*(<=|>=|==|!=|<|>|=)\s*(.*?)\s*", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][-+]?\d{1,3})?|\d{1,99}/[1-9]\d{0,99}")
_ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_KINDS = {
    field.name: next(kind for kind in ("dict", "float", "int", "bool", "str") if kind in str(field.type))
    + " list" * ("[" in str(field.type))
    for field in fields(Verdict)
}


@dataclass(frozen=True)
class Requirement:
    text: str
    field: str
    relation: str
    wanted: tuple[Any, ...]

    def is_met(self, value: Any) -> bool:
        """A number counts as it is printed. For a bound, that is at or beyond the proved value."""
        if value is None:
            return False
        found = _flat(value)
        if self.relation not in _ORDERS:
            if _KINDS[self.field] == "str list":
                return (set(found) == set(self.wanted)) != (self.relation == "!=")
            wanted = [float(one) for one in self.wanted] if "float" in _KINDS[self.field] else list(self.wanted)
            return (found == wanted) != (self.relation == "!=")
        if _KINDS[self.field] == "str list":
            return _ORDERS[self.relation](set(found), set(self.wanted))
        return all(_ORDERS[self.relation](Fraction(repr(one)), self.wanted[0]) for one in found)


def parse_requirements(texts: str | Iterable[str] | None) -> list[Requirement]:
    if not isinstance(texts, Iterable | None):
        raise InputError(f"`require` takes a condition such as 'error<=0.1', or a list of them, not {texts!r}.")
    return [_parse(text) for text in ([texts] if isinstance(texts, str) else texts or ())]


def held_to(verdict: Verdict, requirements: Iterable[Requirement]) -> Verdict:
    """The verdict, rejected if it is verified but misses a requirement. Its proved figures stay."""
    missed = [
        f"{one.text} is not met, as {one.field} is {'null' if value is None else repr(value)[:300]}"
        for one in requirements
        if not one.is_met(value := getattr(verdict, one.field))
    ]
    if not verdict or not missed:
        return verdict
    return replace(verdict, verdict="rejected", rule=RULE, reason=f"the proof is valid, but {'; and '.join(missed)}")


def _parse(text: str) -> Requirement:
    if not isinstance(text, str) or not (match := _FORM.fullmatch(text)):
        raise InputError(f"--require takes a condition such as 'error<=0.1' or task=thin, in quotes, not {text!r}.")
    field, relation, value = match.groups()
    if field not in _KINDS:
        near = "".join(f" Did you mean {name}?" for name in get_close_matches(field, _KINDS, 1))
        raise InputError(f"--require {text}: a verdict has no field {field}; --json shows them all.{near}")
    kind, _, is_list = _KINDS[field].partition(" ")
    items = [item.strip() for item in value.split(",")] if is_list else [value]
    items = [] if is_list and value in ("", "none", "[]") else items
    if kind == "dict":
        raise InputError(f"--require {text}: for a table's columns, use mean_gap and distance.")
    if kind in ("int", "float"):
        if not all(map(_NUMBER.fullmatch, items)) or (relation in _ORDERS and len(items) != 1):
            raise InputError(f"--require {text}: {field} is compared with a number, such as 0.1 or 1/3.")
        return Requirement(text, field, relation, tuple(min(max(Fraction(one), -(10**300)), 10**300) for one in items))
    if relation in _ORDERS and not is_list:
        raise InputError(f"--require {text}: {field} is compared by = or !=.")
    if kind == "bool" and value.lower() not in ("true", "false"):
        raise InputError(f"--require {text}: {field} is true or false.")
    return Requirement(text, field, relation, (value.lower() == "true",) if kind == "bool" else tuple(items))


def _flat(value: Any) -> list[Any]:
    return [item for inner in value for item in _flat(inner)] if isinstance(value, tuple | list) else [value]
