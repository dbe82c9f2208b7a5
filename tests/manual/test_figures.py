import pytest

from scripts.manual import figures
from tests.manual.support import DOCS

MEASURED = {
    "release": "9.9",
    "machine": "2 cores of an abacus",
    "peers": ["rival 1.0"],
    "commands": ["bars.py DATA"],
    "sample": "Every bar was cut.",
    "table": "| a |\n|---|\n| 7 |",
}


def test_the_pages_show_the_stored_figures():
    texts = figures.pages()
    for file, content in figures.filled(texts, figures.stored_figures()).items():
        assert texts[file] == content, f"{file.name}: run scripts/docs reference"


def test_every_stored_table_is_shown_once():
    shown = [block[2] for text in figures.pages().values() for block in figures.BLOCK.finditer(text)]
    assert sorted(shown) == sorted([*figures.stored_figures(), "headlines"])


def test_a_block_is_written_anew_and_the_rest_stays():
    page = DOCS / "page.md"
    text = "Before.\n\n<!-- figures: new -->\n| 6 |\n<!-- end -->\n\nAfter.\n"
    filled = figures.filled({page: text}, figures.stored_figures() | {"new": MEASURED})[page]
    assert filled.split("\n\n") == [
        "Before.",
        "<!-- figures: new -->",
        "Every bar was cut.",
        "| a |\n|---|\n| 7 |",
        "Release 9.9 on 2 cores of an abacus, with rival 1.0:",
        "```console\npython scripts/benchmarks/bars.py DATA\n```",
        "<!-- end -->",
        "After.\n",
    ]
    with pytest.raises(ValueError, match="no figures new"):
        figures.filled({page: text}, figures.stored_figures())
