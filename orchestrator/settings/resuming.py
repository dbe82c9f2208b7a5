"""The settings with which a stored run goes on."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from skerry.islands.contracts.fetching import SERVER_KEY
from skerry.islands.own.parts import is_import_path
from skerry.islands.support.errors import require
from skerry.orchestrator.settings.catalogue import own_options, problem_files
from skerry.orchestrator.settings.groups import GROUPS
from skerry.orchestrator.settings.own_parts import PART_KEYS, as_stored, own_names
from skerry.orchestrator.settings.run_settings import FROM_PYTHON, Settings, dotted

_INCIDENTAL = tuple(f"{name}." for name, group in GROUPS.items() if group.is_incidental)


def essential(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in stored.items() if not key.startswith(_INCIDENTAL)}


def settled(keys: Mapping[str, Any]) -> Settings:
    """Checked settings, without the problem keys that only repeat its file."""
    flat = dotted(keys)
    options = {key[8:]: flat.pop(key) for key in list(flat) if key.startswith("problem.")}
    own = own_options(str(flat.get("problem") or Settings.problem), options)
    return Settings.from_keys(flat | {f"problem.{key}": value for key, value in own.items()})


def resumed_settings(folder: Path, stored: Mapping[str, Any], changes: Mapping[str, Any]) -> Settings:
    """The budget and the machines may change, and files and servers may have moved.

    The machines are not remembered.
    """
    stored = {key: value for key, value in stored.items() if not key.startswith("cluster.")}
    changes = dotted(changes)
    for key, value in stored.items():
        is_from_python = value == FROM_PYTHON
        if key in PART_KEYS:
            is_from_python |= not all(map(is_import_path, own_names(value)))
            if key in changes:
                changes[key] = as_stored(changes[key], value)
        require(
            not is_from_python or key in changes,
            f"the run in {folder} got {key} from Python: go on with skerry.solve(..., resume=FOLDER)",
        )
    settings = settled(stored | changes)
    now = essential(settings.stored())
    for key in now.keys() | essential(stored).keys():
        before = stored.get(key)
        is_file = isinstance(before, str) and Path(before).is_absolute()
        if key == "instance":
            # A fingerprint covers it, unless it is data for a plug-in.
            is_file = isinstance(before, str) or settings.problem in problem_files()
        # The folder holds what the server answered.
        has_moved = key == SERVER_KEY and None not in (before, now.get(key))
        require(
            key.startswith("stop.") or is_file or has_moved or now.get(key) == before,
            f"{key} cannot change when a run is resumed (it was {'unset' if before is None else before}). "
            "Only stop, cluster, checkpoint and output keys can",
        )
    return settings
