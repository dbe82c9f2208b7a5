"""Steps that are worth nothing unless they are finished."""

from dataclasses import replace

from skerry.islands.contracts.island import Epoch


def to_the_end_of_its_phase(epoch: Epoch) -> Epoch:
    """Lets a step outlast its slice of time, so that a slow machine does the same steps as a quick one."""
    before = epoch.share_before
    after = epoch.share_after
    if before is None or after is None or after <= before:
        return epoch
    seconds = (epoch.deadline - epoch.started) * (1 - before) / (after - before)
    return replace(epoch, deadline=epoch.started + seconds, share_after=1.0)
