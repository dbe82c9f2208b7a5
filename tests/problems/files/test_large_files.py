"""The readers that work in blocks agree with the ordinary ones, here with tiny blocks."""

import csv
import gzip
import io
import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from skerry import InputError
from skerry.problems.files import writing
from skerry.problems.files.cells.names import Names
from skerry.problems.files.formats import blocks, text
from skerry.problems.files.scope import reading_scope
from skerry.problems.tsp import exports
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.reading import instances, large, large_tables, large_tsplib

ORDINARY = instances._content
COUNT = 300
POINTS = np.random.RandomState(0).randint(-8000, 8000, (COUNT, 2)) / 100
NAMES = [f"n{row}" for row in range(COUNT)]
HEADER = f"NAME: big\nDIMENSION: {COUNT}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"


@pytest.fixture(autouse=True)
def tiny_blocks(monkeypatch):
    monkeypatch.setattr(large, "LARGE_BYTES", 0)
    monkeypatch.setattr(blocks, "FIRST_BLOCK_BYTES", 400)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 300)
    monkeypatch.setattr(large_tables, "_HEAD_ROWS", 20)
    monkeypatch.setattr(instances, "_content", lambda *given: pytest.fail("the ordinary reader was used"))


def lines(template, changed=None):
    rows = [template.format(row=row, id=row + 1, x=x, y=y) for row, (x, y) in enumerate(POINTS.tolist())]
    return "".join(f"{(changed or {}).get(row, line)}\n" for row, line in enumerate(rows))


def parquet(**columns):
    pq.write_table(pa.table(columns), data := io.BytesIO())
    return data.getvalue()


TABLE = "name,x,y\n" + lines("n{row},{x},{y}")
FILES = {
    "plain": TABLE,
    "gzip": gzip.compress(TABLE.encode(), mtime=0),
    "windows": b"\xef\xbb\xbf" + TABLE.replace("\n", "\r\n").encode() + b"\r\n\x1a",
    "no header": lines("n{row} {x} {y}"),
    "padded": "name, x, y\n" + lines(" n{row} , {x} , {y} "),
    "aligned": lines("  n{row}   {x}   {y}"),
    "decimal commas": "Title\nname;x;y\n" + lines("n{row};{x};{y}").replace(".", ","),
    "margin and gaps": ",name,x,y\n"
    + lines(",n{row},{x},{y}").replace("0,", "0 ,").replace("\n,n1", "\n,,,\n,n1"),
    "quoted lines": "name,note,x,y\n" + lines('"n{row}","a\n""b"",\nc",{x},{y}'),
    "parquet": parquet(name=NAMES, x=POINTS[:, 0].astype(np.float32), y=POINTS[:, 1]),
    "parquet of text": parquet(
        name=pa.array(NAMES).dictionary_encode(), x=POINTS[:, 0].astype(str), y=POINTS[:, 1]
    ),
}


@pytest.mark.parametrize("form", FILES)
def test_tables(cities, form):
    instance, _ = cities(FILES[form])
    assert (list(instance.names), instance.points.tolist()) == (NAMES, POINTS.tolist())


def test_a_name_of_two_lines_is_spelt_alike_in_every_block(cities):
    instance, _ = cities(("name,x,y\n" + lines('"Köln\n{row}",{x},{y}')).replace("\n", "\r\n").encode())
    assert list(instance.names) == [f"Köln\n{row}" for row in range(COUNT)]


def test_data_frames_and_wkt(cities):
    frame = pa.table({"lat": POINTS[:, 0], "lon": POINTS[:, 1]})
    for instance in (
        instances.read_instance(frame, metric=None, columns={}),
        cities("WKT\n" + lines("POINT ({y} {x})"))[0],
    ):
        assert (instance.metric, instance.points.tolist()) == ("great_circle", POINTS.tolist())


@pytest.mark.parametrize("template", ["{id} {x} {y}", "{id}\t{x}\t{y}\r", "  {id}  {x:e} {y:e}\n"])
@pytest.mark.parametrize("end", ["", "EOF\n", "FIXED_EDGES_SECTION\n1 300\n-1\nEOF"])
def test_tsplib(cities, template, end):
    instance, _ = cities(HEADER + lines(template) + end)
    assert (instance.name, instance.names, instance.points.tolist()) == ("big", None, POINTS.tolist())
    assert instance.fixed_edges.tolist() == ([[0, 299]] if "FIXED" in end else [])


