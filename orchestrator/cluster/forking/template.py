"""The process of which the workers are copies. It never connects to Ray, which would not survive a fork."""

import contextlib
import gc
import importlib
import marshal
import os
import runpy
import signal
import socket
import sys
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from skerry.orchestrator.cluster import ray_internals


def start_template(place: str, prepare: Callable[[], None], withheld: Sequence[int]) -> None:
    """Workers are asked for at `place`, and wait for `prepare`. None gets a `withheld` descriptor."""
    with socket.socket(socket.AF_UNIX) as door:
        door.bind(place)
        door.listen(socket.SOMAXCONN)
        if not os.fork():
            _then_exit(lambda: _serve(door, prepare, withheld))


def _then_exit(work: Callable[[], None]) -> NoReturn:
    """A forked process must not return into its parent's code."""
    try:
        work()
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


def _serve(door: socket.socket, prepare: Callable[[], None], withheld: Sequence[int]) -> None:
    # As in all of Ray's processes: the driver decides what an interruption ends.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    for descriptor in withheld:
        os.close(descriptor)
    # A worker meets the same failure again, and can report it.
    with contextlib.suppress(Exception):
        prepare()
    # The collector would copy every page that it visits.
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        with door.accept()[0] as stand_in:
            if not os.fork():
                door.close()
                _then_exit(lambda: _work(stand_in))


def _work(stand_in: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    # Ray ends a worker's whole group with it.
    os.setpgid(0, 0)
    for stream, descriptor in enumerate(socket.recv_fds(stand_in, 1, 2)[1], 1):
        os.dup2(descriptor, stream)
        os.close(descriptor)
    with stand_in.makefile("rb") as request:
        command, environment = marshal.loads(request.read())
    os.environ.update(environment)
    ray_internals.reread_environment()
    # When memory runs out, Linux is to end a worker and not the driver. Ray has marked only the stand-in.
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text(ray_internals.worker_oom_score())
    # Unlike Python's own, NumPy's generator would give every copy the same numbers.
    importlib.import_module("numpy.random").seed()
    sys.argv = ray_internals.worker_arguments(command)
    stand_in.sendall(b"+")
    runpy.run_path(sys.argv[0], run_name="__main__")
