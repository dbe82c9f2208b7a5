"""Work that may outlast its slice of time."""

import math
from dataclasses import replace

from skerry.islands.contracts.island import Epoch


def to_the_end_of_its_phase(epoch: Epoch) -> Epoch:
    """For a step that is worth nothing unless it is finished, however slow the machine is."""
    return lasting(epoch, math.inf)


def lasting(epoch: Epoch, seconds: float) -> Epoch:
    """Lengthens a slice that is shorter, but not beyond its phase."""
    before = epoch.share_before
    after = epoch.share_after
    length = epoch.deadline - epoch.started
    if before is None or after is None or after <= before or not 0 < length < seconds:
        return epoch
    phase_seconds = length / (after - before)
    share = min(seconds / phase_seconds, 1 - before)
    return replace(epoch, deadline=epoch.started + share * phase_seconds, share_after=before + share)
