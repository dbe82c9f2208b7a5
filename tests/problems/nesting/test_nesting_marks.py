"""Marks stay with their parts, and get the room that they need."""

import math

import ezdxf
import pytest
import shapely

from tests.problems.nesting.sketches import CUT, OUTSIDE, assert_reads
from tests.problems.nesting.support import read, saved, square, svg


def test_a_filled_shape_is_engraving_and_a_white_one_a_hole(from_svg):
    plate = f'<rect width="90" height="60" {CUT}/><circle cx="70" cy="30" r="5" fill="white"/>'
    logo = '<rect x="9" y="9" width="30" height="30"/><rect x="19" y="19" width="9" height="9" fill="#fff"/>'
    assert_reads(from_svg(plate + logo), [5400 - 25 * math.pi], "filled shapes .* engraving")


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
