"""What a problem's file shares with the process around it."""

import sys

import pytest

from skerry import InputError
from tests.support import run_command, solve

HEAD = "from skerry import Bits\ngenome = Bits(4)\n"


def test_an_import_in_a_function_never_gets_another_problems_module(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def objective(name, shift):
        folder = tmp_path / name
        folder.mkdir()
        (folder / "late_shift.py").write_text(f"SHIFT = {shift}")
        (folder / "f.py").write_text(f"{HEAD}def cost(x):\n  import late_shift\n  return late_shift.SHIFT")
        return solve("custom", folder / "f.py", **{"stop.epochs": 1}).objective

    assert objective("first", 1) == objective("alike", 1) == 1
    with pytest.raises(InputError, match=r"imports late_shift inside a function.*first"):
        objective("other", 2)


def test_a_file_that_the_users_code_leaves_open_is_written_out(tmp_path):
    log = tmp_path / "calls.log"
    file = tmp_path / "f.py"
    file.write_text(f"{HEAD}log = open({str(log)!r}, 'w')\ndef cost(x):\n  log.write('x')\n  return x.sum()")
    keys = ("problem=custom", f"problem.file={file}", "stop.epochs=1", "output.report=false")
    assert run_command(tmp_path / "run", *keys, process=True).status == 0
    assert log.read_text()
