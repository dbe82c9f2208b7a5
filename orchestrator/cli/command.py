"""Hands the arguments to Hydra, and turns whatever happens into an exit status."""

import contextlib
import gc
import io
import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from typing import Any

import hydra
import psutil
from hydra.errors import HydraException
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from skerry.islands.support.errors import InputError, RunError
from skerry.orchestrator.cli.dispatch import Dispatch, PastHydra, Swept
from skerry.orchestrator.cli.names import with_names_quoted
from skerry.orchestrator.cli.other_packages import register_plugins
from skerry.orchestrator.cli.own_configs import CONFIGS, with_own_configs
from skerry.orchestrator.cli.quoting import for_hydra
from skerry.orchestrator.cluster.guard import exit_if_held_up
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.runtime.streams import outliving_the_reader

_BAD_INPUT = 2
_FAILED = 1
_LONGEST_IMPORTS = 5.0
# At Python's own 700, the collector takes a fifth of the time of the imports.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    launched = time.monotonic() - (_process_age() if arguments is None else 0)
    if arguments is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    words = with_names_quoted(
        [for_hydra(word) for word in (sys.argv[1:] if arguments is None else arguments)]
    )
    words = with_own_configs(words)
    with _printing_any_name(), outliving_the_reader(), Interruption().listening() as interruption:
        try:
            others = [word for word in words if word != "--compile"]
            if others != words and {"--help", "-h"}.isdisjoint(others):
                status = _compile([word.removeprefix("problem=") for word in others])
            else:
                status = _run_hydra(others, launched, interruption)
        except KeyboardInterrupt:
            status = _complain("interrupted before there was a solution", 128 + signal.SIGINT)
        except (HydraException, OmegaConfBaseException, YAMLError) as error:
            from skerry.orchestrator.cli.mistakes import explain

            status = _complain(explain(error, words), _BAD_INPUT)
        except InputError as error:
            status = _complain(error, _BAD_INPUT)
        except (RunError, OSError) as error:
            status = _complain(error, _FAILED)
        except SystemExit as ended:
            status = _complain(ended.code, _FAILED) if isinstance(ended.code, str) else ended.code or 0
    if interruption.signal:
        status = 128 + interruption.signal
    if arguments is None:
        exit_if_held_up(status)
    return status


def _process_age() -> float:
    """Python's own start-up is inside the time limit. An installer that became this process is not."""
    process = psutil.Process()
    return min(sum(process.cpu_times()[:2]), _LONGEST_IMPORTS)


@contextlib.contextmanager
def _printing_any_name() -> Iterator[None]:
    """A character that the output's encoding lacks is escaped, as it is on standard error."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper):
        yield
        return
    before = stream.errors
    stream.reconfigure(errors="backslashreplace")
    try:
        yield
    finally:
        # This flushes, and the reader may have gone.
        with contextlib.suppress(OSError):
            stream.reconfigure(errors=before)


def _complain(message: object, status: int) -> int:
    print(f"skerry: {message}", file=sys.stderr)
    return status


def _compile(problems: list[str]) -> int:
    from skerry.orchestrator.run.ahead import compile_ahead
    from skerry.orchestrator.runtime.display import for_people

    compile_ahead(problems, for_people())
    return 0


def _run_hydra(words: list[str], launched: float, interruption: Interruption) -> int:
    # A resumed run goes on in its own folder, and keeps the record of how it began.
    for word in list(words):
        if word.startswith("resume=") and word != "resume=null":
            words = [*words, f"hydra.run.dir={word[7:]}", "hydra.output_subdir=null"]
            _check_resumable(word)
    # Hydra's parser takes only one run of overrides, so flags go last.
    words = sorted(words, key=lambda word: word.startswith("-") or not ("=" in word or word.startswith("~")))
    if "--version" in words:
        # Hydra then adds its own.
        print(f"skerry {version('skerry')}")
    register_plugins(words)
    dispatch = Dispatch(launched, interruption)

    def job(config: DictConfig) -> Any:
        return dispatch(config)

    try:
        with _as_command(words):
            hydra.main(config_path=CONFIGS, config_name="config", version_base="1.3")(job)()
    except Swept:
        pass
    except PastHydra as carrier:
        assert carrier.__cause__
        raise carrier.__cause__ from None
    except KeyboardInterrupt:
        if not dispatch.is_sweep:
            raise
    except (HydraException, OmegaConfBaseException, YAMLError, InputError):
        raise
    except Exception as error:
        if not dispatch.is_sweep:
            raise
        cause = f"{type(error).__name__}: {error!s:.2000}"
        raise RunError(f"the sweep's launcher or sweeper failed with {cause}") from error
    finally:
        status = dispatch.finish()
    return status


def _check_resumable(word: str) -> None:
    """Before Hydra makes the folder."""
    from hydra.core.override_parser.overrides_parser import OverridesParser

    (override,) = OverridesParser.create().parse_overrides([word])
    if override.is_sweep_override():
        raise InputError("resume takes one run folder")
    if not os.path.isdir(folder := str(override.value())):  # noqa: PTH112
        raise InputError(f"resume={folder}: no such folder")


@contextlib.contextmanager
def _as_command(words: list[str]) -> Iterator[None]:
    """Hydra reads `sys.argv`, and raises its errors only when asked to."""
    arguments = sys.argv
    asked = os.environ.get("HYDRA_FULL_ERROR")
    sys.argv = ["skerry", *words]
    os.environ["HYDRA_FULL_ERROR"] = "1"
    try:
        yield
    finally:
        sys.argv = arguments
        if asked is None:
            del os.environ["HYDRA_FULL_ERROR"]
