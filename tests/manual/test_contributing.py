"""The guide's toy problem, added to a copy of the source as the guide says."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import skerry
from tests.manual.support import DOCS, commands
from tests.support import ROOT

PAGE = DOCS / "contributing.md"


def test_the_toy_problem_finds_its_optimum_whole_and_divided(tmp_path):
    shutil.copytree(ROOT / "skerry", "skerry", ignore=shutil.ignore_patterns("__pycache__"))
    Path("skerry/docs").symlink_to(DOCS)
    for line in (*commands([PAGE], "console", "cp"), *commands([PAGE], "console", "mv")):
        subprocess.run(shlex.split(line), cwd="skerry", check=True)

    environment = os.environ | {"PYTHONPATH": str(tmp_path), "SKERRY_CACHE_DIR": str(tmp_path / "cache")}
    for line, regions in zip(commands([PAGE], "console", "scripts/run"), (1, 2), strict=True):
        words = [*shlex.split(line)[1:], "cluster=inprocess", "hydra.run.dir=run"]
        command = [sys.executable, "-m", "skerry", *words]
        ran = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        assert ran.returncode == 0, ran.stderr
        result = skerry.load("run")
        loads = np.bincount(result.solution["worker_of"], range(1, 16))
        assert result.objective == 3600 and loads.tolist() == [30] * 4
        assert result.sizes["regions"] == regions
    assert Path("run/report.html").exists() and Path("run/solution.csv").read_text().startswith("job,worker")
