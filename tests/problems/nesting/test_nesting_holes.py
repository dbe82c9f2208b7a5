"""Containment alone does not make a hole, and marks get the room that they need."""

import math
import re

import ezdxf
import pytest
import shapely

from skerry.problems.nesting.reading.drawings.roles import Side, Work, role_of
from tests.problems.nesting.support import FRAME, SHAPER, item, nest, order, read, saved, square, svg

CUT = 'fill="none" stroke="red"'
OUTSIDE = "TOP-CUT-OUTSIDE_18MM"


@pytest.fixture
def from_svg(tmp_path):
    def load(body, **options):
        (tmp_path / "a.svg").write_text(svg(body), encoding="utf-8")
        return read(tmp_path / "a.svg", width=5000, **options)

    return load


@pytest.fixture
def from_dxf(tmp_path):
    """Each shape is a square's corner and side, or a circle's centre and minus its radius, with a layer."""

    def load(*shapes, **options):
        document = ezdxf.new(units=ezdxf.units.MM, setup=["linetypes"])
        for x, y, size, layer, *line_type in shapes:
            style = {"layer": layer, "linetype": line_type[0] if line_type else "BYLAYER"}
            if size > 0:
                square(document.modelspace(), x, y, size, **style)
            else:
                document.modelspace().add_circle((x, y), -size, style)
        return read(saved(document, tmp_path), width=5000, **options)

    return load


def assert_reads(instance, areas, *warnings):
    assert [part.body.area for part in instance.parts] == pytest.approx(areas, rel=4e-3)
    assert len(instance.warnings) == len(warnings), instance.warnings
    assert all(map(re.search, warnings, instance.warnings)), instance.warnings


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


def test_two_views_of_one_sheet_are_pointed_out(from_dxf):
    shapes = (0, 0, 500, "x"), (50, 50, 300, OUTSIDE), (900, 0, 500, "x"), (950, 50, 300, OUTSIDE)
    assert_reads(
        from_dxf(*shapes), [90_000] * 2, "sheet's edge", "2 sheets .* same parts.*problem.views=true"
    )


@pytest.mark.parametrize(
    ("views", "marks", "lines", "warnings"),
    [
        (False, [], [1, 1], []),
        (True, [(999, 99, 50, "pocket 3mm")], [2], []),
        (True, [(99, 99, 50, "pocket 3mm")], [2], []),
        (True, [(99, 99, 50, "pocket 3mm"), (999, 99, 9, "engrave")], [2], ["more on layer engrave"]),
    ],
)
def test_of_several_views_the_fullest_is_cut(from_dxf, views, marks, lines, warnings):
    shapes = (0, 0, 500, "x"), (50, 50, 300, OUTSIDE), (900, 0, 500, "x"), (950, 50, 300, OUTSIDE)
    instance = from_dxf(*shapes, *marks, views=views, frame=True)
    assert_reads(instance, [90_000] * len(lines), *warnings)
    assert [len(part.lines) for part in instance.parts] == lines


def two_sheets(body, second):
    sheets = [f'<rect data-layer="sheet" x="{x}" width="45" height="45" {CUT}/>' for x in (0, 50)]
    return (
        f'{"".join(sheets)}<g data-layer="outside" {CUT}>{body}<g transform="translate(50)">{second}</g></g>'
    )


@pytest.mark.parametrize("options", [{}, {"layers": ["outside"]}])
def test_the_view_with_a_text_is_the_fuller(from_svg, options):
    part = '<rect x="2" y="2" width="20" height="20"/>'
    drawing = two_sheets(part, f'{part}<text x="5" y="9" font-size="3">back</text>')
    assert [len(part.labels) for part in from_svg(drawing, views=True, **options).parts] == [1]


def test_other_parts_of_the_same_area_are_no_view(from_svg):
    drawing = two_sheets('<path d="M2 2h20v20h-20z"/>', '<path d="M2 2h40v10h-40z"/>')
    assert_reads(from_svg(drawing, views=True, frame=True), [400, 400], "leaves nothing out")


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


