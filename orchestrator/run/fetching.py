"""The terms on which a run's problem may ask a server."""

import math
from pathlib import Path

from skerry.islands.contracts.fetching import Fetching
from skerry.orchestrator.output.folder import fetched_files
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.run_settings import Settings

# A command ends within 5% and 3 s of its time limit, and its other outputs need some of that.
_CLOSING_SHARE = 0.05
_CLOSING_SECONDS = 1.0
_LEAST_PATIENCE_SECONDS = 10.0


def fetching_for(
    settings: Settings, resumed: Path | None, display: Display, interruption: Interruption
) -> Fetching:
    limit = settings.stop.seconds or math.inf
    return Fetching(
        may_ask=settings.may_ask_server,
        stored=fetched_files(resumed) if resumed else {},
        patience_seconds=min(Fetching.patience_seconds, max(limit, _LEAST_PATIENCE_SECONDS)),
        closing_seconds=min(Fetching.closing_seconds, _CLOSING_SECONDS + _CLOSING_SHARE * limit),
        say=display.say_once,
        is_interrupted=lambda: interruption.signal is not None,
    )
