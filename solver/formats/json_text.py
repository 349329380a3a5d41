"""JSON text to Python values, within the limits."""

import json
import re
from typing import Any

import numpy as np

from solver.errors import Fault, InvalidInput
from solver.model import limits
from solver.model.parse import show

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


def read_json(data: bytes) -> Any:
    """Parse UTF-8 or UTF-16 JSON, with or without a byte-order mark."""
    if len(data) > limits.REQUEST_BYTES:
        raise _invalid(f"The JSON is over the limit of {limits.REQUEST_BYTES >> 20} MB. Send less.")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise _invalid(f"Byte {error.start} of the JSON is not UTF-8 or UTF-16. Save it as UTF-8.") from None
    if _depth(text) > limits.JSON_DEPTH:
        raise _invalid(f"The JSON is nested deeper than the limit of {limits.JSON_DEPTH} levels. Flatten it.")
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _invalid(
            f"This is not valid JSON ({where}: {error.msg}). {_remedy(text, error.pos)}."
        ) from None
    except ValueError:
        raise _invalid("The JSON holds a number with thousands of digits. Shorten it.") from None


def _remedy(text: str, at: int) -> str:
    if text.startswith(("//", "/*", "#"), at):
        return "Remove the comment, or put it in a meta field"
    if text.startswith("```", at):
        return "Remove the Markdown fence"
    if text.startswith("'", at):
        return "Use double quotes"
    if re.search(r",\s*[]}]$", text[max(at - 200, 0) : at + 1]) or re.match(r",\s*[]}]", text[at : at + 200]):
        return "Remove the comma after the last item"
    return "Correct it there"


def _invalid(detail: str) -> InvalidInput:
    return InvalidInput([Fault("", detail)])


def _depth(text: str) -> int:
    codes = np.frombuffer(_STRING.sub("", text).encode(), dtype=np.uint8) | 0x20  # folds [] onto {}
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    return int(np.where(brackets == ord("{"), 1, -1).cumsum(dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                owner = f"The record {show(record['id'])}" if "id" in record else "An object"
                raise _invalid(f"{owner} has the field {show(key)} twice. Keep one.")
            seen.add(key)
    return record
