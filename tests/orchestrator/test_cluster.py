"""Several real Ray nodes on loopback. The head is started by scripts/cluster."""

import os
import re
import secrets
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import psutil
import pyarrow.parquet as pq
import pytest

import skerry
from skerry.orchestrator.cluster import keeper
from tests.manual.support import DOCS, commands
from tests.orchestrator.support import DIVIDED, is_alive, outcome_of, start_command, wait_until, words
from tests.support import ROOT, solve

PATIENCE_SECONDS = 300
PROBLEM = """
import pathlib, time
from skerry import Bits
from helper import WEIGHTS

genome = Bits(len(WEIGHTS))

def cost(bits):
    if pathlib.Path({brake!r}).exists():
        time.sleep(0.02)
    return float(bits @ WEIGHTS)
"""


class Nodes:
    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder = folder
        self.started = []
        self.runs = []
        self.environment = os.environ | {
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_AUTH_MODE": "token",
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            # A killed node is noticed sooner. One that is only slow still has 10 s for each check.
            "RAY_health_check_period_ms": "300",
            # Ray's workers would otherwise get a thirtieth of the CPU time that a busy neighbour gets.
            "RAY_worker_niceness": "0",
            "PYTHONFAULTHANDLER": "1",
            "RAY_TMPDIR": subprocess.check_output(["mktemp", "-d", "/tmp/nodes-XXXXXX"], text=True).strip(),
        }
        self.attach = ("cluster=attach", f"cluster.address=127.0.0.1:{self.port}", "output.report=false")

    def add(self, **environment):
        head = [
            ROOT / "scripts/cluster",
            "head",
            f"--port={self.port}",
            "--num-cpus=1",
            "--object-store-memory=100000000",
        ]
        worker = keeper.command(head=f"127.0.0.1:{self.port}", ip="127.0.0.1", cpus=1)
        command, log = worker if self.started else head, self.folder / f"node{len(self.started)}.log"
        with log.open("w") as stream:
            node = psutil.Popen(
                command,
                env=self.environment | environment,
                cwd=self.folder,
                stdin=subprocess.PIPE,
                stdout=stream,
                stderr=stream,
            )
        self.started.append(node)
        wait_until(
            lambda: (
                re.search(f"Ray runtime started|{keeper.STARTED}|{keeper.FAILED}", log.read_text())
                or node.poll() is not None
            )
        )
        assert re.search(f"Ray runtime started|{keeper.STARTED}", log.read_text()), log.read_text()
        return node

    def kill(self, node):
        with suppress(psutil.Error):
            for process in node.children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()
            node.terminate()
        node.stdin.close()
        node.wait(60)

    def drain(self, node):
        """Returns the process that should end once the node is idle. The deadline is far off."""
        (raylet,) = [child for child in node.children(recursive=True) if child.name() == "raylet"]
        node_id = re.search(r"--node_id=(\w+)", " ".join(raylet.cmdline()))[1]
        command = [sys.executable, "-m", "ray.scripts.scripts", "drain-node", f"--node-id={node_id}"]
        command += [f"--address=127.0.0.1:{self.port}", "--deadline-remaining-seconds=3600"]
        command += ["--reason=DRAIN_NODE_REASON_PREEMPTION", "--reason-message=test"]
        subprocess.run(command, env=self.environment, check=True)
        return raylet

    def start(self, folder, *arguments, cwd, **environment):
        self.runs.append(start_command(folder, *arguments, cwd=cwd, env=self.environment | environment))
        return self.runs[-1]

    def run(self, folder, *arguments, **environment):
        # Workers put the driver's folder on their path, so that must not be the checkout.
        return self.start(folder, *self.attach, *arguments, cwd=self.folder, **environment)


@pytest.fixture(scope="module")
def two_nodes(tmp_path_factory):
    cluster = Nodes(tmp_path_factory.mktemp("nodes"))
    try:
        cluster.add()
        cluster.add()
        yield cluster
    finally:
        for node in reversed(cluster.started):
            cluster.kill(node)
        shutil.rmtree(cluster.environment["RAY_TMPDIR"], ignore_errors=True)


@pytest.fixture
def nodes(two_nodes):
    """A test that fails must not leave its runs and nodes to the next."""
    yield two_nodes
    for process in filter(is_alive, two_nodes.runs):
        process.kill()
        process.communicate()
    for node in filter(is_alive, two_nodes.started[2:]):
        two_nodes.kill(node)


