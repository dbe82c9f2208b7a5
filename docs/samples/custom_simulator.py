"""The lightest cooling fin whose base stays within 60 K of the air, by an external program."""

import subprocess
import sys
import tempfile
from pathlib import Path

import skerry

# On a cluster, the program must be at this path on every node.
COMMAND = [sys.executable, "-S", str(Path(__file__).with_name("fin_solver.py"))]


def simulate(length, base, tip, cells):
    """Calls run side by side, so each has a folder of its own."""
    with tempfile.TemporaryDirectory(prefix="fin-") as folder:
        Path(folder, "fin.in").write_text(f"length {length}\nbase {base}\ntip {tip}\ncells {cells}\n")
        run = subprocess.run(COMMAND, cwd=folder, capture_output=True, text=True)
        if run.returncode:
            raise RuntimeError(f"the solver failed: {run.stderr.strip()}")
        lines = Path(folder, "fin.out").read_text().splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}


def problem(cells=80, known=None):
    def cost(length, thickness):
        fin = simulate(*length, *thickness, cells)
        return {"cost": fin["grams"], "violation": fin["base_rise"] - 60, "tip_rise": fin["tip_rise"]}

    genome = {"length": skerry.Reals(1, 20, 200), "thickness": skerry.Reals(2, [0.5, 0.2], 6)}  # In mm.
    return skerry.Custom(genome, cost, known=known, on_error="skip", timeout=120)
