"""The colours of pictures and of the report, which the problems and the orchestrator share."""

import colorsys

COLOURS = ("#1f6fb2", "#d1711b", "#2b8a3e", "#b02a37", "#7b52c7", "#0f8b8d", "#8a6d1d", "#c2529b")
BLUE, ORANGE, GREEN, RED = COLOURS[:4]
ROUTE_COLOURS = (
    *COLOURS,
    *("#99bb00", "#553344", "#cc9999", "#004422", "#ff66ff", "#00bbff", "#2211aa", "#bb99ff"),
    *("#660066", "#00cc44", "#ff0077", "#ee2211", "#99bb77", "#553300", "#003377", "#ff7777"),
    *("#bb00bb", "#115566", "#886666", "#00bb99", "#ccaa44", "#2288ff", "#8899bb", "#ff88cc"),
)
"""Each later one is as far as it can be, in CIELAB, from those before it, while it still shows on white."""
_GOLDEN_TURN = 0.381966


def route_colour(number: int) -> str:
    return ROUTE_COLOURS[number % len(ROUTE_COLOURS)]


def fill_colour(number: int) -> str:
    """Pale enough to write on, and unlike those of the nearest numbers."""
    channels = colorsys.hls_to_rgb(number * _GOLDEN_TURN % 1, 0.76 + 0.05 * (number % 3), 0.6)
    return "#" + bytes(round(255 * channel) for channel in channels).hex()
