"""Edge banding is deducted, marked and totalled."""

from fractions import Fraction
from xml.etree import ElementTree

import ezdxf
import pytest
from matplotlib.figure import Figure

from skerry.islands.support.errors import InputError
from skerry.problems.rectangles import Options, load
from tests.problems.rectangles.support import solve
from tests.support import export_all

SIZES = "length (mm),width (mm)"


def loaded(written, text, **options):
    return load(written(text), Options(**{"stock": "2440mmx1220mm"} | options))


@pytest.mark.parametrize(
    ("header", "cells", "options", "cut"),
    [
        (
            "Edge Length 1,Edge Width 1,Edge Width 2",
            "ABS (2 mm x 23 mm),,PVC (0.5 mm x 23 mm)",
            {},
            (599.5, 398),
        ),
        ("Edging Length 1,Edging Length 2", '22x1 oak,"(~ 0,5mm x 23mm)"', {}, (600, 398.5)),
        ("Edging (L1),Edging (W1),Edging (W2)", "ABS 2mm,,ABS 1mm", {}, (599, 398)),
        ("Edge L1,Edge W1", "2,0.5", {}, (599.5, 398)),
        ("Edge L1 (mm),Edge W1 (mm)", "1,0", {}, (600, 399)),
        ("L1,L2,W1,W2", "x,1,,yes", {"band_thickness": "2mm"}, (598, 396)),
        ("Edge front,Edge left,Band thickness", "x,x,1", {}, (599, 399)),
        ("Band,Edge length,Edge width", "ABS 1mm,2,1", {}, (599, 398)),
        ("Banding", "2L1W ABS 2mm", {}, (598, 396)),
        ("Banding,Edge material", "0W-1L,ABS 2 mm", {}, (600, 398)),
        ("Edging", "L1 L2 W2", {"band_thickness": 1}, (599, 398)),
        ("Edges", "1 long 2 short", {"band_thickness": 1}, (598, 399)),
        ("Edges", '"F,L,R"', {"band_thickness": 1}, (598, 399)),
        ("Edges", "F", {"band_thickness": 1}, (600, 399)),
        ("Edges", "LLW", {"band_thickness": 1}, (599, 398)),
        ("Edges", "all round", {"band_thickness": 1}, (598, 398)),
        ("Banding", '"N,N"', {}, (600, 400)),
        ("Banding", "all ABS 2mm", {"deduct_bands": False}, (600, 400)),
        ("Banding,Include Edging Thickness", "all ABS 2mm,False", {}, (600, 400)),
        ("Banding,Cut length,Cut width", "all ABS 2mm,610,", {}, (610, 396)),
    ],
)
def test_a_band_is_taken_off_the_side_across_it(written, header, cells, options, cut):
    problem = loaded(written, f"{SIZES},{header}\n600,400,{cells}", **options)
    (item,) = problem.instance.items
    assert (item.height, item.width) == cut
    assert (item.finished or (item.width, item.height)) == (400, 600)
    assert not problem.describe().warnings


def test_cutlist_optimizers_top_band_runs_along_the_width(written):
    header = "Length,Width,Qty,Enabled,Top band,Left band,Bottom band,Right band"
    problem = loaded(written, f"{header}\n600 mm,400 mm,1,true,ABS 2mm,,,")
    (item,) = problem.instance.items
    assert (item.height, item.width) == (598, 400)
    assert "top and bottom bands along the width" in problem.describe().summary
    assert not problem.describe().warnings


