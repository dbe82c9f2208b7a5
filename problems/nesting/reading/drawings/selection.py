"""Which of a drawing's lines are cuts. The others are marks, which move with their part."""

import re
from typing import NamedTuple

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import InputError, require_choice
from skerry.problems.common.wording import listing
from skerry.problems.nesting.options import Options
from skerry.problems.nesting.order import Pen
from skerry.problems.nesting.reading.drawings.roles import Role, Work, role_of
from skerry.problems.nesting.reading.drawings.sketch import Sketch


class Selection(NamedTuple):
    """None leaves a choice to the drawing."""

    layers: list[str] | None = None
    colours: list[str] | None = None
    frame: bool | None = None
    views: bool | None = None
    is_stock: bool = False
    """In an offcut, whatever may be a hole is one."""

    def role(self, pen: Pen, sketch: Sketch) -> Role:
        """What the user chose to cut is cut through, whatever its name."""
        role = sketch.layer_roles.get(pen.layer) or role_of(pen.layer)
        if role == Role() and pen.colour in sketch.colour_roles:
            role = sketch.colour_roles[pen.colour]
            is_chosen = self.colours is not None and pen.colour in self.colours
        else:
            is_chosen = self.layers is not None and pen.layer in self.layers
        if is_chosen or (self.is_stock and role.work is Work.RECESS):
            return Role(side=role.side, is_certain=role.is_certain)
        return role

    def cutting_pens(self, sketch: Sketch) -> set[Pen]:
        """With those whose names leave it open."""
        pens = [
            pen
            for pen in dict.fromkeys(line.pen for line in sketch.lines)
            if (self.colours is None or pen.colour in self.colours)
            and (self.layers is None or pen.layer in self.layers)
        ]
        roles = {pen: self.role(pen, sketch) for pen in pens}
        cuts = {pen for pen, role in roles.items() if role.work is Work.CUT or not role.is_certain}
        if not cuts:
            return set(pens)
        layers = {pen.layer for pen in cuts}
        if marks := [pen.layer for pen in pens if pen.layer not in layers]:
            sketch.note(f"these layers are not cut through: {listing(marks)}")
        if marks := [pen.colour[1:] for pen in pens if pen not in cuts and pen.layer in layers]:
            sketch.note(f"these colours are not cut through: {listing(marks)}")
        return cuts


def selection_from(options: Options, sketches: list[Sketch]) -> Selection:
    """A layer or colour that none of the drawings has is refused."""
    pens = dict.fromkeys(line.pen for sketch in sketches for line in (*sketch.lines, *sketch.marks))
    layers = None if options.layers is None else [str(name) for name in listed(options.layers)]
    for layer in layers or []:
        require_choice("problem.layers", layer, dict.fromkeys(pen.layer for pen in pens))
    selection = Selection(layers, None, options.frame, options.views)
    if options.colours is None:
        return selection
    present = list(dict.fromkeys(pen.colour for pen in pens))
    return selection._replace(colours=[_colour(name, present) for name in listed(options.colours)])


def _colour(setting: object, present: list[str]) -> str:
    """From a name, six or three hexadecimal digits, or a DXF colour number."""
    text = str(setting).strip().lower()
    if digits := re.fullmatch("#?([0-9a-f]{6})", text):
        colour = f"#{digits[1]}"
    elif re.fullmatch("#[0-9a-f]{3}", text):
        colour = "#" + "".join(2 * digit for digit in text[1:])
    elif re.fullmatch("[0-9]{1,3}", text):
        from skerry.problems.nesting.reading.drawings.dxf_shapes import numbered_colour

        colour = numbered_colour(int(text))
    else:
        from matplotlib.colors import CSS4_COLORS

        colour = str(CSS4_COLORS.get(text, text)).lower()
    if colour not in present:
        raise InputError(
            f"problem.colours: no line has the colour {setting}. Choose among "
            + ", ".join(colour[1:] for colour in present[:20])
        )
    return colour
