"""Small drawings, written and read."""

import ezdxf
import pytest

from tests.problems.nesting.support import read, saved, square, svg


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