@pytest.mark.parametrize(
    ("text", "cut", "doubt"),
    [
        (f"{SIZES},Edge Length 1\n600,400,36MM EDGING", (600, 400), "Set problem.band_thickness"),
        (f"{SIZES},Banding\n600,400,yes", (600, 400), "does not say which edges"),
        (f"{SIZES},Banding\n600,400,2L+1K", (600, 400), "does not say which edges"),
        (f"{SIZES},Edge,Edge\n600,400,ABS,PVC", (600, 400), "if it is edge banding"),
        (f"{SIZES},Edge L1\n600,400,#N/A", (600, 400), "if it is edge banding"),
        (f"{SIZES},Band thickness\n600,400,2", (600, 400), "no edges for it"),
        (f"{SIZES},Edge L1\n600,400,2", (600, 398), "taken as the bands' thickness"),
        (f"{SIZES},Top band\n600,400,ABS 2mm", (598, 400), "taken to run along the width"),
        (f"{SIZES},Kante vorne\n600,400,ABS", (600, 400), "problem.columns.band_length_1=2"),
        (f"{SIZES},Edge\n600,400,bevel all edges 3mm", (600, 400), "does not say which edges"),
        (f"{SIZES},Qty,L1\n600,400,1,20", (600, 400), "'L1' is not used"),
        (f"{SIZES},Qty,L1\n600,400,1,250", (600, 400), "'L1' is not used"),
        ("length,width,banding\n600,400,1L ABS 2mm", (600, 398), "taken to be in mm"),
        ("length,width,banding\n60,40,1L ABS 2mm", (60, 40), "is not deducted"),
    ],
)
def test_a_doubt_about_banding_is_one_warning(written, text, cut, doubt):
    problem = loaded(written, text, stock="2440x1220")
    (item,) = problem.instance.items
    (warning,) = problem.describe().warnings
    assert (item.height, item.width) == cut and doubt in warning


def test_a_band_in_millimetres_is_taken_exactly_off_inches(written):
    (item,) = loaded(written, "length (in),width (in),banding\n24,12,2L ABS 1 mm").instance.items
    assert (item.width, item.height) == (12 - 2 / Fraction("25.4"), 24)


def test_a_band_that_leaves_nothing_is_refused(written):
    with pytest.raises(InputError, match="check the thickness"):
        loaded(written, f"{SIZES},banding\n600,4,2L ABS 2mm")


def test_pieces_fit_only_without_their_bands_and_an_earlier_run_goes_on_with_them(written):
    text = f"{SIZES},qty,banding\n2440,610,2,2L ABS 1mm"
    problem = loaded(written, text, kerf=3)
    assert solve(problem).objective == 1
    released = loaded(written, f"{SIZES},qty\n2440,610,2", kerf=3).fingerprint()
    assert solve(problem.as_stored(released)).objective == 2


def test_the_bands_turn_with_the_piece_and_are_totalled_at_its_finished_size(written, tmp_path):
    text = f"name,{SIZES},qty,Edge L1,Edge W1\n$Top$,2000,1000,3,$Oak$ 2 mm,ABS 1 mm"
    problem = loaded(written, text, stages=2)
    answer = solve(problem)
    export_all(problem, answer, tmp_path)

    def lines(name):
        return (tmp_path / name).read_text("utf-8").splitlines()[1:]

    assert lines("banding.csv") == ["$Oak$ 2 mm,,3,6000,6", "ABS 1 mm,,3,3000,3"]
    assert answer.facts["banding_length"] == 9000
    assert lines("solution.csv")[0].endswith("1999,998,yes,2440 × 1220,,,,ABS 1 mm,$Oak$ 2 mm")
    assert lines("labels.csv")[0].endswith("finished 1000 × 2000; bottom: ABS 1 mm; right: $Oak$ 2 mm")
    right, top = ezdxf.readfile(tmp_path / "solution.dxf").query('LINE[layer=="BANDING"]')
    assert 1950 < right.dxf.start.x == right.dxf.end.x < 1999 and 950 < top.dxf.start.y == top.dxf.end.y < 998
    marks = ElementTree.parse(tmp_path / "solution.svg").findall(".//{*}line/{*}title")
    assert [mark.text for mark in marks] == ["ABS 1 mm", "$Oak$ 2 mm"]
    assert "<h2>Edge banding</h2>" in (tmp_path / "plan.html").read_text("utf-8")
    for draw in (problem.draw_instance, lambda figure: problem.draw(answer, None, figure)):
        draw(figure := Figure())
        assert len(figure.legends[0].texts) == 2
