"""A drawing may show one sheet several times."""

import pytest

from tests.problems.nesting.sketches import CUT, OUTSIDE, assert_reads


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
