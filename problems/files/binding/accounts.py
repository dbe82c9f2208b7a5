"""Says what became of every column: it was used, it only describes, or it is a doubt."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.contracts.problem import ColumnReading
from skerry.problems.common.remarks import Remarks
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.binder import is_broad
from skerry.problems.files.binding.columns import Kind, Schema
from skerry.problems.files.binding.contents import Content, content_of, distinct_cells
from skerry.problems.files.binding.descriptive import (
    is_label,
    is_limit,
    is_time_of_day,
    only_describes,
    telling_words,
)
from skerry.problems.files.binding.quantities import column_unit
from skerry.problems.files.binding.unit_columns import holds_units, unit_column
from skerry.problems.files.cells.units import Dimension
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.headers import plain_header, slug
from skerry.problems.files.tables.table import Table, role_of

_MOST_COLUMNS = 200
_MOST_NAMED = 6
_MOST_HINTS = 2
_LONGEST_SAMPLE = 40
_MEASURED = (Dimension.MASS, Dimension.VOLUME, Dimension.LENGTH, Dimension.TIME)


class Doubt(NamedTuple):
    place: int
    header: str
    content: Content
    hint: str


def account(table: Table, units: Mapping[str, str] | None = None, hint: str = "") -> Remarks:
    """Call it last, when `table.places` holds all that was used. It warns of the doubts.

    `units` words the unit of some roles, where it was assumed or converted. `hint` is the remedy for amounts.
    """
    declared = [key for key in table.places if role_of(key) in table.schema.by_role]
    units = dict(units or {})
    for key in declared:
        units[key] = units.get(key) or str(column_unit(table, key) or "")
    of_units = {f"unit #{place}": place for key in declared if (place := unit_column(table, key)) is not None}
    table = replace(table, places=table.places | of_units)
    doubts = find_doubts(table, hint)
    _warn_of_doubts(table, doubts)
    doubtful = {doubt.place for doubt in doubts}
    columns = tuple(
        _reading(table, place, units, place in doubtful)
        for place in range(min(table.width, _MOST_COLUMNS))
        if place in table.places.values() or table.header_at(place) or not table.header
    )
    rules = [table.declared(key).rule for key in declared if _sample(table, table.places[key])]
    return Remarks(
        readings=tuple(_announce(table, key) for key in declared if is_broad(table, key)),
        unused=tuple(table.unused().values()),
        columns=columns,
        rules=tuple(dict.fromkeys(filter(None, rules))),
    )


def _announce(table: Table, role: str) -> str:
    column = table.declared(role)
    header = table.header_of(role)
    is_evident = column.kind is Kind.MOMENT and content_of(table.cells(role)) is Content.TIMES
    if column.effect and not is_evident and _sample(table, table.places[role]):
        key = table.schema.key
        warn(
            f"{table.source}: {header!r} is taken as {column.effect}: confirm it with "
            f"{key}.{role}={slug(header)}, or add it to {key}.ignore"
        )
    return f"{header!r} as {role.replace('_', ' ')}"


def find_doubts(table: Table, hint: str = "") -> list[Doubt]:
    """The columns that were not used, and could be a rule or an amount."""
    doubts = []
    for place, header in list(table.unused().items())[:_MOST_COLUMNS]:
        if only_describes(header):
            continue
        cells = table.body.column(place)
        content = content_of(cells)
        if content is Content.NOTHING:
            continue
        own = _caution(table.schema, header, cells, content)
        if holds_units(table, place, _MEASURED):
            own = "write each unit in its number's cell or header, as in 3 m or length (m)"
        if own is not None:
            doubts.append(Doubt(place, header, content, own))
        elif _may_matter(table.schema, header, cells, content):
            doubts.append(Doubt(place, header, content, hint if content is Content.AMOUNTS else ""))
    return doubts


def _filled(cells: pa.Array) -> int:
    return pc.sum(pc.not_equal(cells, "")).as_py()


def _varies(cells: pa.Array) -> bool:
    """One blank, such as the depot's, does not count."""
    return len(distinct_cells(cells)) > 1 or len(cells) - _filled(cells) > min(1, _filled(cells) - 1)


