"""Writes an HTML page that needs no other file."""

from collections.abc import Iterable
from pathlib import Path

from skerry.formats.svg import Element, element


def write_page(path: Path, title: str, style: str, content: Iterable[Element]) -> None:
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", Element(style)),
    )
    page = element("html", head, element("body", "", *content), lang="en")
    path.write_text(f"<!DOCTYPE html>\n{page}\n", encoding="utf-8")
