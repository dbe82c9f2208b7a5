"""Runs of earlier releases resume, though their drawings are read differently today."""

import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.problems.nesting import Options, load
from tests.problems.nesting.support import svg

CUT = 'fill="none" stroke="red"'
TRAY = f'<rect width="60" height="40" {CUT}/><rect x="70" width="20" height="20" {CUT}/>'
DRAWINGS = {
    "pocket": f'{TRAY}<circle data-layer="pocket" cx="30" cy="20" r="16" {CUT}/>',
    "countersink": f'{TRAY}<circle cx="30" cy="20" r="6" {CUT}/><circle cx="30" cy="20" r="3" {CUT}/>',
    "overhang": f'{TRAY}<path data-layer="bend" d="M30 -2V42" {CUT}/>',
    "sheet": f'<rect data-layer="sheet" x="-5" y="-5" width="99" height="60" {CUT}/>{TRAY}'
    '<rect x="9" y="9" width="30" height="25"/>',
}
RELEASED = {
    "pocket": "953c7d0e448a5b747f27f75178f69b2518cf871d4463b540cc12d19f86248e4b",
    "countersink": "0a0c0fee32ce53b750e8e7b781c8cfb95d7fa9050c67d550f229baf037254ab5",
    "overhang": "ef976fa3311945d2df80857a0eeae00cca172db0c2ae1a6e3a28e194ecba3b6d",
    "sheet": "d09877fcbfd1ba3f31c51ab54933c604dec932836e3d8db365476e36353773d6",
    "grain": "c346ef04cd0541323a995a11bb229550ee505c2e7fd77d56b29ce984d124b2e2",
}
"""The fingerprints that release 0.2 gave them."""
PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
OLD_INKSCAPE = 'xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:version="0.48"'
FIRST_RELEASED = {
    "scale": (
        f'{TRAY}<text x="9" y="9">tray</text>',
        OLD_INKSCAPE,
        "b47e51bdca7707941d26a3f7bd3e31c900a2b3cdaa8fcdd8624cf53238a9dd3b",
    ),
    "unpainted": (
        f'{TRAY}<rect x="9" y="9" width="9" height="9" fill="none"/>',
        PAGE,
        "d8a5d015b44bbd2a3f5835b7f12d6a257c2067e0c6f1c16f4bca67f6304cb0fc",
    ),
    "sheet": (
        f'<rect data-layer="sheet" x="-5" y="-5" width="99" height="60" {CUT}/>{TRAY}',
        PAGE,
        "706418b5efb679fd2c1c2511bb091ad9a7f4a0a4d8d31fd89ce45ebf8cce9ee7",
    ),
    "symbol": (
        f'<symbol id="a" viewBox="0 0 200 200">{TRAY}</symbol><use href="#a"/>',
        PAGE,
        "b47e51bdca7707941d26a3f7bd3e31c900a2b3cdaa8fcdd8624cf53238a9dd3b",
    ),
}
"""Each drawing's body and size, and the fingerprint that release 0.1 gave it."""


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_is_known_by_its_earlier_fingerprint(tmp_path, name):
    drawing = tmp_path / "parts.svg"
    drawing.write_text(svg(DRAWINGS[name]), encoding="utf-8")
    problem = load(drawing, Options(width=50))
    assert problem.as_stored(problem.fingerprint()) is problem
    assert problem.fingerprint() != RELEASED[name]
    assert problem.as_stored(RELEASED[name]).fingerprint() == RELEASED[name]
    drawing.write_text(svg(DRAWINGS[name].replace('x="70"', 'x="71"')), encoding="utf-8")
    assert load(drawing, Options(width=50)).as_stored(RELEASED[name]) is None


@pytest.mark.parametrize("name", FIRST_RELEASED)
def test_a_drawing_is_known_by_the_first_releases_fingerprint(tmp_path, name):
    body, size, fingerprint = FIRST_RELEASED[name]
    (tmp_path / "parts.svg").write_text(svg(body, size), encoding="utf-8")
    problem = load(tmp_path / "parts.svg", Options(width=500))
    assert problem.fingerprint() != fingerprint
    assert problem.as_stored("of another drawing") is None
    assert problem.as_stored(fingerprint).fingerprint() == fingerprint


def test_a_sheet_stays_as_it_lay_and_the_result_says_so(tmp_path):
    (tmp_path / "parts.csv").write_text("name,length,width,grain\nshelf,50,20,length\n", encoding="utf-8")
    (tmp_path / "stock.csv").write_text("length,width,grain\n100,60,width\n", encoding="utf-8")
    problem = load(tmp_path / "parts.csv", Options(stock=tmp_path / "stock.csv"))
    earlier = problem.as_stored(RELEASED["grain"])
    assert (problem.instance.sheets[0].sides, earlier.instance.sheets[0].sides) == ((60, 100), (100, 60))
    island = earlier.search(earlier.plan(Request(algorithm="memetic", seed=1))).island(0)
    island.evolve(Epoch(0, 1))
    assert "began under an earlier release" in earlier.answer(island.best()).facts["warnings"][0]