def _caution(schema: Schema, header: str, cells: pa.Array, content: Content) -> str | None:
    values = distinct_cells(cells)
    words = {plain_header(value) for value in values if len(value) <= _LONGEST_SAMPLE}
    for caution in schema.cautions:
        if not words.isdisjoint(map(plain_header, caution.cells)):
            return caution.hint
    if not (_varies(cells) or content in (Content.AMOUNTS, Content.TIMES)):
        return None
    own = telling_words(re.sub(r"[][()]", " ", header))
    return next((caution.hint for caution in schema.cautions if not own.isdisjoint(caution.headers)), None)


def _may_matter(schema: Schema, header: str, cells: pa.Array, content: Content) -> bool:
    if schema.doubts_amounts and is_limit(header):
        return content is not Content.TEXT
    if not schema.doubts_amounts or is_label(header, schema.descriptive, content):
        return False
    if content in (Content.FLAGS, Content.WORDS):
        return _varies(cells)
    if content is Content.TIMES or (content is Content.AMOUNTS and is_time_of_day(header)):
        return schema.doubts_times
    return content is Content.AMOUNTS


def _warn_of_doubts(table: Table, doubts: list[Doubt]) -> None:
    if not doubts:
        return
    # Those with a hint are the likeliest to matter.
    doubts = sorted(doubts, key=lambda doubt: not doubt.hint)
    named = ", ".join(repr(doubt.header[:_LONGEST_SAMPLE]) for doubt in doubts[:_MOST_NAMED])
    if len(doubts) > _MOST_NAMED:
        named += f" and {len(doubts) - _MOST_NAMED} more"
    hints = list(dict.fromkeys(doubt.hint for doubt in doubts if doubt.hint))[:_MOST_HINTS]
    advice = "; ".join(hints) or f"{table.schema.key} can give a column a role"
    warn(
        f"{table.source}: {named} {'is' if len(doubts) == 1 else 'are'} not used, but could matter: "
        f"{advice}. If all is well, set {ignoring(table, doubts)}"
    )


def ignoring(table: Table, doubts: list[Doubt]) -> str:
    """The setting that dismisses them. Many columns go by their positions, which are shorter."""
    places = [*table.ignored, *(doubt.place for doubt in doubts)]
    handles = [_handle(table, place) if len(places) <= _MOST_NAMED else str(place) for place in places]
    return f"{table.schema.key}.ignore=[{','.join(handles)}]"


def _handle(table: Table, place: int) -> str:
    """What names a column on the command line without quotes."""
    name = slug(table.header_at(place))
    is_plain = re.fullmatch(r"(?!(true|false|null|inf|nan)$)[a-z]\w{0,29}", name, re.ASCII)
    is_unique = [slug(header) for header in table.header or ()].count(name) == 1
    return name if is_plain and is_unique else str(place)


def _sample(table: Table, place: int) -> str:
    """A cell that is not blank, and if possible not a depot's 0."""
    values = distinct_cells(table.body.column(place))
    return next((value for value in values if value.strip("0.,")), "".join(values[:1]))[:_LONGEST_SAMPLE]


def _reading(table: Table, place: int, units: Mapping[str, str], is_doubt: bool) -> ColumnReading:
    keys = [key for key, at in table.places.items() if at == place]
    use = listing(role_of(key).replace("_", " ") for key in keys) or "not used"
    if place in table.ignored:
        use = "ignored"
    unit = next(filter(None, map(units.get, keys)), "")
    header = table.header_at(place) or f"column {place + 1}"
    return ColumnReading(table.source, header, use, unit, _sample(table, place), is_doubt)