def test_a_filled_shape_is_engraving_and_a_white_one_a_hole(from_svg):
    plate = f'<rect width="90" height="60" {CUT}/><circle cx="70" cy="30" r="5" fill="white"/>'
    logo = '<rect x="9" y="9" width="30" height="30"/><rect x="19" y="19" width="9" height="9" fill="#fff"/>'
    assert_reads(from_svg(plate + logo), [5400 - 25 * math.pi], "filled shapes .* engraving")


def test_boxes_py_has_its_colours_its_corner_loops_and_its_hinges(from_svg):
    outline = "M0.1 0H80V30H39.9L40 29.9V60H0V0.1"
    slits = "".join(f"M{9 + 1.5 * row} {3 * (row % 2)}v20m0 3v20" for row in range(9))
    body = f"""<!-- Created with Boxes.py --><g fill="none"><path d="{outline}{slits}" stroke="black"/>
    <path d="M50 9h9v9h-9z" stroke="blue"/><path d="M65 9h9v9h-9z" stroke="lime"/></g>"""
    assert_reads(from_svg(body), [3600 - 81])


@pytest.mark.parametrize(
    ("mark", "box"),
    [
        ("M88 -6H108V66H88z", (0, -66, 108, 6)),
        ("M88 -6H108M108 -6V66M108 66H88M88 66V-6", (0, -66, 108, 6)),
        ("M-4 -4H104V64H-4z", (-4, -64, 104, 4)),
        ("M103 0V60", (0, -60, 103, 0)),
    ],
    ids=["closed", "loose", "all round", "beside"],
)
def test_a_recess_past_the_edge_stays_with_its_part_and_gets_room(from_svg, mark, box):
    instance = from_svg(f'<g {CUT}><path d="M0 0H100V60H0z"/><path data-layer="rebate 9mm" d="{mark}"/></g>')
    assert_reads(instance, [6000])
    assert instance.parts[0].region.bounds == pytest.approx(box, abs=0.06)


def test_a_mark_across_two_parts_is_divided(from_svg):
    parts = '<path d="M0 0H40V30H0z"/><path d="M50 0H90V30H50z"/>'
    instance = from_svg(f'<g {CUT}>{parts}<path data-layer="score" d="M0 9H90"/></g>')
    assert_reads(instance, [1200, 1200], "trimmed")
    marks = [shapely.LineString(part.lines[0].path[:, :2]) for part in instance.parts]
    assert [mark.length for mark in marks] == pytest.approx([40, 40], abs=0.1)


def test_a_mark_in_a_hole_keeps_other_parts_off(from_dxf):
    shapes = (0, 0, 100, OUTSIDE), (20, 20, 60, "holes"), (10, 10, 30, "pocket 3mm"), (200, 0, 9, OUTSIDE)
    frame, _ = from_dxf(*shapes).parts
    assert (frame.body.area, frame.region.area) == (6400, 6800)


@pytest.mark.parametrize(
    ("work", "is_free"),
    [
        ('<path d="M30 30z" stroke="red" stroke-linecap="round"/>', False),
        ('<text x="2" y="30" font-size="4">runs into the hole</text>', False),
        ('<path d="M5 30H55" stroke="red" stroke-dasharray="9 1 1 1"/>', False),
        (f'<rect data-layer="pocket 3mm" x="5" y="5" width="50" height="50" {CUT}/>', False),
        ('<rect x="5" y="5" width="50" height="50"/>', False),
        ('<path d="M5 30z" stroke="red" stroke-linecap="round"/>', True),
        ('<text x="2" y="7" font-size="4">stays on the frame</text>', True),
        ('<path data-layer="construction" d="M5 30H55" stroke="red"/>', True),
        ('<path data-layer="CENTER" d="M5 30H55" stroke="red" stroke-dasharray="9 1 1 1"/>', True),
        (f'<rect data-layer="engrave" x="5" y="5" width="50" height="50" {CUT}/>', True),
    ],
)
def test_work_over_a_hole_keeps_other_parts_out_of_it(from_svg, work, is_free):
    tag = f'<rect x="70" width="20" height="20" {CUT}/>'
    frame = from_svg(f'<path d="M0 0h60v60h-60zM10 10h40v40h-40z" {CUT}/>{work}{tag}').parts[0]
    assert (frame.body.area, frame.region.area) == (2000, 2000 if is_free else 3600)


