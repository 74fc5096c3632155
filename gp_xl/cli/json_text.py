"""Indented JSON. Python's own is the same text, but indenting turns off its fast encoder."""

from __future__ import annotations

import json
from functools import cache

_CONTAINERS, _PLAIN = (dict, list, tuple), {str, float, int, bool, type(None)}


@cache
def _encoder(indent: str) -> json.JSONEncoder:
    return json.JSONEncoder(allow_nan=False, separators=(f",{indent}", ": "))


def indented(value: object, indent: str = "\n") -> str:
    """The keys of its dictionaries must be text."""
    inner = indent + " "
    encode = _encoder(inner).encode
    if not isinstance(value, _CONTAINERS) or not value:
        return encode(value)
    if _PLAIN.issuperset(map(type, value.values() if isinstance(value, dict) else value)):
        text = encode(value)
        return f"{text[0]}{inner}{text[1:-1]}{indent}{text[-1]}"
    if isinstance(value, dict):
        members = [f"{inner}{encode(name)}: {indented(each, inner)}" for name, each in value.items()]
        return f"{{{','.join(members)}{indent}}}"
    return f"[{','.join(inner + indented(each, inner) for each in value)}{indent}]"
