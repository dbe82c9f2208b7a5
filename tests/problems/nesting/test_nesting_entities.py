"""The user's own entities reach the exports, and what does not is told."""

import csv
import math
from xml.etree import ElementTree

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import svgelements

from skerry.problems.nesting.exports import DRAWINGS, strip_exports
from skerry.problems.nesting.placements import Placement
from tests.problems.nesting.support import QUICK, SHAPER, read, saved, square, svg
from tests.support import solve

CUT = 'fill="none" stroke="red"'
PLATE = f'<rect width="90" height="60" {CUT}/>'
AS_DRAWN = Placement(0, 0, 0, 0)


def exported(instance, folder, *placements):
    """The DXF's model space and the SVG's shapes, once the product's own check has passed."""
    folder = folder / "out"
    folder.mkdir()
    for export in strip_exports(instance, list(placements), 1000).values():
        export(folder)
    assert {row["agrees"] for row in layer_rows(folder)} == {"yes"}
    document = ezdxf.readfile(folder / "solution.dxf")
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    elements = svgelements.SVG.parse(folder / "solution.svg", reify=False).elements()
    shapes = [shape for shape in elements if isinstance(shape, svgelements.Shape | svgelements.Text)]
    return document.modelspace(), shapes


def layer_rows(folder):
    with (folder / "layers.csv").open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def drawn(folder, body, **options):
    (folder / "a.svg").write_text(svg(body), encoding="utf-8")
    return read(folder / "a.svg", width=500, **options)


def every_kind(space):
    work = {"layer": "Engrave"}
    square(space, 0, 0, 100, layer="cut", thickness=-18)
    space.add_circle((20, 20), 4, {"layer": "cut", "color": 3})
    space.add_arc((50, 50), 10, 10, 200, dxfattribs=work | {"linetype": "DASHED", "ltscale": 2})
    space.add_line((5, 90), (40, 95), work | {"true_color": 0x123456, "lineweight": 50})
    space.add_ellipse((70, 20), (9, 3), 0.5, 0, 4, dxfattribs=work)
    space.add_open_spline([(10, 60), (15, 80), (25, 60), (30, 80)], dxfattribs=work)
    space.add_polyline2d([(60, 70, 0.5), (80, 70, 0), (80, 90, 0)], format="xyb", dxfattribs=work)
    space.add_point((45, 15), work)
    space.add_solid([(85, 40), (95, 40), (85, 50)], work)
    space.add_hatch(dxfattribs=work).paths.add_polyline_path([(5, 40, 0.3), (15, 40, 0), (15, 50, 0)])
    space.add_text("A", dxfattribs=work | {"insert": (40, 30), "style": "Stencil"})
    space.add_mtext("one\\Ptwo", work | {"insert": (60, 40)})


@pytest.mark.parametrize(("is_mirrored", "units", "scale"), [(False, "mm", 1), (True, "cm", 0.1)])
def test_dxf_entities_are_moved_as_they_are(tmp_path, is_mirrored, units, scale):
    document = ezdxf.new(units=ezdxf.units.MM, setup=["linetypes"])
    document.layers.add("Engrave", color=5, linetype="DOT", lineweight=13)
    document.styles.add("Stencil", font="stencil.ttf")
    every_kind(document.modelspace())
    instance = read(saved(document, tmp_path), width=500, units=units)
    space, shapes = exported(instance, tmp_path, Placement(0, 30, 200, 150, is_mirrored))
    written = {entity.dxftype(): entity for entity in space}
    assert len(written) == len(space) == len(shapes) == 12

    def moved(point):
        place = scale * complex(-point[0] if is_mirrored else point[0], point[1])
        return place * np.exp(1j * math.radians(30)) + complex(200, 150)

    def ends(entity):
        path = ezdxf.path.make_path(entity)
        return path.start, path.end

    for before in document.modelspace():
        after = written[before.dxftype()]
        for name in ("layer", "color", "true_color", "linetype", "lineweight"):
            assert after.dxf.get(name) == before.dxf.get(name)
        if before.dxftype() in ("ARC", "LINE", "ELLIPSE", "SPLINE", "POLYLINE"):
            found = np.sort([complex(point.x, point.y) for point in ends(after)])
            np.testing.assert_allclose(found, np.sort(list(map(moved, ends(before)))))
    circle = written["CIRCLE"].dxf
    assert complex(*circle.center.vec2) == pytest.approx(moved((20, 20)))
    assert (circle.radius, circle.extrusion.z) == pytest.approx((4 * scale, 1))
    assert complex(*written["POINT"].dxf.location.vec2) == pytest.approx(moved((45, 15)))
    assert written["LWPOLYLINE"].dxf.thickness == pytest.approx(-18 * scale)
    assert written["ARC"].dxf.ltscale == pytest.approx(2 * scale)
    assert written["MTEXT"].text == "one\\Ptwo"
    assert space.doc.styles.get(written["TEXT"].dxf.style).dxf.font == "stencil.ttf"
    layer = space.doc.layers.get("Engrave").dxf
    assert (layer.color, layer.linetype, layer.lineweight) == (5, "DOT", 13)


