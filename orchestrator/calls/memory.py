"""Which points a run has asked about, so that its islands need not ask again."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from skerry.islands.contracts.calls import Row


@dataclass
class Memory:
    """Checkpoints store it. The islands hold the results themselves."""

    asked: Any = field(default_factory=dict)
    """The keys of all calls, as those of a dict."""
    latest: Any = field(default_factory=list)
    """For each island, its report of the last epoch."""

    def note(self, reports: Sequence[list[Row]]) -> int:
        """Counts the rows whose point had been asked about before."""
        expected = len(self.asked) + sum(map(len, reports))
        self.asked |= {row["asked"]: 1 for report in reports for row in report}
        self.latest = list(reports)
        return expected - len(self.asked)

    def news_for(self, island: int) -> list[Row]:
        return [row for sender, report in enumerate(self.latest) if sender != island for row in report]
