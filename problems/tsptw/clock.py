"""Clock times as people write them."""

import re
import unicodedata

_CLOCK = re.compile(
    r"(?P<hours>\d{1,3})(?:(?P<mark>[:h.])(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d{1,6})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?)?"
)
_NAMED = {"noon": 720.0, "midday": 720.0}


def clock_minutes(text: str) -> float | None:
    """Minutes since midnight for 9:30, 9h30, 14:15:30, 2:15 PM, 2pm or 25:00; None for anything else."""
    text = unicodedata.normalize("NFKC", text[:40]).strip().lower()
    parts = _CLOCK.fullmatch(text)
    if not parts:
        return _NAMED.get(text)
    hours, minutes, seconds = (float(parts[name] or 0) for name in ("hours", "minutes", "seconds"))
    if minutes >= 60 or seconds >= 60:
        return None
    if parts["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (parts["half"] == "p")
    elif parts["mark"] in (None, "."):
        return None
    return 60 * hours + minutes + seconds / 60
