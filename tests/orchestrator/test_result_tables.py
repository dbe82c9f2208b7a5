"""A result's tables, and a result as the start of another run."""

import pickle
import shutil

import numpy as np
import pyarrow as pa
import pytest

import skerry
from skerry.formats.tables import text_table, typed
from skerry.orchestrator.output.record import RECORD
from skerry.problems import vrp
from skerry.problems.tsp import Options, load
from tests.support import solve

QUICK = {"stop.epochs": 1, "islands.count": 1, "migration.interval": 2, "output.report": False}
NAMES = ["007", "=1+1", "12", "NA", "two\nlines", "3.50", "-x", "8"]
PLACES = {"name": NAMES, "x": [0, 4, 9, 7, 1, 3, 8, 5], "y": [0, 1, 3, 8, 9, 5, 6, 2]}
SQUARES = skerry.Custom(skerry.Reals(3, -5, 5), lambda genes: float(genes @ genes))


def test_cells_get_their_types_back():
    content = (
        b"name,stop,travel,code,size,rest,blank\n1,0,1.5,007,'-a,1e-05,\n2,left out,barred,8,3 1/2,inf,\n"
    )
    table = typed(text_table(content))
    assert table.to_pydict() == {
        "name": ["1", "2"],
        "stop": [0, None],
        "travel": [1.5, None],
        "code": ["007", "8"],
        "size": ["-a", "3 1/2"],
        "rest": [1e-5, np.inf],
        "blank": [None, None],
    }
    assert table["stop"].type == pa.int64()
    assert typed(text_table(b"vehicle\r\n")).column_names == ["vehicle"]
    assert typed(text_table(b"\r\n")).num_columns == 0


def test_a_cut_list_has_the_same_types_whatever_is_left_uncut():
    table = typed(text_table(b"pattern,layout,cuts\n1,1,500\nnot cut,not cut,700\n"))
    assert table.to_pydict() == {"pattern": [1, None], "layout": [1, None], "cuts": ["500", "700"]}


@pytest.mark.parametrize("arrival, moment", [(b"1.5", pa.float64()), (b"08:30", pa.string())])
def test_an_empty_column_keeps_its_type(arrival, moment):
    header = b"arrival,opens,closes,capacity 2,stop,reason,name\n"
    table = typed(text_table(header + arrival + b",,,,left out,,\n"))
    assert table.schema.types == [moment, moment, moment, pa.float64(), pa.int64(), pa.string(), pa.string()]
    without_rows = typed(text_table(b"name,length (mm),quantity\n"))
    assert without_rows.schema.types == [pa.string(), pa.float64(), pa.int64()]


def test_a_fronts_numbers_stay_numbers_whatever_they_are_called():
    genome = {"stock": skerry.Reals(1, 0, 1)}
    both = skerry.Custom(genome, lambda stock: (stock[0], 1 - stock[0]), objectives=["material", "travel"])
    result = solve("custom", both, **QUICK)
    least = [member["objectives"][0] for member in result.solution["front"]]
    assert result.tables["solution"]["material"].to_pylist() == least


def test_the_tables_are_the_same_with_a_folder_without_one_and_after_loading(tmp_path):
    alone = solve("tsp", PLACES, **QUICK)
    stored = solve("tsp", PLACES, folder=tmp_path / "run", **QUICK)
    loaded = skerry.load(tmp_path / "run")
    shutil.rmtree(tmp_path / "run")
    for result in (pickle.loads(pickle.dumps(alone)), stored, loaded):
        assert result.tables.keys() == {"solution", "history", "migrations"}
        assert result.tables["solution"]["name"].to_pylist() == [
            NAMES[row] for row in alone.solution["order"]
        ]
        assert result.tables["solution"].equals(alone.tables["solution"])
        assert result.tables["history"].to_pylist() == result.history


def test_a_users_file_never_passes_for_a_table(tmp_path):
    (tmp_path / "cities.csv").write_text("a\n1\n")
    solve("tsp", PLACES, folder=tmp_path, **QUICK)
    (tmp_path / "solution.csv").write_text("edited\n1\n")
    assert skerry.load(tmp_path).tables.keys() == {"history", "migrations"}
    assert len(solve("tsp", PLACES, resume=tmp_path).tables["solution"]) == len(NAMES)


