"""The time that a run on a large map sets aside for its last merge, and to write and draw its answer."""

from skerry.islands.contracts.plan import Request
from skerry.problems.common.closing import expected_closing
from skerry.problems.common.geometry import Surface

# In seconds, on the core that `sustained_speed` compares with.
_JSON_PER_CUSTOMER = 5e-7
_GEOJSON_PER_CUSTOMER = 2e-5
_DOT_PER_CUSTOMER = 2.5e-6
_CANVAS_PER_CUSTOMER = 3e-5
_LONGEST_CANVAS = 1.2
"""That of a picture with the most pixels."""
_ALLOWED_OVERRUN = 1.0
"""Of the drawing alone."""


def closing_seconds(request: Request, surface: Surface, customers: int, per_customer: float) -> float:
    """`per_customer` is for the problem's last merge, check and tables, in seconds on the reference core."""
    files = _JSON_PER_CUSTOMER * customers
    if surface.geographic:
        files += _GEOJSON_PER_CUSTOMER * customers
    pictures = _DOT_PER_CUSTOMER * customers + min(_CANVAS_PER_CUSTOMER * customers, _LONGEST_CANVAS)
    writing = expected_closing(request, answer=per_customer * customers, files=files)
    drawing = expected_closing(request, answer=0.0, pictures=pictures)
    return writing + max(drawing - _ALLOWED_OVERRUN, 0.0)
