"""Decides whether a stored run's code may be run, and its server asked, without being named again.

A copied or unpacked folder belongs to whoever unpacked it, so the file's owner proves little. A run
therefore signs those names with a key that only its user has.
"""

import contextlib
import hmac
import importlib.machinery
import json
import os
import secrets
import sys
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import platformdirs

from skerry.islands.contracts.fetching import SERVER_KEY
from skerry.islands.own.parts import is_import_path
from skerry.islands.support.errors import InputError
from skerry.orchestrator.settings.overrides import written
from skerry.orchestrator.settings.own_parts import PART_KEYS, own_names

_KEY_BYTES = 32


def code_in(stored: Mapping[str, Any]) -> dict[str, str]:
    """Those of the dotted keys that name a Python file or a module."""

    def is_code(key: str, value: str) -> bool:
        if key == "problem":
            return bool({".", ":"} & set(value))
        return key == "problem.package" or Path(value).suffix.lower() == ".py"

    code = {key: value for key, value in stored.items() if isinstance(value, str) and is_code(key, value)}
    return code | {key: written(stored[key]) for key in PART_KEYS if _imports(stored.get(key))}


def _imports(setting: Any) -> list[str]:
    return list(filter(is_import_path, own_names(setting)))


def signature(stored: Mapping[str, Any]) -> str | None:
    """None without code, or where no key can be kept."""
    return _signed(code_in(stored))


def server_signature(stored: Mapping[str, Any]) -> str | None:
    return _signed({key: value for key, value in stored.items() if key == SERVER_KEY})


def _signed(names: dict[str, str]) -> str | None:
    if not names or not (key := _users_key()):
        return None
    return hmac.new(key, json.dumps(names, sort_keys=True).encode(), "sha256").hexdigest()


def may_ask_server(content: Mapping[str, Any], named: Collection[str]) -> bool:
    """`content` is that of settings.json, and `named` holds the keys that the user has given now."""
    if SERVER_KEY in named or SERVER_KEY not in content["settings"]:
        return True
    expected = server_signature(content["settings"])
    return expected is not None and content.get("server") == expected


def require_trust(file: Path, content: Mapping[str, Any], named: Collection[str]) -> None:
    """`content` is that of `file`, and `named` holds the keys that the user has given now."""
    stored = content["settings"]
    unnamed = {key: value for key, value in code_in(stored).items() if key not in named}
    if not unnamed:
        return
    expected = signature(stored)
    if expected and content.get("signature") == expected:
        return
    if "signature" not in content or (content["signature"] is None and expected is None):
        # No release that signed nothing had such parts, and any installed function could be named as one.
        unnamed = {
            key: value
            for key, value in unnamed.items()
            if key in PART_KEYS or not _seems_own(file, key, value)
        }
    if unnamed:
        words = " ".join(
            f"{key}={value}" for key, value in ({"problem": stored.get("problem")} | unnamed).items()
        )
        raise InputError(
            f"the run in {file.parent} would run the code in {' and '.join(unnamed.values())}, and nothing "
            f"shows that you stored it. Read that code, and if you trust it, name it yourself: {words}"
        )


def _seems_own(file: Path, key: str, value: str) -> bool:
    """For unsigned runs: those of releases 0.1 and 0.2, and those of a user who can keep no key."""
    if not _is_users(file):
        return False
    if key in ("problem", "problem.package"):
        package = value.replace(":", ".").partition(".")[0]
        found = importlib.machinery.PathFinder.find_spec(package, [*sys.path, str(Path.cwd())])
        places = []
        if found and found.origin:
            places = [found.origin]
        if found:
            places += found.submodule_search_locations or ()
    elif Path(value).is_absolute() and not {"proc", "dev"} & set(Path(value).parts[:2]) and ".." not in value:
        places = [value]
    else:
        return False
    folder = file.parent.resolve()
    return all(
        _is_users(Path(place), or_roots=True) and not Path(place).resolve().is_relative_to(folder)
        for place in places
    )


def _is_users(path: Path, or_roots: bool = False) -> bool:
    if sys.platform == "win32" or not path.exists():
        return True
    owner = path.stat().st_uid
    return owner == os.getuid() or (or_roots and owner == 0)


def _users_key() -> bytes | None:
    # The RuntimeError is for a user without a home.
    with contextlib.suppress(OSError, RuntimeError):
        file = platformdirs.user_state_path("skerry") / "signing-key"
        if not file.exists():
            _make_key(file)
        return file.read_bytes()
    return None


def _make_key(file: Path) -> None:
    """Only its user can read it. Of several runs that start together, the first one's key holds."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=file.parent) as draft:
        draft.write(secrets.token_bytes(_KEY_BYTES))
        draft.flush()
        with contextlib.suppress(FileExistsError):
            os.link(draft.name, file)
