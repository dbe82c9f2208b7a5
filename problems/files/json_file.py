"""JSON within limits."""

import json
from pathlib import Path
from typing import Any

from skerry.islands.errors import InputError
from skerry.problems.files.text import read_text

# Parsed JSON takes up to 30 times the room of its text.
MOST_JSON_BYTES = 32 * 2**20


def read_json(path: Path) -> Any:
    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a finite number")

    text = read_text(path, MOST_JSON_BYTES)
    try:
        return json.loads(text, parse_constant=refuse)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is not valid JSON: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested more deeply than any instance needs") from None