@contextmanager
def aborted_if_late(process):
    """Its output then ends with the stacks of its threads."""
    alarm = threading.Timer(PATIENCE_SECONDS, process.send_signal, [signal.SIGABRT])
    alarm.start()
    try:
        yield
    finally:
        alarm.cancel()


def ended(process):
    with aborted_if_late(process):
        output = process.stdout.read()
        return process.wait(), output


def read_until(process, text):
    output = ""
    with aborted_if_late(process):
        while text not in output:
            line = process.stdout.readline()
            assert line, output
            output += line
    return output


def nodes_in(result):
    return {row["node"] for row in result.history}


@pytest.mark.parametrize(
    ("problem", "settings"),
    [
        ("tsp", DIVIDED),
        pytest.param(
            "centres", {"problem.count": 40, "divide.regions": 2, "stop.epochs": 6}, marks=pytest.mark.slow
        ),
    ],
)
def test_regions_spread_over_the_nodes_and_find_the_same(nodes, tmp_path, problem, settings):
    expected = solve(problem, "uniform:900", **settings)
    status, output = ended(
        nodes.run(tmp_path, f"problem={problem}", "instance=uniform:900", *words(settings))
    )
    assert status == 0, output
    result = skerry.load(tmp_path)
    assert len(nodes_in(result)) == 2 and outcome_of(result) == outcome_of(expected)


def test_the_tutorials_command_uses_both_nodes(nodes, tmp_path):
    (line,) = commands([DOCS / "tutorial.md"], "console")
    typed = shlex.split(line.replace("HEAD:6379", f"127.0.0.1:{nodes.port}"))[1:]
    (tmp_path / "docs").symlink_to(DOCS)
    quick = ("islands.count=2", "migration.interval=1", "stop.epochs=1", "output.report=false")
    status, output = ended(nodes.start("run", *typed, *quick, cwd=tmp_path))
    assert status == 0, output
    result = skerry.load(tmp_path / "run")
    assert result.feasible and len(nodes_in(result)) == 2


def test_a_node_may_join_be_drained_and_die_during_a_run(nodes, tmp_path):
    brake, file = tmp_path / "brake", tmp_path / "code/problem.py"

    def write_code():
        file.parent.mkdir()
        file.write_text(PROBLEM.format(brake=str(brake)))
        (file.parent / "helper.py").write_text("WEIGHTS = [(-1) ** k * k for k in range(200)]")

    write_code()
    settings = {"problem.file": file, "islands.count": 3, "islands.population": 10, "migration.interval": 1}
    # Any number of epochs would end too soon on a quick machine, or take too long on a busy one.
    settings |= {"stop.epochs": 10**9, "checkpoint.seconds": 0.5}
    brake.touch()
    process = nodes.run(tmp_path / "run", "problem=custom", "cluster.cpus=3", *words(settings))
    wait_until(lambda: any(tmp_path.glob("run/checkpoint/*.arrow")))
    # The workers cannot have read the files, which are gone by the time that the new one starts.
    shutil.rmtree(file.parent)

    def await_progress():
        for _ in range(2):
            latest = max(tmp_path.glob("run/checkpoint/*.arrow"))
            wait_until(lambda latest=latest: not latest.exists())

    def join():
        joiner = nodes.add()
        output = read_until(process, "has grown")
        await_progress()
        return joiner, output

    first, output = join()
    assert "has 2 of 3 CPUs" in output
    raylet = nodes.drain(first)
    wait_until(lambda: not is_alive(raylet))
    nodes.kill(first)
    second, output = join()
    assert "being drained" in output and "lost" not in output, output
    nodes.kill(second)
    brake.unlink()
    read_until(process, "An actor was lost")
    await_progress()
    process.send_signal(signal.SIGINT)
    status, output = ended(process)
    assert status == 130 and "Traceback" not in output, output
    interrupted = skerry.load(tmp_path / "run")
    assert len(nodes_in(interrupted)) == 4
    write_code()
    settings["stop.epochs"] = interrupted.history[-1]["epoch"] + 2
    resumed = solve("custom", resume=tmp_path / "run", **settings)
    assert nodes_in(resumed) >= nodes_in(interrupted)
    assert outcome_of(resumed) == outcome_of(solve("custom", **settings))


