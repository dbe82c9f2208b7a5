"""What the tests of holes, marks and views draw with, and how they check a reading."""

import re

import pytest

CUT = 'fill="none" stroke="red"'
OUTSIDE = "TOP-CUT-OUTSIDE_18MM"


def assert_reads(instance, areas, *warnings):
    assert [part.body.area for part in instance.parts] == pytest.approx(areas, rel=4e-3)
    assert len(instance.warnings) == len(warnings), instance.warnings
    assert all(map(re.search, warnings, instance.warnings)), instance.warnings