FAULTS = [
    ("name,x,y\n" + lines("n,{x},{y}", {250: "n,nan,1"}), "line 252: x is 'nan'"),
    ("name,x,y\n" + lines("n,{x},{y}", {250: "n,1,"}), "line 252: y is empty"),
    ("name,x,y\n" + lines("n,{x},{y}", {250: "n,1,5,2"}), "line 252: has 4 cells"),
    ("name,lat,lon\n" + lines("n,{x},{y}", {250: "n,91,0"}), "line 252: latitude is 91"),
    ("x;y\n" + lines("{id};{row}", {250: "1.234;5"}), "line 252: x is 1.234, which could hold"),
    (TABLE + "Total,{},{}".format(*POINTS.sum(axis=0)), "holds sums"),
    (parquet(x=[1.0] * 299 + [None], y=range(300)), "row 301: x is empty"),
    (HEADER + lines("{id} {x} {y}", {250: "251 1"}), "line 255: a node needs"),
    (HEADER + lines("{id} {x} {y}", {250: "251 inf 1"}), "line 255: .* is 'inf'"),
    (HEADER + lines("{id} {x} {y}", {250: "7 1 1"}), "line 255: node 7 needs a whole number of its own"),
    (HEADER + lines("{id} {x} {y}", {250: ""}), "line 304: the file lists 299 nodes for DIMENSION 300"),
    (HEADER + lines("{id} {x} {y}\n") + "301 1 1\n302 1 1", "line 605: the file lists 302 nodes"),
    (HEADER + lines("{id} {x} {y}", {250: '251 "1" 1'}), "line 255: .* is '\"1\"'"),
    (
        HEADER + lines("{id} {x} {y}") + "FIXED_EDGES_SECTION\n1 999\n",
        "line 306: the instance has no node 999",
    ),
    (HEADER.replace("300", "20000001") + lines("{id} {x} {y}"), "more than 20,000,000 nodes"),
]


