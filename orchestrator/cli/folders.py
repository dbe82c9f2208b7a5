"""Prepares a run's or a sweep's folder, before Hydra writes its own files into it."""

import itertools
import os
import shutil
from pathlib import Path

from omegaconf import DictConfig, OmegaConf, read_write

from skerry.islands.contracts.fetching import SERVER_KEY, require_no_secret
from skerry.islands.support.errors import InputError
from skerry.orchestrator.settings.overrides import quoted

_DEFAULTS = {"run": "outputs", "sweep": "multirun"}
_DATE_AND_TIME = "${now:%Y-%m-%d}/${now:%H-%M-%S}"
# Text that each of Hydra's files holds if it was written for skerry. Other programs use the same names.
_MARKS = {
    "config.yaml": b"free_running:",
    "hydra.yaml": b"skerry.conf",
    "multirun.yaml": b"skerry.conf",
    "optimization_results.yaml": b"name: ",
    "overrides.yaml": b"",
}


def prepare_run(config: DictConfig) -> None:
    _refuse_secrets(config)
    folder = _claimed(config, "run")
    _protect_records(config, folder, "hydra.run.dir")
    if config.get("compare") is not None:
        # This is slow to import, and most commands never get here.
        from skerry.orchestrator.sweep.compare import require_room_for_a_comparison

        require_room_for_a_comparison(folder)


def prepare_sweep(config: DictConfig) -> Path:
    _refuse_secrets(config)
    folder = _claimed(config, "sweep")
    names = ["multirun.yaml"]
    if not str(config.hydra.sweeper._target_).endswith("BasicSweeper"):
        names.append("optimization_results.yaml")
    _protect([folder / name for name in names], "hydra.sweep.dir")
    only_numbers = is_numbered(config)
    for job in folder.glob("*/"):
        if job.name.isdigit() or not only_numbers:
            _protect_records(config, job, "hydra.sweep.dir")
    return folder


def _refuse_secrets(config: DictConfig) -> None:
    """Hydra's records would hold them, though the problem refuses them."""
    require_no_secret(OmegaConf.select(config, SERVER_KEY, throw_on_resolution_failure=False))
    for override in config.hydra.overrides.task:
        if override.lstrip("+").startswith(f"{SERVER_KEY}="):
            require_no_secret(override)


def is_numbered(config: DictConfig) -> bool:
    """Whether a sweep's jobs have the default names for their folders."""
    return _written(config, "sweep", "subdir") == "${hydra.job.num}"


def _written(config: DictConfig, mode: str, key: str) -> object:
    """Without interpolation."""
    keys = OmegaConf.to_container(config.hydra[mode])
    assert isinstance(keys, dict)
    return keys[key]


def _claimed(config: DictConfig, mode: str) -> Path:
    """The folder in full. Of the runs that start in one second, each gets a default folder of its own."""
    folder = Path(os.path.abspath(str(config.hydra[mode].dir)))  # noqa: PTH100 (as Hydra does)
    if _written(config, mode, "dir") != f"{_DEFAULTS[mode]}/{_DATE_AND_TIME}":
        return folder
    folder = _new_folder(folder, f"hydra.{mode}.dir")
    with read_write(config):
        config.hydra[mode].dir = str(folder).replace("${", "\\${")
        # A sweep's jobs are composed anew from the overrides, perhaps on another node.
        config.hydra.overrides.hydra.append(f"hydra.{mode}.dir={quoted(str(folder))}")
    return folder


def _new_folder(wanted: Path, key: str) -> Path:
    numbered = (wanted.with_name(f"{wanted.name}-{number}") for number in itertools.count(2))
    folder = wanted
    try:
        wanted.parent.mkdir(parents=True, exist_ok=True)
        while not _make(folder):
            folder = next(numbered)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}. Choose another {key}") from None
    return folder


def _make(folder: Path) -> bool:
    try:
        folder.mkdir()
    except FileExistsError:
        return False
    return True


def _protect_records(config: DictConfig, folder: Path, key: str) -> None:
    if config.hydra.output_subdir is None:
        return
    records = folder / str(config.hydra.output_subdir)
    sources = {Path(source.path).resolve() for source in config.hydra.runtime.config_sources if source.path}
    if records.resolve() in sources and (records / "config.yaml").exists():
        raise _refusal(f"{records} holds this run's config", key)
    if (records / "overrides.yaml").exists() and not (records / "hydra.yaml").exists():
        raise _refusal(f"{records / 'overrides.yaml'} was not written for skerry", key)
    _protect([records / name for name in ("config.yaml", "hydra.yaml", "overrides.yaml")], key)


def _protect(files: list[Path], key: str) -> None:
    """Hydra writes into the very file that is there, and so through any link."""
    for file in filter(os.path.lexists, files):
        if file.is_symlink() or not file.is_file() or not _is_marked(file):
            raise _refusal(f"{file} was not written for skerry", key)
        if file.stat().st_nlink > 1:
            Path(shutil.copyfile(file, file.with_name(f".{file.name}.partial"))).replace(file)


def _is_marked(file: Path) -> bool:
    """A kill, or a run that starts at this moment, may leave it empty."""
    content = file.read_bytes()
    return not content or _MARKS[file.name] in content


def _refusal(obstacle: str, key: str) -> InputError:
    return InputError(f"{obstacle}, and Hydra would write over it. Move it, or choose another {key}")
