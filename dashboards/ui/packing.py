"""Figures on their way to the browser, where `unpack` in assets/js/dom.js reads them."""

import json
from base64 import b64encode
from typing import Any

import numpy as np


def pack(content: Any) -> str:
    """As JSON that is safe inside a script element. Equal arrays are sent once, as bytes.

    Text rather than a dict, because Panel searches every element of a nested list for models.
    """
    places: dict[tuple[str, bytes], int] = {}

    def stored(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        kind = "u1" if value.dtype == np.uint8 else "<f4"
        with np.errstate(over="ignore"):
            key = kind, value.astype(kind).tobytes()
        return {"$array": places.setdefault(key, len(places))}

    body = json.dumps(content, default=stored, separators=(",", ":"), allow_nan=False)
    arrays = json.dumps([[kind, b64encode(data).decode()] for kind, data in places])
    return f'{{"arrays":{arrays},"body":{body}}}'.replace("<", "\\u003c")


def shades(weights: Any, full: Any = None) -> Any:
    """From 0 to 255, which stands for `full` or more. By default, for the largest in each row."""
    full = weights.max(axis=-1, keepdims=True) if full is None else full
    return (255 * np.minimum(weights / np.maximum(full, 1e-300), 1)).astype(np.uint8)
