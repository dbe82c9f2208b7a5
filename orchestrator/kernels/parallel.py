"""Compiles a recipe in this process and in helpers, which hand each other their kernels through the cache."""

import contextlib
import functools
import gc
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence

from skerry.islands.compiling.inventory import callees, lacking
from skerry.orchestrator.cluster.embedded import own_process_group
from skerry.orchestrator.cluster.resources import local_memory
from skerry.orchestrator.cluster.thread_pools import ONE_THREAD
from skerry.orchestrator.kernels.agenda import Agenda
from skerry.orchestrator.kernels.recipes import Step, read_recipe
from skerry.orchestrator.runtime.compilation import interruptible

# A helper must first import everything, and compile Numba's own functions again.
_SECONDS_WORTH_A_PROCESS = 3.0
_BYTES_PER_PROCESS = 2**29
_PROGRAM = f"""
import json, sys
sys.path[:], recipe = json.loads(sys.argv[1])
from {__name__} import serve
serve(recipe)
"""


def compile_recipe(recipe: str, cpus: int, show: Callable[[float], None]) -> None:
    """Those of its kernels that the cache lacks. `show` is told the share that is done."""
    steps = read_recipe(recipe)
    seconds = {number: step.seconds for number, step in enumerate(steps) if lacking([step.overload.file])}
    agenda = Agenda(seconds, _needs(steps, list(seconds)))
    affordable = min(sum(seconds.values()) / _SECONDS_WORTH_A_PROCESS, local_memory() / _BYTES_PER_PROCESS)

    def work(compile_step: Callable[[int], bool]) -> None:
        is_alive = True
        while is_alive and (number := agenda.take()) is not None:
            try:
                is_alive = compile_step(number)
            finally:
                share = agenda.finish(number)
            show(share)

    def lead(helper: _Helper) -> None:
        if helper.has_answered():
            work(helper.compile_step)

    with contextlib.ExitStack() as stack:
        for _ in range(min(cpus, int(affordable)) - 1):
            with contextlib.suppress(OSError):
                helper = stack.enter_context(contextlib.closing(_Helper(recipe)))
                threading.Thread(target=lead, args=(helper,), name="skerry-compiling", daemon=True).start()
        stack.callback(agenda.give_up)
        work(functools.partial(_compile_step, steps))
        agenda.await_the_end()


def _needs(steps: Sequence[Step], numbers: list[int]) -> dict[int, set[int]]:
    needs = {}
    for place, number in enumerate(numbers):
        called = callees(steps[number].overload.kernel)
        needs[number] = {other for other in numbers[:place] if steps[other].overload.kernel in called}
    return needs


def _compile_step(steps: Sequence[Step], number: int) -> bool:
    # The recipe may be out of date. A kernel that is really at fault fails again when it is called.
    with interruptible(), contextlib.suppress(Exception):
        steps[number].overload.compile()
    return True


class _Helper:
    def __init__(self, recipe: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, json.dumps([list(map(str, sys.path)), recipe])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            env=os.environ | ONE_THREAD,
            **own_process_group(),
        )

    def has_answered(self) -> bool:
        assert self._process.stdout
        with contextlib.suppress(OSError, ValueError):
            return bool(self._process.stdout.readline())
        return False

    def compile_step(self, number: int) -> bool:
        """False if the helper has died. Its step is then compiled by whoever calls that kernel."""
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(b"%d\n" % number)
        return self.has_answered()

    def close(self) -> None:
        with self._process:
            self._process.kill()


def serve(recipe: str) -> None:
    """A helper's program. It prints a line when it is ready, and one after each step."""
    gc.set_threshold(100_000)
    steps = read_recipe(recipe)
    print(flush=True)
    for line in sys.stdin:
        _compile_step(steps, int(line))
        print(flush=True)