@pytest.mark.parametrize(("content", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_a_late_fault_names_its_line(cities, monkeypatch, content, message):
    monkeypatch.setattr(large_tsplib, "_FEW_NODES", 0)
    with pytest.raises(InputError, match=message):
        cities(content)


def in_both_readers(monkeypatch, tmp_path, content, encoding=None):
    """From each, the refusal, or the names, points and warnings."""
    (tmp_path / "input").write_bytes(content)
    monkeypatch.setattr(instances, "_content", ORDINARY)
    for least in (0, len(content) + 1):
        monkeypatch.setattr(large, "LARGE_BYTES", least)
        try:
            with reading_scope(encoding) as warnings:
                instance = instances.read_instance(tmp_path / "input", metric=None, columns={})
            yield list(instance.labels()), instance.points.tolist(), warnings
        except InputError as error:
            yield str(error)


@pytest.mark.parametrize("start", ["x,y\n", HEADER])
def test_a_stray_byte_order_mark_is_refused_wherever_the_blocks_begin(monkeypatch, tmp_path, start):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 1)
    monkeypatch.setattr(large_tsplib, "_FEW_NODES", 0)
    template, stray = ("{id} {x} {y}", "251 1 1") if start == HEADER else ("{x},{y}", "1,1")
    content = start + lines(template, {250: "\ufeff" + stray})
    for refusal in in_both_readers(monkeypatch, tmp_path, content.encode()):
        assert f"line {251 + start.count(chr(10))}: " in refusal and "ufeff" in refusal


@pytest.mark.parametrize(
    ("early", "late", "encoding", "names"),
    [
        (b"K\xf6ln", b"Z\xfcrich", None, ["Köln", "Zürich"]),
        (b"Bonn", b"\xa3\xf3d\x9f", "cp1250", ["Bonn", "Łódź"]),
        (b"Bonn", "Łódź".encode(), "cp1250", ["Bonn", "Łódź"]),
        (b"Bonn", "東京".encode("iso2022_jp"), "iso2022_jp", ["Bonn", "東京"]),
    ],
)
def test_both_readers_decode_alike(monkeypatch, tmp_path, early, late, encoding, names):
    content = TABLE.encode().replace(b"n50,", early + b",").replace(b"n250,", late + b",")
    in_blocks, whole = in_both_readers(monkeypatch, tmp_path, content, encoding)
    assert in_blocks == whole
    assert whole[0][50::200] == names


@pytest.mark.parametrize("encodings", [("utf-8", "cp1252"), ("cp1252", "utf-8")])
@pytest.mark.parametrize("chosen", [None, "cp1252"])
def test_a_large_file_may_be_joined_from_two_encodings(monkeypatch, tmp_path, encodings, chosen):
    early, late = map("Köln,".encode, encodings)
    content = TABLE.encode().replace(b"n50,", early).replace(b"n250,", b"Alt-" + late)
    names, _, warnings = next(in_both_readers(monkeypatch, tmp_path, content, chosen))
    assert names[50::200] == ["Köln", "Alt-Köln"] and len(warnings) == 1


@pytest.mark.parametrize("note", [b"Z\xfcrich", "東京".encode()[:-1], "Москва".encode("cp1251")])
def test_a_large_file_may_be_damaged_in_a_column_that_is_not_read(monkeypatch, tmp_path, note):
    table = "name,x,y,note\n" + lines("ö{row},{x},{y},", {250: "ö250,1,1,?"})
    content = table.encode().replace(b"?", note)
    names, _, _ = next(in_both_readers(monkeypatch, tmp_path, content))
    assert names == [f"ö{row}" for row in range(COUNT)]


def test_a_stray_byte_among_names_in_utf8_is_refused(monkeypatch, tmp_path):
    content = TABLE.replace("\nn", "\nö").encode().replace("ö250,".encode(), "ö".encode() + b"\xfc,")
    for refusal in in_both_readers(monkeypatch, tmp_path, content):
        assert "line 252: holds a byte that is not UTF-8" in refusal


def test_letters_that_begin_late_are_spelt_rightly_beside_a_stray_byte(monkeypatch, tmp_path):
    monkeypatch.setattr(text, "_TELLING_BYTES", 100)
    content = TABLE.replace("n249,", "Köln,").encode().replace(b"n250,", b"Z\xfcrich,")
    _, (names, _, warnings) = in_both_readers(monkeypatch, tmp_path, content)
    assert names[249:251] == ["Köln", "Zürich"]
    assert "line 252: holds a byte that is not UTF-8" in warnings[0]


def test_tsplib_nodes_may_have_names(monkeypatch, tmp_path):
    in_blocks, whole = in_both_readers(
        monkeypatch, tmp_path, (HEADER + lines("{id} {x} {y} n{row}")).encode()
    )
    assert in_blocks == whole and whole[1] == POINTS.tolist()


def test_the_limits_hold(cities, monkeypatch, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.write(TABLE.encode() * 20)
        file.truncate(blocks.MOST_LARGE_BYTES + 1)
    with pytest.raises(InputError, match="more than 1,024 MB"):
        instances.read_instance(tmp_path / "huge.csv", metric=None, columns={})
    for module in (large_tables, large_tsplib):
        monkeypatch.setattr(module, "MOST_PLACES", 299)
    for content in (TABLE, FILES["parquet"], HEADER.replace("300", "9") + lines("{id} {x} {y}")):
        with pytest.raises(InputError, match="more than 299"):
            cities(content)


def test_large_exports_are_whole_and_the_maps_thinned(monkeypatch, tmp_path):
    monkeypatch.setattr(writing, "_BLOCK_ROWS", 7)
    monkeypatch.setattr(exports, "MOST_MAPPED", 50)
    monkeypatch.setattr(exports, "MOST_DRAWN", 60)
    names, order, legs = ["=1+1", *NAMES[1:]], np.arange(COUNT)[::-1], np.arange(COUNT - 1.0)
    instance = Instance("big", "great_circle", POINTS, names=Names(pa.array(names)))
    for export in exports.exports(instance, order, legs, False).values():
        export(tmp_path)
    rows = list(csv.DictReader((tmp_path / "solution.csv").read_text().splitlines()))
    assert [row["name"] for row in rows] == [*NAMES[:0:-1], "'=1+1"]
    assert [float(row["latitude"]) for row in rows] == POINTS[order, 0].tolist()
    assert (rows[-1]["to_next"], float(rows[-1]["so_far"])) == ("", legs.sum())
    assert (tmp_path / "solution.tour").read_text().split()[-COUNT - 2 : -2] == list(map(str, order + 1))
    (line,) = json.loads((tmp_path / "solution.geojson").read_text())["features"]
    assert len(line["geometry"]["coordinates"]) == 50 and not (tmp_path / "solution.gpx").exists()
    assert "60 of its 300 cities" in (tmp_path / "solution.svg").read_text()
