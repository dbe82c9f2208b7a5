"""Containment alone does not make a hole."""

import math

import ezdxf
import pytest
import shapely

from skerry.problems.nesting.reading.drawings.roles import Side, Work, role_of
from tests.problems.nesting.sketches import CUT, OUTSIDE, assert_reads
from tests.problems.nesting.support import FRAME, SHAPER, item, nest, order, read, saved, square


@pytest.mark.parametrize(
    ("name", "work", "side", "depth"),
    [
        ("TOP-CUT-OUTSIDE_18.000MM", Work.CUT, Side.OUTSIDE, 18),
        ("TOP-POCKET-INSIDE_9_000MM", Work.RECESS, Side.INSIDE, 9),
        ("TOP-HOLE-6.000MM-DIAM_14.000MM", Work.CUT, Side.INSIDE, 14),
        ("2MM_POCKET_1MM_CUTTER", Work.RECESS, Side.UNSTATED, 2),
        ("5_ANYTOOL_HALF_MILL_9MM_IN", Work.RECESS, Side.UNSTATED, 9),
        ("4_anyTOOL_13mmDEEP_INSIDE", Work.RECESS, Side.INSIDE, 13),
        ("4_ANYTOOL_CUTTHROUGH_OUTSI", Work.CUT, Side.OUTSIDE, None),
        ("dado 0.25in", Work.RECESS, Side.UNSTATED, 6.35),
        ("OCL_PART___18_000Z_OUTER", Work.CUT, Side.OUTSIDE, 18),
        ("OCL_PART_DEPTH____6_0000", Work.RECESS, Side.UNSTATED, 6),
        ("OCL_PART_DEPTH____0_0000", Work.CUT, Side.UNSTATED, None),
        ("OCL_PART_DEPTH___18_0000_HOLES", Work.CUT, Side.INSIDE, None),
        ("OCL_LEFTOVER", Work.GUIDE, Side.UNSTATED, None),
        ("Half cut", Work.RECESS, Side.UNSTATED, None),
        ("AM_DIMS", Work.GUIDE, Side.UNSTATED, None),
        ("dimmer plate", Work.CUT, Side.UNSTATED, None),
        ("textile folder", Work.CUT, Side.UNSTATED, None),
        ("DRILL_5MM", Work.CUT, Side.INSIDE, None),
        ("router", Work.CUT, Side.UNSTATED, None),
        ("00_NOPRINT_TOLERANCE", Work.GUIDE, Side.UNSTATED, None),
    ],
)
def test_what_a_layers_name_says(name, work, side, depth):
    assert role_of(name)[:3] == (work, side, depth)


@pytest.mark.parametrize(
    ("layer", "area"),
    [
        ("TOP-POCKET-INSIDE_06MM", 10_000),
        ("Pockets", 10_000),
        ("TOP-CUT-INSIDE_6MM", 10_000),
        ("construction", 10_000),
        ("TOP-CUT-INSIDE_18MM", 7500),
        ("TOP-CUT-INSIDE_17.5MM", 7500),
    ],
)
def test_only_what_goes_through_is_a_hole(from_dxf, layer, area):
    instance = from_dxf((0, 0, 100, OUTSIDE), (20, 20, 50, layer))
    assert_reads(instance, [area])
    assert [line.pen.layer for line in instance.parts[0].lines] == [layer, OUTSIDE]


def test_a_hole_in_a_pockets_floor_is_a_hole(from_dxf):
    shapes = (0, 0, 100, OUTSIDE), (20, 20, 50, "pocket"), (30, 30, 10, "holes")
    assert_reads(from_dxf(*shapes), [9900])


def test_a_word_for_a_mark_may_name_a_part_and_the_user_has_the_last_word(from_dxf):
    assert_reads(from_dxf((0, 0, 100, "front"), (120, 0, 30, "pocket")), [10_000, 900])
    assert_reads(from_dxf((0, 0, 100, "outer panel"), (120, 0, 30, "inner panel")), [10_000, 900])
    assert_reads(from_dxf((0, 0, 100, "CUT_18MM"), (120, 0, 30, "CUT_6MM")), [10_000, 900])
    assert_reads(from_dxf((0, 0, 100, OUTSIDE), (9, 9, 50, "pocket"), layers=[OUTSIDE, "pocket"]), [7500])


def test_a_layer_that_says_nothing_is_asked_about_where_a_part_could_lie_in_it(from_dxf):
    assert_reads(
        from_dxf((0, 0, 100, "a"), (9, 9, 50, "b"), (120, 0, 30, "a")), [7500, 900], "layer b.*layers"
    )
    assert_reads(from_dxf((0, 0, 100, "a"), (9, 9, 20, "b"), (120, 0, 30, "a")), [9600, 900])


