import pytest
import record
import yaml
from claims import CLAIMS

from scripts.manual.figures import HEADLINES, stored_figures

BARS = """\
a line of the log
| set | optimal | most bars over | faults | mean s |
| --- | --- | --- | --- | --- |
| easy | 8/8 | 0 | 0 | 0.10 |
| hard | 1/3 | 1 | 0 | nan |

| another | table |
| --- | --- |
| 1 | 2 |
"""


def recorded(tmp_path, printed):
    (tmp_path / "printed").write_text(printed)
    file = tmp_path / "figures.yaml"
    file.write_text("other: kept\nbars: old\n")
    record.main(["bars", "--printed", str(tmp_path / "printed"), "--figures", str(file), "--release", "1.10"])
    return yaml.safe_load(file.read_text())


def test_a_table_is_stored_with_its_claim_and_conditions(tmp_path):
    stored = recorded(tmp_path, BARS)
    assert stored["other"] == "kept" and stored["bars"]["release"] == "1.10"
    assert stored["bars"]["claim"] == "skerry finds the optimum on 9 of 11 instances."
    assert stored["bars"]["table"].splitlines()[2:] == ["| easy | 8/8 | 0 | 0.10 |", "| hard | 1/3 | 1 | |"]


@pytest.mark.parametrize(
    ("printed", "reason"), [(BARS.replace("| 1 | 0 |", "| 1 | 2 |"), "a run failed"), ("", "no table")]
)
def test_a_faulty_measurement_is_not_stored(tmp_path, printed, reason):
    with pytest.raises(SystemExit, match=reason):
        recorded(tmp_path, printed)
    assert "bars: old" in (tmp_path / "figures.yaml").read_text()


@pytest.mark.parametrize(
    ("name", "table", "claim"),
    [
        (
            "tours",
            "case|mean gap %\na, skerry, 1 CPU|0.01\na, LKH|0.002\nb, skerry, 1 CPU|0.03\nb, LKH|0.004",
            "Tours are 0.020% above the optimum on average, and LKH's 0.003%.",
        ),
        (
            "time-windows",
            "set|solver|best known\nAFG|skerry|1/2\nall|PyVRP|4/9\nall|skerry|7/9",
            "skerry finds the best known route on 7 of 9 instances, and PyVRP on 4.",
        ),
        (
            "fleets",
            "solver|feasible|mean gap %\nskerry|3/3|1\nskerry|1/1|5\nPyVRP|2/3|4\nPyVRP|0/1|nan",
            "Plans are 2.0% above the best known on average, and PyVRP's 4.0% (in the 2 of 4 runs that were "
            "feasible).",
        ),
    ],
)
def test_a_claim_keeps_the_solvers_apart(name, table, claim):
    header, *lines = (line.split("|") for line in table.splitlines())
    assert CLAIMS[name]([dict(zip(header, cells, strict=True)) for cells in lines]) == claim


def test_all_stored_figures_can_be_measured_again():
    recipes = record.recipes()
    assert set(stored_figures()) <= set(recipes)
    assert set(CLAIMS) == set(HEADLINES) == {name for name in recipes if recipes[name].conditions}
    for recipe in recipes.values():
        assert all((record.HERE / command.split()[0]).is_file() for command in recipe.commands)
