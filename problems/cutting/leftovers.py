"""Which of the columns that a cutting job did not use could still matter to it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from skerry.problems.common.remarks import Remarks
from skerry.problems.cutting.lengths import header_unit, written_unit
from skerry.problems.files.binding.accounts import account
from skerry.problems.files.binding.columns import Caution, Kind
from skerry.problems.files.binding.contents import distinct_cells
from skerry.problems.files.binding.descriptive import telling_words
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.headers import header_words, plain_header
from skerry.problems.files.tables.table import Table

_MOST_HEADERS = 200
_SECTION = re.compile(r"(?i)[^\d]{0,12}\d[\d.,/]*(\"| ?mm)?( ?[x×*] ?\d[\d.,/]*(\"| ?mm)?){1,3}")
_ROLLED_SECTION = re.compile(r"(?i)(ipe|ipn|he[abm]|upn|upe|unp|u[bc]|pfc|dn|[øØ⌀]) ?\d+")
_LIKE_A_BOARD = re.compile(
    r"(?i)\b([mh]df|mfc|osb|ply|plywood|multiplex|chipboard|particle ?board|hardboard|melamine|spanplatte"
    r"|sperrholz|acrylic|oak|birch|pine|maple|walnut|beech|steel|alumini?um)\b"
)
_OF_A_MATERIAL = ("material", "colour", "color", "finish", "species", "decor", "core", "wood", "board")
_ZERO = re.compile(r"0([.,]0*)? ?\D{0,3}")
_PIECES = re.compile(r"(?i)(pcs?|pieces?|ea|each|stk|stück|шт)\.?")
_LIKE_A_BAND = re.compile("(?!.*tag$).*(edg(e|ing)|band|kante|chant|canto|bord[ao]|кромк)")
_LIKE_A_RULE = re.compile("grain|rotat|orient|direction|allowance|oversize|multipl|^units?$")


def described(table: Table, *places: int) -> Table:
    """If those columns are left unused, they raise no doubt."""
    words = (word for place in places for word in header_words(re.sub(r"\d", " ", table.header_at(place))))
    quiet = tuple(dict.fromkeys(words))
    cautions = tuple(
        replace(caution, headers=tuple(word for word in caution.headers if word not in quiet))
        for caution in table.schema.cautions
    )
    descriptive = (*table.schema.descriptive, *quiet)
    return replace(table, schema=replace(table.schema, descriptive=descriptive, cautions=cautions))


def account_for(table: Table, unit: str | None, hint: str = "") -> Remarks:
    """`unit` is that of the sizes which name none."""
    places = list(table.unused())[:_MOST_HEADERS]
    harmless = [place for place in places if _is_harmless(table, place)]
    cautions = filter(None, (_caution(table, place) for place in places if place not in harmless))
    return account(with_cautions(described(table, *harmless), *cautions), _units(table, unit), hint)


def with_cautions(table: Table, *cautions: Caution) -> Table:
    return replace(table, schema=replace(table.schema, cautions=(*cautions, *table.schema.cautions)))


def _is_harmless(table: Table, place: int) -> bool:
    """It holds zeros, sums of lengths or the unit pcs, or it never parts two rows of one material."""
    words = header_words(table.header_at(place))
    if len(words) == 2 and "total" in words and "length" in words and table.has("quantity"):
        return True
    cells = table.body.column(place)
    values = distinct_cells(cells)
    if values and all(_ZERO.fullmatch(value) or _PIECES.fullmatch(value) for value in values):
        return True
    if not table.has("material") or telling_words(table.header_at(place)).isdisjoint(_OF_A_MATERIAL):
        return False
    materials = table.texts("material")
    return len(set(zip(materials, cells.to_pylist(), strict=True))) == len(set(materials))


def _are_other_sections(table: Table, cells: Sequence[str]) -> bool:
    if "profile" not in table.schema.by_role or table.has("profile") or len(cells) < 2:
        return False
    return all(_SECTION.fullmatch(cell) or _ROLLED_SECTION.fullmatch(cell) for cell in cells)


def _are_boards(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and 2 * sum(_LIKE_A_BOARD.search(cell) is not None for cell in cells) >= len(cells)


def warn_of_sections_in_names(table: Table) -> None:
    """A steel list often has its sections under Description."""
    is_open = table.has("name") and "name" not in table.chosen and not table.has("material")
    if is_open and _are_other_sections(table, distinct_cells(table.body.column(table.places["name"]))):
        header = table.header_of("name")
        warn(
            f"{table.source}: {header!r} is taken as the name, so all pieces share their bars: "
            f"if it is the section, set {table.schema.key}.profile={table.places['name']}"
        )


def _caution(table: Table, place: int) -> Caution | None:
    """For what matters to a cut even if it is the same in every row, or different in each."""
    cells = tuple(distinct_cells(table.body.column(place)))
    header = plain_header(table.header_at(place))
    roles = table.schema.by_role
    key = table.schema.key
    if _are_other_sections(table, cells):
        return Caution(f"if it is the section, set {key}.profile={place}", cells=cells)
    if "material" in roles and not table.has("material") and _are_boards(cells):
        return Caution(f"if it is the material, set {key}.material={place}", cells=cells)
    if _LIKE_A_RULE.search(header):
        return Caution(f"if it changes how pieces are cut, name it in {key}", cells=cells)
    if not _LIKE_A_BAND.match(header) or table.has("cutting_length") or "cutting_length" not in roles:
        return None
    if "band_length_1" in roles:
        return Caution(f"if it is edge banding, name it as in {key}.band_length_1={place}", cells=cells)
    return Caution(
        "edge banding is deducted only with problem=rectangles, so list the sizes to cut", cells=cells
    )


def _units(table: Table, usual: str | None) -> dict[str, str]:
    units = {}
    for role, place in table.places.items():
        column = table.schema.by_role.get(role.removeprefix("finished_"))
        if column and column.kind is Kind.LENGTH:
            cells = distinct_cells(table.body.column(place))
            own = dict.fromkeys(filter(None, map(written_unit, cells)))
            assumed = usual if "thickness" not in role else None
            units[role] = ", ".join(own) or header_unit(table.header_at(place)) or assumed or ""
    return units