def test_a_countersink_is_not_a_hole_with_a_disc_in_it(from_dxf):
    instance = from_dxf((0, 0, 100, "0"), (20, 20, -3.3, "0"), (20, 20, -6.3, "0"))
    assert_reads(instance, [10_000 - math.pi * 3.3**2], "countersink")
    assert [line.is_cut for line in instance.parts[0].lines] == [False, True, True]


def test_a_nuts_recess_is_a_counterbore(from_svg):
    body = f'<g {CUT}><path d="M0 0H90V40H0z M14 14h12v12h-12z"/><circle cx="20" cy="20" r="3"/></g>'
    assert_reads(from_svg(body), [3600 - 9 * math.pi], "counterbore")


def test_an_entitys_thickness_is_its_depth(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    for corner, side, thickness in (0, 100, -18), (10, 50, -6), (70, 20, -18):
        square(document.modelspace(), corner, corner, side, thickness=thickness)
    assert_reads(read(saved(document, tmp_path), width=100, frame=False), [9600])


def test_layers_that_differ_in_a_number_are_asked_about(from_dxf):
    shapes = (0, 0, 100, "CUT_D18"), (9, 9, 50, "CUT_D6"), (120, 0, 30, "CUT_D18")
    assert_reads(from_dxf(*shapes), [7500, 900], "layer CUT_D6 .* pockets")


@pytest.mark.parametrize("layer", ["Board", "guides"])
def test_a_rectangle_that_is_named_as_no_part_is_a_border(from_dxf, layer):
    shapes = (0, 0, 500, layer), (9, 9, 100, "0"), (200, 9, 50, "0")
    assert_reads(from_dxf(*shapes), [10_000, 2500], "sheet's edge")


def test_a_second_border_is_asked_about(from_dxf):
    shapes = (0, 0, 500, "a"), (5, 5, 490, "b"), (9, 9, 100, "cut"), (200, 9, 50, "cut")
    assert_reads(from_dxf(*shapes, frame=True), [490**2 - 12_500], "another border")


def test_a_large_disc_in_a_hole_is_a_part_and_is_asked_about(from_dxf):
    instance = from_dxf((0, 0, 200, "0"), (99, 99, -60, "0"), (99, 99, -40, "0"), frame=False)
    assert_reads(instance, [40_000 - math.pi * 60**2, math.pi * 40**2], "concentric.*counterbore")


@pytest.mark.parametrize("line_type", ["CENTER", "DASHED"])
def test_a_broken_circle_is_no_hole(from_dxf, line_type):
    shapes = (0, 0, 120, "0"), (60, 60, -45, "0", line_type), (60, 60, -5, "0"), (105, 60, -4, "0")
    assert_reads(from_dxf(*shapes), [14_400 - math.pi * 41], "dashed shapes")


def test_a_perforated_outline_is_still_an_outline(from_svg):
    dashed = f'{CUT} stroke-dasharray="9 1"'
    assert_reads(from_svg(f'<path d="M0 0H40V30H0" {CUT}/><path d="M0 0V30" {dashed}/>'), [1200])
    assert_reads(
        from_svg(f'<path d="M0 0H40V30H0z" {CUT}/><path d="M40 0H60V30H40z" {dashed}/>'), [1200, 600]
    )


@pytest.mark.parametrize("frame", [None, True])
def test_boards_and_borders_are_no_parts(from_dxf, frame):
    sheet = (0, 0, 1000, "BOARD_18MM"), (20, 20, 960, "00_NOPRINT"), (2000, 0, 1000, "BOARD_18MM")
    parts = (50, 50, 400, OUTSIDE), (99, 99, 100, "TOP-CUT-INSIDE_18MM"), (500, 50, 300, OUTSIDE)
    instance = from_dxf(*sheet, *parts, frame=frame)
    assert_reads(instance, [150_000, 90_000], *([] if frame else ["BOARD_18MM is a sheet's edge"]))


def test_a_screw_hole_in_the_waste_is_no_part(from_dxf):
    assert_reads(from_dxf((0, 0, 100, OUTSIDE), (120, 9, -2, "SC")), [10_000], "holes that lie in no part")


@pytest.mark.parametrize("shift", [0.02, 0.3])
def test_an_outline_that_is_drawn_twice_is_one_part(from_dxf, shift):
    instance = from_dxf((0, 0, 400, "0"), (shift, shift, 400, "0"))
    assert_reads(instance, [160_000], "drawn twice .*1,600 of 3,200 mm")


@pytest.mark.parametrize("width", [0.05, 0.5])
def test_outlined_strokes_are_the_edges_of_solid_parts(from_svg, width):
    def band(corner, side):
        inner = side - 2 * width
        return f"M{corner} {corner}h{side}v{side}h-{side}z m{width} {width}h{inner}v{inner}h-{inner}z"

    instance = from_svg(f'<path fill-rule="evenodd" d="{band(0, 400)}{band(50, 100)}"/>', frame=False)
    assert_reads(instance, [150_000], "strokes that were turned into outlines")
    assert len(instance.parts[0].lines) == 4


@pytest.mark.parametrize("start", ["70", "70.04"])
def test_tiles_that_share_a_cut_are_all_made(from_svg, start):
    tiles = f'<path d="M10 10H70V50H10Z"/><path d="M{start} 10H130V50H70"/><path d="M130 10H190V50H130"/>'
    instance = from_svg(f'<g {CUT}>{tiles}<circle cx="99" cy="30" r="5"/></g>')
    assert_reads(instance, [7200 - 25 * math.pi], "share a line")
    assert sum(len(line.pieces) for line in instance.parts[0].lines) >= 4


def test_boxes_py_has_its_colours_its_corner_loops_and_its_hinges(from_svg):
    outline = "M0.1 0H80V30H39.9L40 29.9V60H0V0.1"
    slits = "".join(f"M{9 + 1.5 * row} {3 * (row % 2)}v20m0 3v20" for row in range(9))
    body = f"""<!-- Created with Boxes.py --><g fill="none"><path d="{outline}{slits}" stroke="black"/>
    <path d="M50 9h9v9h-9z" stroke="blue"/><path d="M65 9h9v9h-9z" stroke="lime"/></g>"""
    assert_reads(from_svg(body), [3600 - 81])


def test_a_holes_sides_may_differ_in_width(from_svg):
    hairlines = f'<path d="M0 0h60v60h-60zM10 10H50V50" {CUT} stroke-width=".01"/>'
    (frame,) = from_svg(f'{hairlines}<path d="M50 50H10V10" {CUT}/>').parts
    assert frame.region.area == 2000


@pytest.mark.parametrize(("setting", "length"), [(True, 6), (False, 9), ({"1": False}, 6)])
def test_parts_can_be_kept_out_of_holes(setting, length):
    result = nest(order(6, item(FRAME), item(shapely.box(0, 0, 3, 3))), nest_in_holes=setting)
    assert result.objective == pytest.approx(length)
    assert result.facts["density_percent"] == pytest.approx(100 * 29 / (6 * length), abs=1e-3)


@pytest.mark.parametrize(
    ("inner", "sign"),
    [
        (f'<g id="pockets"><rect {{}} {CUT}/></g>', "in the group pockets"),
        ('<rect {} fill="gray" stroke="red"/>', "filled with colour 808080"),
        (f'<rect {{}} {CUT}/><text data-layer="dim" x="20" y="30">6</text>', "hold a text or a fill"),
        (f'<rect data-layer="holes" {{}} {CUT}/><text data-layer="dim" x="20" y="30">6</text>', None),
        (f'<rect {{}} {CUT}/><text x="20" y="30" font-size="4">keeps parts out</text>', None),
        (f'<rect {{}} {CUT} xmlns:s="{SHAPER}" s:cutDepth="0.25 in"/>', "a depth of 6.35 mm"),
        ('<g id="text12"><rect {} fill="white" stroke="red"/></g>', None),
    ],
)
def test_a_hole_that_may_have_a_floor_is_asked_about(from_svg, inner, sign):
    window = inner.format('x="10" y="10" width="40" height="40"')
    body = f'<rect width="60" height="60" {CUT}/>{window}<rect x="70" width="20" height="20" {CUT}/>'
    assert_reads(from_svg(body), [2000, 400], *filter(None, [sign]))


@pytest.mark.parametrize(("level", "warnings"), [(18, []), (12, ["at another z"])])
def test_a_shape_below_the_face_of_its_part_is_asked_about(tmp_path, level, warnings):
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    square(space, 0, 0, 60, elevation=18)
    square(space, 70, 0, 20, elevation=18)
    space.add_circle((-30, 30, -level), 20, {"extrusion": (0, 0, -1)})
    assert_reads(read(saved(document, tmp_path), width=500), [3600 - 400 * math.pi, 400], *warnings)