@pytest.mark.parametrize("angles", [(0, 360), (30, 200), (300, 40)])
def test_mirrored_ellipses_keep_their_length(tmp_path, angles):
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    square(space, 0, 0, 100)
    space.add_ellipse((20, 20), (9, 3), 0.5, *np.radians(angles))
    space.add_hatch().paths.add_edge_path().add_ellipse((60, 60), (9, 3), 0.5, *angles)
    space.add_hatch().paths.add_edge_path().add_arc((20, 60), 9, *angles)
    instance = read(saved(document, tmp_path), width=500)
    written, _ = exported(instance, tmp_path, Placement(0, 0, 200, 0, mirrored=True))
    assert [entity.dxf.extrusion.z for entity in written] == [1] * 4


def test_a_blocks_entities_keep_the_look_that_it_gave_them(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM, setup=["linetypes"])
    document.layers.add("cut", color=1)
    block = document.blocks.new("tile")
    square(block, 0, 0, 50)
    block.add_line((9, 9), (30, 9), {"layer": "fold", "color": 0, "linetype": "BYBLOCK"})
    insert = document.modelspace().add_blockref("tile", (0, 0), {"layer": "cut", "linetype": "DASHED"})
    insert.add_attrib("NUMBER", "7", (20, 20))
    space, _ = exported(read(saved(document, tmp_path), width=500), tmp_path, AS_DRAWN)
    assert [(each.dxftype(), each.dxf.layer, each.dxf.color, each.dxf.linetype) for each in space] == [
        ("TEXT", "cut", 256, "BYLAYER"),
        ("LINE", "fold", 1, "DASHED"),
        ("LWPOLYLINE", "cut", 256, "BYLAYER"),
    ]


def test_two_drawings_may_define_one_layer_differently(tmp_path):
    for name, colour in (("a.dxf", 1), ("b.dxf", 5)):
        document = ezdxf.new(units=ezdxf.units.MM)
        document.layers.add("cut", color=colour)
        square(document.modelspace(), 0, 0, 50, layer="cut")
        saved(document, tmp_path, name)
    space, _ = exported(read(tmp_path, width=500), tmp_path, AS_DRAWN, Placement(1, 0, 60, 0))
    assert (space.doc.layers.get("cut").color, [entity.dxf.color for entity in space]) == (1, [256, 5])


