"""Times and amounts as a driver reads them."""

from typing import NamedTuple

from skerry.problems.routing.clock import LARGEST_TIME, show_time

_SYMBOLS = {"milliseconds": "ms", "seconds": "s", "minutes": "min", "hours": "h", "days": "d"}
_WHOLE = ("ms", "s", "min")


def shown_amount(amount: float) -> str:
    if 0 < abs(amount) < 1:
        return f"{amount:.3g}"
    return f"{amount:,.2f}".rstrip("0").rstrip(".")


class TimeStyle(NamedTuple):
    clock: bool
    unit: str | None
    """Its name, if the input gives one. Without it, 12.35 minutes would pass for a time of day."""

    @property
    def _symbol(self) -> str:
        return "min" if self.clock else _SYMBOLS.get(self.unit or "", "")

    def _rounded(self, time: float) -> float:
        """Nobody drives to the second."""
        return round(time, 0 if self._symbol in _WHOLE else 2)

    def _number(self, time: float) -> str:
        return show_time(self._rounded(time), self.clock)

    def moment(self, time: float) -> str:
        if self.clock:
            return self._number(time)
        return f"{self._number(time)} {self._symbol}".strip()

    def duration(self, time: float) -> str:
        if self._symbol != "min":
            return f"{shown_amount(time)} {self._symbol}".strip()
        if time and not round(time):
            return "under 1 min"
        hours, minutes = divmod(round(time), 60)
        return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"

    def wait(self, time: float) -> str:
        """Empty if nobody would notice it."""
        return self.duration(time) if self._rounded(time) else ""

    def window(self, opens: float, closes: float) -> str:
        if closes >= LARGEST_TIME:
            return f"from {self.moment(opens)}" if opens else ""
        if not opens:
            return f"by {self.moment(closes)}"
        return f"{self._number(opens)}–{self.moment(closes)}"

    def figures(self, arrival: float, wait: float, departure: float | None, window: str) -> dict[str, str]:
        """By their headers. A route's end has no departure."""
        return {
            "arrive": self.moment(arrival),
            "wait": self.wait(wait),
            "leave": "" if departure is None else self.moment(departure),
            "window": window,
        }