@pytest.mark.slow
def test_a_users_divided_problem_survives_the_kill_of_an_actor_and_of_the_driver(
    nodes, tmp_path, monkeypatch
):
    brake = tmp_path / "brake"
    shutil.copytree(DOCS / "samples/radio", tmp_path / "code/braked_radio")
    file = tmp_path / "code/braked_radio/district.py"
    wait = f"time.sleep(0.05 * os.path.exists({str(brake)!r}))\n        turn = "
    file.write_text("import os, time\n" + file.read_text().replace("turn = ", wait))
    settings = {"instance": 600, "divide.regions": 2, "migration.interval": 3, "stop.epochs": 30}
    arguments = ("problem=braked_radio:Masts", "checkpoint.seconds=0.1", *words(settings))
    folder = tmp_path / "run"
    brake.touch()
    # Only the driver can import the package.
    path = os.pathsep.join(filter(None, [str(tmp_path / "code"), os.environ.get("PYTHONPATH")]))
    process = nodes.run(folder, *arguments, PYTHONPATH=path)
    wait_until(lambda: any(folder.glob("checkpoint/*.arrow")) or not is_alive(process))
    workers = nodes.started[1].children(recursive=True)
    actors = [worker for worker in workers if "RegionActor" in " ".join(worker.cmdline())]
    assert actors, ended(process)
    actors[0].kill()
    read_until(process, "An actor was lost")
    latest = max(folder.glob("checkpoint/*.arrow"))
    wait_until(lambda: max(folder.glob("checkpoint/*.arrow")) > latest)
    process.kill()
    assert ended(process)[0] == -signal.SIGKILL
    brake.unlink()
    status, output = ended(nodes.run(folder, f"resume={folder}", PYTHONPATH=path))
    assert status == 0, output
    result = skerry.load(folder)
    assert len({row["actor"] for row in result.history}) > 3, "it began anew"
    monkeypatch.syspath_prepend(tmp_path / "code")
    undisturbed = solve("braked_radio:Masts", settings.pop("instance"), **settings)
    assert len(nodes_in(result)) == 2 and outcome_of(result) == outcome_of(undisturbed)


def test_one_islands_calls_reach_every_node(nodes, tmp_path):
    (tmp_path / "where.py").write_text(
        "import os, skerry\ngenome = skerry.Reals(2, 0, 1)\ndef cost(x):\n    return os.getppid()\n"
    )
    keys = {"problem.file": tmp_path / "where.py", "islands.count": 1, "stop.evaluations": 400}
    status, output = ended(nodes.run(tmp_path / "run", "problem=custom", "output.calls=true", *words(keys)))
    assert status == 0, output
    assert len(set(pq.read_table(tmp_path / "run/calls.parquet")["objective"].to_pylist())) == 2


@pytest.mark.parametrize("timeout", [None, pytest.param(600, marks=pytest.mark.slow)])
def test_a_function_works_in_the_drivers_folder_and_is_heard(nodes, tmp_path, timeout):
    (tmp_path / "price.txt").write_text("7")
    (tmp_path / "shop.py").write_text(
        f"import skerry\ngenome = skerry.Bits(30)\ntimeout = {timeout}\n"
        "def cost(x):\n    print('HELLO')\n    return int(open('price.txt').read())\n"
    )
    keys = ("problem=custom", "problem.file=shop.py", "stop.evaluations=20", *nodes.attach)
    status, output = ended(nodes.start("run", *keys, cwd=tmp_path))
    assert status == 0 and output.count("HELLO") == 20, output
    assert skerry.load(tmp_path / "run").objective == 7 and not (nodes.folder / "run").exists()


def test_a_wrong_token_is_refused(nodes, tmp_path):
    status, output = ended(nodes.run(tmp_path, "instance=uniform:50", RAY_AUTH_TOKEN="0" * 64))
    assert status == 2 and "RAY_AUTH_TOKEN" in output and "Traceback" not in output


def test_another_version_is_refused(nodes, tmp_path):
    package = shutil.copytree(
        ROOT / "skerry", tmp_path / "other/skerry", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "problems/newer.py").write_text("VERSION = 2")
    with pytest.MonkeyPatch.context() as patch:
        # A keeper and its workers take the skerry that the caller's path leads to.
        patch.syspath_prepend(package.parent)
        stranger = nodes.add(PYTHONPATH=str(package.parent))
    status, output = ended(nodes.run(tmp_path, "instance=uniform:50", "islands.count=4"))
    nodes.kill(stranger)
    assert status == 2 and "another version of skerry" in output, output


def test_an_address_where_nothing_listens_is_refused(command):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        run = command(
            "instance=uniform:50",
            "cluster=attach",
            f"cluster.address=127.0.0.1:{reserved.getsockname()[1]}",
            process=True,
        )
    assert run.status == 2 and "cannot join Ray" in run.output
