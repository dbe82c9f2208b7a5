"""The time that a run on a large map sets aside for its last merge, and to write and draw its answer."""

from skerry.islands.contracts.plan import Request
from skerry.islands.support.speed import sustained_speed
from skerry.problems.common.geometry import Surface

# In seconds, on the core that `sustained_speed` compares with.
_GEOJSON_PER_CUSTOMER = 2e-5
_DRAWING_PER_CUSTOMER = 3e-5
_LONGEST_DRAWING = 1.2
"""Beyond that, a picture grows only as the tables do."""
_NEGLIGIBLE = 0.1
_ALLOWED_OVERRUN = 1.0


def closing_seconds(request: Request, surface: Surface, customers: int, per_customer: float) -> float:
    """`per_customer` is the problem's own work, in seconds on the reference core."""
    seconds = per_customer * customers
    if surface.geographic:
        seconds += _GEOJSON_PER_CUSTOMER * customers
    drawing = min(_DRAWING_PER_CUSTOMER * customers, _LONGEST_DRAWING)
    if request.seconds is None or drawing < _NEGLIGIBLE:
        return seconds
    speed = sustained_speed()
    return seconds / speed + max(drawing / speed - _ALLOWED_OVERRUN, 0.0)
