"""The errors that are shown without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A bad file or setting. The message names the file, line or key, and the remedy."""


class RunError(RuntimeError):
    """A run could not go on, and the message tells the whole story."""


def require(holds: object, message: str) -> None:
    if not holds:
        raise InputError(message)


def require_choice(key: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a value outside `choices`, suggesting the nearest one."""
    allowed = list(choices)
    if value not in allowed:
        nearest = difflib.get_close_matches(str(value), allowed, n=1)
        hint = f" Did you mean {nearest[0]}?" if nearest else ""
        raise InputError(f"{key}={value} is not one of {', '.join(allowed)}.{hint}")
