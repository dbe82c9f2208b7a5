"""The process that keeps one node of a private Ray.

It starts the node, prints its address, and ends it when standard input closes. That happens however the
driver ends, so no process is left behind even after kill -9.
"""

import contextlib
import ctypes
import functools
import gc
import importlib
import json
import os
import shutil
import signal
import site
import sys
import tempfile
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path

import psutil

from skerry.orchestrator.cluster import ray_internals
from skerry.orchestrator.cluster.forking.raylet import with_stand_ins
from skerry.orchestrator.cluster.forking.template import start_template
from skerry.orchestrator.cluster.resources import local_cpus, local_memory
from skerry.orchestrator.cluster.thread_pools import ONE_THREAD

STARTED = "skerry-node-started"
FAILED = "skerry-node-failed"
_LARGEST_STORE = 2**31
_SMALLEST_STORE = 80 * 2**20
_PR_SET_CHILD_SUBREAPER = 36
# A Unix socket's path holds about 100 bytes, and all but these are taken.
_LONGEST_TEMP = 16
_ACTORS = [f"skerry.orchestrator.actors.{name}" for name in ("region", "merge", "warm_up")]


def command(**arguments: str | int | None) -> list[str]:
    """Runs `main` with the skerry of this process, however that was found."""
    problems = [name for name in list(sys.modules) if name.rpartition(".")[0] == "skerry.problems"]
    program = (
        "import json, sys; sys.path[:], arguments = json.loads(sys.argv[1]); "
        f"from {__name__} import main; main(**arguments)"
    )
    given = json.dumps([list(map(str, sys.path)), {**arguments, "problems": problems}])
    return [sys.executable, "-P", "-c", program, given]


def _new_folder() -> str:
    usual = tempfile.gettempdir()
    # On Windows, Ray uses no Unix sockets.
    if sys.platform == "win32" or len(os.fsencode(usual)) <= _LONGEST_TEMP:
        return tempfile.mkdtemp(prefix="skerry-")
    for short in ("/tmp", "/var/tmp", "/dev/shm"):
        with contextlib.suppress(OSError):
            return tempfile.mkdtemp(prefix="skerry-", dir=short)
    raise OSError(f"{usual} is too long for Ray's sockets: set TMPDIR to at most {_LONGEST_TEMP} characters")


def _prepare_environment(folder: str) -> None:
    # With this file in its home, Ray does not ask cloud metadata addresses where it runs.
    Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
    # Packages from `pip install --user` must still be found under the private home.
    os.environ.update(ONE_THREAD, PYTHONUSERBASE=site.getuserbase(), SKERRY_USER_HOME=str(Path.home()))
    os.environ["USERPROFILE" if sys.platform == "win32" else "HOME"] = os.environ["RAY_TMPDIR"] = folder
    os.environ["SKERRY_PRIVATE_RAY"] = "1"
    # Ray would otherwise let any other program take the CPUs from a timed run.
    os.environ.setdefault("RAY_worker_niceness", "0")


def _store_bytes() -> int:
    """What does not fit is spilt to disk."""
    room = [_LARGEST_STORE, psutil.virtual_memory().available // 4, local_memory() // 8]
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            room.append(int(shutil.disk_usage("/dev/shm").free * 0.8))
    return max(_SMALLEST_STORE, min(room))


def _withhold(descriptor: int) -> int:
    """Move a standard stream to where Ray's processes do not inherit it."""
    moved = os.dup(descriptor)
    with Path(os.devnull).open("r+b") as nothing:
        os.dup2(nothing.fileno(), descriptor)
    return moved


def _end_with_the_driver(driver: int, folder: str, has_started: threading.Event) -> None:
    while os.read(driver, 1):
        pass
    while started := psutil.Process().children(recursive=True):
        for process in started:
            with contextlib.suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(started, timeout=0.1)
    shutil.rmtree(folder, ignore_errors=True)
    if sys.platform != "win32" and not has_started.is_set() and os.getpgrp() == os.getpid():
        # The main thread may have started one more process since.
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def _prepare_workers(problems: Sequence[str]) -> None:
    for module in [*_ACTORS, *problems]:
        importlib.import_module(module)


def _fork_the_workers(folder: str, problems: Sequence[str], withheld: Sequence[int]) -> None:
    """Each would otherwise import Ray twice, and then Numba and skerry, which takes seconds."""
    place = str(Path(folder, "template"))
    ray_internals.import_worker_modules()
    start_template(place, functools.partial(_prepare_workers, problems), withheld)
    ray_internals.change_raylet_command(functools.partial(with_stand_ins, template=place))


def main(
    head: str | None = None, ip: str | None = None, cpus: int | None = None, problems: Sequence[str] = ()
) -> None:
    """`problems` names the packages that the workers are likely to need."""
    # Imports make no garbage worth the search, and this process does little else.
    gc.disable()
    if sys.platform != "win32":
        # Schedulers signal every process of a job, but the driver needs Ray to save its work.
        # Ray's processes inherit this mask.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGUSR2})
    if sys.platform == "linux":
        # Orphans then come to this process, which can find and end them.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    driver = _withhold(0)
    report = _withhold(1)
    folder = _new_folder()
    has_started = threading.Event()
    watcher = threading.Thread(target=_end_with_the_driver, args=(driver, folder, has_started))
    watcher.start()
    try:
        _prepare_environment(folder)
        # On macOS, a forked process may crash in the system's libraries.
        if sys.platform == "linux" and ray_internals.can_fork_workers():
            _fork_the_workers(folder, problems, (driver, report))
        own_cpus = local_cpus() if cpus is None else cpus
        # Ray lets all users write in its folder, so it gets one within ours, which keeps them out.
        node = ray_internals.start_node(head, ip, own_cpus, _store_bytes(), str(Path(folder, "r")))
        has_started.set()
        os.write(report, f"{STARTED} {node.address}\n".encode())
    except Exception:
        traceback.print_exc()
        os.write(report, f"{FAILED}\n".encode())
    watcher.join()