def test_a_line_type_that_the_file_does_not_define_is_kept(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    square(document.modelspace(), 0, 0, 50)
    document.modelspace().add_circle((25, 25), 20, {"linetype": "CENTER"})
    instance = read(saved(document, tmp_path), width=500)
    space, shapes = exported(instance, tmp_path, AS_DRAWN)
    assert (instance.parts[0].region.area, space[0].dxf.linetype) == (2500, "CENTER")
    assert len(shapes[0].values["stroke-dasharray"].split()) == 4


def test_loose_lines_stay_lines_and_a_closed_gap_is_cut(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    for start, end in [((0, 0), (50, 0)), ((0, 40), (50, 0)), ((0, 40), (0, 0.4))]:
        document.modelspace().add_line(start, end)
    space, _ = exported(read(saved(document, tmp_path), width=500, tolerance=0.5), tmp_path, AS_DRAWN)
    (bridge,) = space.query("LWPOLYLINE")
    assert len(space.query("LINE")) == 3
    assert sorted(bridge.get_points("xy")) == [(0, 0), (0, 0.4)]


def test_svg_elements_keep_their_kind_and_paint(tmp_path):
    body = f"""<style>.fold {{stroke: blue; stroke-dasharray: 3 2; stroke-width: 0.025}}</style>{PLATE}
    <g transform="scale(2)"><line class="fold" x1="20" x2="20" y2="30"/></g>
    <circle cx="9" cy="9" r="3" {CUT}/>
    <path fill-rule="evenodd" d="M50 20h30v30h-30z m8 8h14v14h-14z"/><path d="M5 40C9 30 20 50 30 40" {CUT}/>
    <g font-family="Stencil"><text x="5" y="20" font-size="4">A<tspan x="5" dy="1em">B</tspan></text></g>"""
    instance = drawn(tmp_path, body)
    space, shapes = exported(instance, tmp_path, Placement(0, 90, 100, 100))
    logo, _, _, fold, *cuts = shapes
    assert [shape.values["tag"] for shape in cuts] == ["circle", "path", "rect"]
    assert cuts[1].values["d"] == "M5 40C9 30 20 50 30 40"
    assert (logo.fill.hexrgb, logo.stroke.value, logo.values["fill-rule"]) == ("#000000", None, "evenodd")
    assert logo.values["d"].count("M") == 2
    assert (fold.values["stroke-dasharray"], fold.values["stroke-width"]) == ("3 2", "0.025")
    text = ElementTree.parse(tmp_path / "out/solution.svg").find(".//{*}text")
    assert (text.get("font-family"), text.text, text[0].text, text[0].get("dy")) == ("Stencil", "A", "B", "4")
    assert [len(hatch.paths) for hatch in space.query("HATCH")] == [2]
    (circle,) = space.query("CIRCLE")
    assert (*circle.dxf.center.vec2, circle.dxf.radius) == pytest.approx((109, 109, 3))
    (dashed,) = space.query("*[linetype=='DASHED']")
    assert space.doc.linetypes.get(dashed.dxf.linetype).simplified_line_pattern() == (6, 4)


def test_one_path_or_hatch_may_be_shared_by_two_parts(tmp_path):
    body = f'<path d="m0 0h30v30h-30z m50 0a10 10 0 1 1 0 20z m-45 5h9v9h-9z" {CUT}/>'
    _, shapes = exported(drawn(tmp_path, body), tmp_path, Placement(0, 0, 0, 50), Placement(1, 0, 200, 50))
    assert [shape.values["d"].count("M") for shape in shapes] == [2, 1]
    document = ezdxf.new(units=ezdxf.units.MM)
    hatch = document.modelspace().add_hatch()
    for x in (0, 50):
        square(document.modelspace(), x, 0, 30)
        hatch.paths.add_polyline_path([(x + 5, 5), (x + 9, 5), (x + 9, 9)])
    (tmp_path / "dxf").mkdir()
    instance = read(saved(document, tmp_path), width=500)
    space, _ = exported(instance, tmp_path / "dxf", AS_DRAWN, Placement(1, 0, 200, 0))
    assert [hatch.paths[0].vertices[0][0] for hatch in space.query("HATCH")] == [5, 255]


def test_what_lies_in_no_part_is_told_by_layer(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    square(space, 0, 0, 100)
    square(space, 10, 10, 20, layer="pocket 6mm")
    square(space, 300, 10, 30, layer="pocket 6mm")
    space.add_point((200, 0), {"layer": "drill"})
    first, second = read(saved(document, tmp_path), width=500).warnings
    assert "120 of 200 mm on layer pocket 6mm" in first
    assert "1 point on layer drill" in second


@pytest.mark.parametrize("fault", ["drops", "shifts"])
def test_an_export_that_differs_from_its_input_is_pointed_out(tmp_path, monkeypatch, fault):
    drawn(tmp_path, f'{PLATE}<g data-layer="fold"><path d="M9 9H30" {CUT}/></g>')
    write = DRAWINGS["dxf"]

    def write_wrongly(path, *layout):
        write(path, *layout)
        document = ezdxf.readfile(path)
        (fold,) = document.modelspace().query("*[layer=='fold']")
        if fault == "drops":
            fold.destroy()
        else:
            fold.translate(1, 0, 0)
        document.save()

    monkeypatch.setitem(DRAWINGS, "dxf", write_wrongly)
    result = solve("nesting", tmp_path / "a.svg", problem={"width": 60}, folder=tmp_path / "run", **QUICK)
    (warning,) = result.facts["warnings"]
    assert "solution.dxf on layer fold" in warning
    assert warning in (tmp_path / "run/result.json").read_text(encoding="utf-8")
    assert [row["agrees"] for row in layer_rows(tmp_path / "run")] == ["yes", "yes", "yes", "no"]


def test_shapers_kinds_and_depths_of_cut_are_read_and_kept(tmp_path):
    body = f"""<g xmlns:shaper="{SHAPER}">
    <rect width="90" height="60" shaper:cutType="outside" shaper:cutDepth="18mm"/>
    <rect y="9" width="50" height="40" fill="gray" shaper:cutType="pocket" shaper:cutDepth="6mm"/></g>"""
    instance = drawn(tmp_path, body)
    assert ([part.region.area for part in instance.parts], instance.warnings) == ([pytest.approx(5400)], ())
    space, shapes = exported(instance, tmp_path, Placement(0, 90, 100, 100))
    cuts = [[shape.values[f"{{{SHAPER}}}{name}"] for name in ("cutType", "cutDepth")] for shape in shapes]
    assert cuts == [["outside", "18mm"], ["pocket", "6mm"]]
    assert [entity.dxf.layer for entity in space] == ["pocket 6mm", "0"]


def test_dashes_keep_their_size_and_hidden_text_stays_out(tmp_path):
    body = f"""{PLATE}<path d="M50 0V60" pathLength="10" stroke-dasharray="1 0.5" {CUT}/>
    <text x="5" y="20" font-size="4">A<tspan style="display:none">draft</tspan></text>"""
    space, (*_, fold, _) = exported(drawn(tmp_path, body), tmp_path, AS_DRAWN)
    assert fold.values["stroke-dasharray"] == "6 3"
    assert space.doc.linetypes.get("DASHED").simplified_line_pattern() == (6, 3)
    assert space.query("TEXT")[0].dxf.text == "A"
    assert "draft" not in (tmp_path / "out/solution.svg").read_text(encoding="utf-8")


def test_opacities_multiply_through_groups_clones_and_colours(tmp_path):
    body = """<rect width="90" height="60" stroke="red" fill="transparent" fill-opacity="1"/>
    <defs><g opacity=".1"><rect id="a" width="9" height="9" style="opacity:50%"/></g></defs>
    <g opacity=".8"><g opacity=".5"><use href="#a" x="5" y="5" opacity=".5"/>
    <circle cx="40" cy="30" r="4" fill="#00000080" fill-opacity=".5"/></g></g>"""
    _, (clone, circle, plate) = exported(drawn(tmp_path, body), tmp_path, AS_DRAWN)
    assert (clone.values["opacity"], circle.values["opacity"]) == ("0.1", "0.4")
    assert circle.fill.opacity == pytest.approx(0.25, abs=0.005)
    assert plate.values["fill"] == "none"


def test_hairlines_and_thick_strokes_stay_apart_where_they_are_drawn_anew(tmp_path):
    body = f"""<path d="M0 0H90V60H0V.05" {CUT} stroke-width=".0254"/>
    <circle cx="30" cy="30" r="9" {CUT} stroke-width=".5"/>"""
    space, shapes = exported(drawn(tmp_path, body, tolerance=0.1), tmp_path, AS_DRAWN)
    assert [entity.dxf.lineweight for entity in space] == [50, 0, 0]
    assert [float(shape.values["stroke-width"]) for shape in shapes] == [0.5, 0.0254, 0.0254]


@pytest.mark.parametrize(
    ("lost", "warning"),
    [
        (f'<path d="M9 9H30" style="marker-end:url(#arrow)" {CUT}/>', "markers"),
        ('<text data-layer="Engrave" y="80" font-size="4">No. 7</text>', "text on layer Engrave"),
    ],
)
def test_markers_and_stray_engraving_are_not_lost_untold(tmp_path, lost, warning):
    (told,) = drawn(tmp_path, PLATE + lost).warnings
    assert told.startswith(warning)


@pytest.mark.parametrize("is_turned_over", [False, True])
def test_mirrored_text_stays_mirrored_in_the_other_format(tmp_path, is_turned_over):
    placement = Placement(0, 0, 200, 100, is_turned_over)
    text = '<text transform="translate(50 30) scale(-1 1)" font-size="4">A</text>'
    space, _ = exported(drawn(tmp_path, PLATE + text), tmp_path, placement)
    assert (space[0].dxf.rotation, space[0].is_backward) == (0, not is_turned_over)
    document = ezdxf.new(units=ezdxf.units.MM)
    block = document.blocks.new("tile")
    square(block, 0, 0, 50)
    block.add_text("A", rotation=30, dxfattribs={"insert": (20, 20)})
    block.add_mtext("B", {"insert": (20, 30), "rotation": 30})
    document.modelspace().add_blockref("tile", (0, 0), {"xscale": -1})
    (tmp_path / "dxf").mkdir()
    _, (*texts, _) = exported(read(saved(document, tmp_path), width=500), tmp_path / "dxf", placement)
    runs = [(math.atan2(-own.transform.b, own.transform.a), own.transform.determinant > 0) for own in texts]
    assert runs == [(pytest.approx(math.radians(30 if is_turned_over else 150)), is_turned_over)] * 2
