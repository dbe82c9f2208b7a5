"""The command with its own Ray, in a bare environment."""

import ipaddress
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from skerry.islands.compiling import cache_folder
from skerry.islands.support.errors import RunError
from skerry.orchestrator.cluster import choice, keeper, ray_internals
from tests.orchestrator.support import is_alive, start_command, wait_until

ENDLESS = (
    "instance=uniform:1000",
    "stop.seconds=600",
    "cluster=local",
    # So long a run would otherwise start many actors before its first checkpoint.
    "islands.count=2",
    "islands.population=8",
    "migration.interval=1",
    "checkpoint.seconds=0",
    "output.report=false",
)
NOTEBOOK = """
import json, os, signal, subprocess, threadpoolctl
import skerry

def pools(bits):
    if os.getpid() == driver:
        return 0
    child = subprocess.Popen(["sleep", "600"])
    child.terminate()
    assert child.wait(240) == -signal.SIGTERM
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())

def solve(**guards):
    before = dict(os.environ)
    problem = skerry.Custom(skerry.Bits(2), pools, **guards)
    sizes = {"islands.count": 1, "islands.population": 2, "migration.interval": 1, "cluster.cpus": 1}
    result = skerry.solve("custom", problem, cluster="local", stop={"epochs": 1}, **sizes)
    return [result.history[0]["best"], sorted(dict(before.items() ^ os.environ.items()))]

driver = os.getpid()
seen = {"first": solve()}
import ray
ray.init("local", num_cpus=1, include_dashboard=False, object_store_memory=10**8)
seen["own session"] = ray.get(ray.remote(lambda: "RAY_AUTH_TOKEN" in os.environ).remote())
ray.shutdown()
seen["second"] = solve(timeout=400)  # In the pool of processes.
print(json.dumps(seen))
"""


def bare_environment(home):
    bare = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    return bare | {"HOME": str(home), "SKERRY_CACHE_DIR": str(cache_folder())}


@pytest.fixture
def running(tmp_path):
    """The command after its first epoch, the processes that it started, and its home."""
    home, temporary = tmp_path / "home", tmp_path / ("long" * 30)
    home.mkdir()
    temporary.mkdir()
    bare = bare_environment(home) | {"TMPDIR": str(temporary)}
    process = start_command(tmp_path / "run", *ENDLESS, env=bare, process_group=0)
    try:
        wait_until(lambda: any(tmp_path.glob("run/checkpoint/*.arrow")) or process.poll() is not None)
        assert process.poll() is None, process.stdout.read()
        yield process, process.children(recursive=True), home
    finally:
        process.kill() if process.poll() is None else None


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def test_it_stays_on_loopback_and_ctrl_c_leaves_a_tour_and_nothing_else(running, tmp_path):
    process, children, home = running
    sockets = [
        socket for member in (process, *children) if is_alive(member) for socket in member.net_connections()
    ]
    assert any(socket.status == psutil.CONN_LISTEN for socket in sockets)
    assert all(is_loopback(end) for socket in sockets for end in (socket.laddr, socket.raddr) if end)
    assert not any("dashboard.py" in " ".join(child.cmdline()) for child in children if is_alive(child))
    assert {child.environ().get("RAY_AUTH_MODE") for child in children if child.name() == "gcs_server"} == {
        "token"
    }
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate()[0]
    assert process.returncode == 130 and "Traceback" not in output
    result = json.loads((tmp_path / "run/result.json").read_text())
    assert result["stop_reason"] == "interrupted" and len(result["solution"]["order"]) == 1000
    assert not any(map(is_alive, children)) and not any(home.iterdir())


def test_ray_outlasts_a_schedulers_sigterm_but_not_a_killed_driver(running, tmp_path):
    process, children, _ = running
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.terminate()
    # New checkpoints show that all still work.
    latest = max(tmp_path.glob("run/checkpoint/*.arrow"))
    wait_until(lambda: not latest.exists() or process.poll() is not None)
    alive = {child.name() for child in children if is_alive(child)}
    process.kill()
    output = process.communicate()[0]
    assert process.returncode == -signal.SIGKILL and "lost" not in output, output
    assert alive >= {"gcs_server", "raylet"}
    wait_until(lambda: not any(map(is_alive, children)), 60)


def test_solve_may_come_before_and_after_the_callers_own_session(tmp_path):
    # These keep the caller's Ray on loopback, and from asking cloud metadata addresses where it runs.
    (tmp_path / "ray_bootstrap_config.yaml").write_text("{}")
    quiet = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    environment = bare_environment(tmp_path) | quiet | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    ended = subprocess.run(
        [sys.executable, "-c", NOTEBOOK],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        timeout=500,
    )
    assert ended.returncode == 0, ended.stderr
    # Each time, the actor has one BLAS thread, and no variable of the environment has changed.
    assert json.loads(ended.stdout.splitlines()[-1]) == {
        "first": [1, []],
        "own session": False,
        "second": [1, []],
    }


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        ([sys.executable, "-c", "raise OSError('no shared memory')"], "no shared memory"),
        (["/no/python"], "/no/python"),
    ],
)
def test_auto_takes_threads_where_ray_cannot_start_and_local_fails(command, monkeypatch, program, reason):
    monkeypatch.setattr(keeper, "command", lambda **arguments: program)
    monkeypatch.setattr(choice, "local_memory", lambda: 2**50)
    before, small = dict(os.environ), ("problem=custom", "stop.epochs=1", "output.report=false")
    auto, local = command(*small, "cluster=auto"), command(*small, "cluster=local")
    assert auto.status == 0 and reason in auto.output and "so threads will do the work" in auto.output
    assert local.status == 1 and reason in local.output and "cluster=inprocess" in local.output
    assert dict(os.environ) == before


def test_a_ray_without_a_private_part_is_named(monkeypatch):
    monkeypatch.delattr("ray._private.state.available_resources_per_node")
    with pytest.raises(RunError, match=r"Ray [\d.]+ lacks .*available_resources_per_node.*pip install"):
        ray_internals.free_cpus()
