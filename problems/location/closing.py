"""The time that a run with many customers sets aside for its last merge, and to write and draw its answer."""

from skerry.islands.contracts.plan import Request
from skerry.problems.common.closing import expected_closing
from skerry.problems.common.geometry import Surface

# In seconds, on the core that `sustained_speed` compares with.
_JSON_PER_CUSTOMER = 5e-7
_GEOJSON_PER_CUSTOMER = 2e-5
_DOT_PER_CUSTOMER = 2.5e-6
_COLOUR_PER_SUPPLIER = 3e-5
_CANVAS_PER_CUSTOMER = 3e-5
_LONGEST_CANVAS = 1.2
"""That of a picture with the most pixels."""
_ALLOWED_OVERRUN = 1.0
"""Of the drawing alone."""


def closing_seconds(
    request: Request, surface: Surface | None, customers: int, suppliers: int, per_customer: float
) -> float:
    """`per_customer` is for the problem's last merge, check and tables, in seconds on the reference core.

    Without coordinates there is no `surface`, and the chart takes no time to speak of.
    """
    files = _JSON_PER_CUSTOMER * customers
    if surface and surface.geographic:
        files += _GEOJSON_PER_CUSTOMER * customers
    writing = expected_closing(request, answer=per_customer * customers, files=files)
    if surface is None:
        return writing
    pictures = _DOT_PER_CUSTOMER * customers + min(_CANVAS_PER_CUSTOMER * customers, _LONGEST_CANVAS)
    pictures += _COLOUR_PER_SUPPLIER * min(suppliers, customers)
    drawing = expected_closing(request, answer=0.0, pictures=pictures)
    return writing + max(drawing - _ALLOWED_OVERRUN, 0.0)
