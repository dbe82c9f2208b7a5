import json

import pytest

from tests.released.surface import FOLDER, surface


@pytest.mark.parametrize("record", sorted(FOLDER.glob("*.json")), ids=lambda record: record.stem)
def test_the_names_keys_and_arguments_of_a_release_are_still_there(record):
    """Each record was written by its release. Never write one again."""
    then, now = json.loads(record.read_text(encoding="utf-8")), surface()
    assert not set(then["offered"]) - set(now["offered"])
    for name, required in then["required"].items():
        assert set(now["required"][name]) <= set(required), f"{name} needs something that it did not"
