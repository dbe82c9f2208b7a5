"""The record of the files that skerry has written into a folder, by name, size and checksum.

Lines are only added, each before its file appears. So a kill leaves no file unrecorded, and a preview
can write beside a run.
"""

import contextlib
import json
import os
import zlib
from pathlib import Path

from skerry.orchestrator.output.atomic import explained
from skerry.orchestrator.output.live_files import is_live_file
from skerry.orchestrator.output.released import own_json, released_files

RECORD = ".skerry-files"
_CHUNK_BYTES = 2**22


class Record:
    def __init__(self, folder: Path, only_to_read: bool = False) -> None:
        self._folder = folder
        self._checksums: dict[str, set[str]] = {}
        self._seen: dict[tuple[int, ...], str] = {}
        for line in self._lines():
            with contextlib.suppress(ValueError, TypeError):
                name, checksum = json.loads(line)
                self._checksums.setdefault(name, set()).add(checksum)
        if folder.is_dir() and self._was_written_by_a_release():
            for file in released_files(folder):
                if only_to_read:
                    self._checksums.setdefault(file.name, set()).add(self._checksum(file))
                else:
                    self.add(file)

    def _lines(self) -> list[bytes]:
        try:
            return (self._folder / RECORD).read_bytes().splitlines()
        except OSError:
            return []

    def _was_written_by_a_release(self) -> bool:
        settings = own_json(self._folder / "settings.json")
        return not self._checksums or (settings is not None and "record" not in settings)

    def add(self, file: Path) -> None:
        """`file` is in the folder, or about to be moved there."""
        checksum = self._checksum(file)
        known = self._checksums.setdefault(file.name, set())
        if checksum in known:
            return
        record = self._folder / RECORD
        with explained(record), open(record, "ab", opener=_without_following_links) as stream:
            # The line break comes first, since a kill may have cut the last line short.
            stream.write(b"\n" + json.dumps([file.name, checksum]).encode())
            stream.flush()
            os.fsync(stream.fileno())
        known.add(checksum)

    def lists(self, name: str) -> bool:
        return name in self._checksums

    def holds(self, file: Path) -> bool:
        """Whether skerry wrote this file, and nobody has changed it since."""
        if is_live_file(file):
            return True
        if file.name not in self._checksums or file.is_symlink() or not file.is_file():
            return False
        with contextlib.suppress(OSError):
            if self._checksum(file) in self._checksums[file.name]:
                return True
        return file.name == "settings.json" and own_json(file) is not None

    def _checksum(self, file: Path) -> str:
        status = file.stat()
        version = (hash(file.name), status.st_ino, status.st_size, status.st_mtime_ns)
        if version not in self._seen or status.st_size <= _CHUNK_BYTES:
            value = 0
            with file.open("rb") as stream:
                while chunk := stream.read(_CHUNK_BYTES):
                    value = zlib.crc32(chunk, value)
            self._seen[version] = f"{status.st_size}:{value:08x}"
        return self._seen[version]


def own_files(folder: Path, *patterns: str) -> list[Path]:
    record = Record(folder, only_to_read=True)
    return [file for pattern in patterns for file in folder.glob(pattern) if record.holds(file)]


def _without_following_links(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0), 0o666)
