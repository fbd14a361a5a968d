"""JSON as Parlor reads it."""

import json
from typing import Any


def _to_plain(value: Any) -> Any:
    # NumPy's and PyTorch's numbers and arrays are common in actions.
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent as JSON")


encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False, default=_to_plain).encode