def test_a_drill_point_fills_its_round_hole(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    square(space, 0, 0, 60)
    square(space, 70, 0, 30)
    space.add_circle((30, 30), 25)
    space.add_point((30, 30))
    assert read(saved(document, tmp_path), width=60).parts[0].region.equals(shapely.box(0, 0, 60, 60))


@pytest.mark.parametrize(
    ("outer", "inner", "area", "warning"),
    [
        ('stroke-width=".0254"', 'style="stroke:black;stroke-width:.35"', 3600, "thick stroke inside"),
        ('vector-effect="non-scaling-stroke"', 'style="stroke:black"', 3600, "thick stroke inside"),
        ('stroke-width=".0254"', 'stroke-width=".35"', 2000, "another stroke width"),
        ('stroke-width=".01"', 'stroke-width=".1"', 2000, "another stroke width"),
        ('stroke-width=".3"', 'stroke-width="2"', 2000, "another stroke width"),
        ("", 'stroke-width=".01"', 2000, "another stroke width"),
        ('stroke-width=".01"', 'stroke-width=".076"', 2000, None),
        ('stroke-width=".26"', 'stroke-width=".35"', 2000, None),
    ],
)
def test_a_thick_stroke_in_a_hairline_of_another_colour_is_engraving(from_svg, outer, inner, area, warning):
    window = f'<rect x="10" y="10" width="40" height="40" {CUT} {inner}/>'
    tag = f'<rect x="70" width="20" height="20" {CUT} {inner}/>'
    instance = from_svg(f'<rect width="60" height="60" {CUT} {outer}/>{window}{tag}')
    assert_reads(instance, [area, 400], *filter(None, [warning]))


@pytest.mark.parametrize(
    ("strokes", "options"),
    [
        (("red .01", "red .3", "red .01"), {}),
        (("black .3", "red .01", "black .3"), {}),
        (("red .01", "black .3", "red .01"), {"colours": ["red", "black"]}),
    ],
)
def test_stroke_widths_cost_no_part_in_a_hole(from_svg, strokes, options):
    squares = ""
    for corner, (colour, width) in zip((0, 10, 25), map(str.split, strokes), strict=True):
        size = f'x="{corner}" y="{corner}" width="{60 - 2 * corner}" height="{60 - 2 * corner}"'
        squares += f'<rect {size} fill="none" stroke="{colour}" stroke-width="{width}"/>'
    assert [part.region.area for part in from_svg(squares, **options).parts] == [2000, 100]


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


def test_a_bend_that_is_drawn_as_a_centre_line_stays_with_its_part(from_svg):
    bend = '<path data-layer="BEND" d="M30 8V52" stroke="red" stroke-dasharray="9 1 1 1"/>'
    instance = from_svg(f'<rect y="10" width="60" height="40" {CUT}/>{bend}')
    assert_reads(instance, [2400])
    assert [line.pen.layer for line in instance.parts[0].lines] == ["BEND", "0"]
    assert instance.parts[0].region.bounds[1] <= -52


@pytest.mark.parametrize("stock", [{"width": 40}, {"width": 40, "length": 200}])
def test_marks_may_run_off_stock_that_is_as_wide_as_their_part(tmp_path, stock):
    rebate = f'<rect data-layer="rebate" x="50" y="-4" width="14" height="48" {CUT}/>'
    (tmp_path / "a.svg").write_text(svg(f'<rect width="60" height="40" {CUT}/>{rebate}'), encoding="utf-8")
    instance = read(tmp_path / "a.svg", **stock)
    assert_reads(instance, [2400], "no room for the marks")
    assert instance.parts[0].region.bounds == pytest.approx((0, -40, 64, 0))


@pytest.mark.parametrize(("level", "warnings"), [(18, []), (12, ["at another z"])])
def test_a_shape_below_the_face_of_its_part_is_asked_about(tmp_path, level, warnings):
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    square(space, 0, 0, 60, elevation=18)
    square(space, 70, 0, 20, elevation=18)
    space.add_circle((-30, 30, -level), 20, {"extrusion": (0, 0, -1)})
    assert_reads(read(saved(document, tmp_path), width=500), [3600 - 400 * math.pi, 400], *warnings)
