import subprocess
import time

import pyarrow.parquet as pq

# It stays in the regions phase for as long as a test needs.
ENDLESS = ("instance=uniform:20000", "divide.regions=3", "stop.seconds=3000", "checkpoint.seconds=1")
ENDLESS += ("+tuning.tour_rounds.handover_at=0.7",)


def run(*command, **options):
    ended = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def poll_until(holds, seconds=600):
    """For conditions that are costly to look at."""
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.5)


def checkpoints(folder):
    """How many have been written."""
    return max((int(file.stem) for file in folder.glob("checkpoint/*.arrow")), default=0)


def sweep_rows(folder):
    assert "<polyline" in (folder / "report.html").read_text(encoding="utf-8")
    return pq.read_table(folder / "sweep.parquet").to_pylist()