@pytest.mark.parametrize("has_folder", [False, True])
def test_the_members_of_a_batch_share_their_tables(tmp_path, has_folder):
    stops = PLACES | {"route": ["", "1", "1", "1", "a/b", "a/b", "a/b", "a/b"]}
    tables = solve("tsptw", stops, folder=tmp_path if has_folder else None, **QUICK).tables
    assert tables["summary"]["name"].to_pylist() == ["1", "a/b"]
    assert tables["solution"]["member"].to_pylist() == ["1"] * 5 + ["a/b"] * 6
    assert tables["solution"]["arrival"].type == pa.float64()


def test_a_failing_table_does_not_cost_the_answer(monkeypatch):
    monkeypatch.setattr("skerry.problems.tsp.exports.write_rows", None)
    result = solve("tsp", PLACES, **QUICK)
    assert result.feasible
    assert "lacks its tables" in result.facts["warnings"][0]


def test_a_folder_without_a_record_gives_its_tables_and_stays_as_it_is(tmp_path):
    """Releases 0.1 and 0.2 kept none."""
    solve("tsp", PLACES, folder=tmp_path, **QUICK)
    (tmp_path / RECORD).unlink()
    assert len(skerry.load(tmp_path).tables["solution"]) == len(NAMES)
    assert not (tmp_path / RECORD).exists()


def rows_reversed(table):
    return {header: [cells[0], *cells[:0:-1]] for header, cells in table.items()}


def test_a_tour_starts_from_a_result_by_its_names():
    result = solve("tsp", PLACES, **QUICK)
    moved = rows_reversed(PLACES)
    start = load(moved, Options(initial=result))._initial
    assert [moved["name"][row] for row in start] == [NAMES[row] for row in result.solution["order"]]
    points = np.column_stack([PLACES["x"], PLACES["y"]])
    assert load(points, Options(initial=result))._initial.tolist() == result.solution["order"]


def test_a_fleet_starts_from_a_result_by_its_names(tmp_path):
    stops = PLACES | {"demand": [0, 1, 1, 1, 1, 1, 1, 1]}
    settings = QUICK | {"problem.capacity": 3}
    result = solve("vrp", stops, **settings)
    moved = rows_reversed(stops)
    again = solve("vrp", moved, folder=tmp_path, **settings | {"problem.initial": result})

    def routes(result, names):
        return sorted([names[stop] for stop in route["stops"]] for route in result.solution["routes"])

    start = vrp.load(moved, vrp.Options(capacity=3, initial=result)).initial
    assert sorted([moved["name"][stop] for stop in stops] for _, stops in start) == routes(result, NAMES)
    assert again.objective <= result.objective + 1e-9
    assert solve("vrp", moved, resume=tmp_path, **{"problem.initial": result}).objective == again.objective
    with pytest.raises(skerry.InputError, match=r"problem\.initial has changed"):
        solve("vrp", moved, resume=tmp_path, **{"problem.initial": again})
    with pytest.raises(skerry.InputError, match=r"a result of problem=vrp, .* give one of problem=tsp"):
        solve("tsp", PLACES, **{"problem.initial": result})


def test_a_function_starts_from_a_result_or_its_front():
    result = solve("custom", SQUARES, **QUICK)
    assert result.tables["solution"]["value"].to_pylist() == result.solution["genes"]
    assert skerry.Custom(SQUARES.genome, SQUARES.cost, initial=result).initial == [result.solution["genes"]]
    mixed = skerry.Custom(SQUARES.genome, SQUARES.cost, initial=[[0, 0, 1], result])
    assert solve("custom", mixed, **QUICK).objective <= min(result.objective, 1)
    genome = {"size": skerry.Reals(1, 0, 1), "kind": skerry.Choice({"low": 1, "high": 2})}

    def both(size, kind):
        return size[0] * kind, 1 - size[0]

    front = solve("custom", skerry.Custom(genome, both, objectives=["a", "b"]), **QUICK)
    starts = skerry.Custom(genome, both, objectives=["a", "b"], initial=front).initial
    assert starts == [{name: member[name] for name in genome} for member in front.solution["front"]]
    with pytest.raises(skerry.InputError, match="lacks size, kind"):
        skerry.Custom(genome, both, objectives=["a", "b"], initial=result)
