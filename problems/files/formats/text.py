"""A file's bytes and text, whatever its compression, encoding and line ends."""

import codecs
import contextlib
import gzip
import io
import os
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.scope import chosen_encoding, warn

MOST_BYTES = 200 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE_BYTES = 2**16
# So many tell a code page from damaged UTF-8.
_TELLING_BYTES = 2**20
_ESCAPED_BYTES = re.compile(r"[\udc80-\udcff]+")
_JAPANESE_RUN = re.compile(r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff9f]+")
# Western text read as Shift-JIS gives lone kanji or half-width kana inside Latin words.
_INSIDE_LATIN_WORD = re.compile(
    r"[a-zA-Z][^\0-\x7f][a-z]|[a-zA-Z]{2}[^\0-\x7f](?![^\0-\x7f])|[^\0-\x7f][a-z]{2}"
)


def as_path(source: object, what: str = "instance") -> Path:
    require(
        isinstance(source, str | os.PathLike), f"{what} must be a file's path, not {type(source).__name__}"
    )
    return Path(str(source))


def suffix(path: Path) -> str:
    """In lower case and without .gz, such as `.csv`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


@contextlib.contextmanager
def opened(path: Path) -> Iterator[io.BufferedIOBase]:
    """The content as a stream, unpacked if it is gzip."""
    try:
        with path.open("rb") as file:
            yield gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Relative paths start from {Path.cwd()}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is damaged ({error}). Copy the file again") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None


def read_bytes(path: Path, most: int | Callable[[bytes], int] = MOST_BYTES) -> bytes:
    """The limit may depend on the first bytes. A file that is plainly over it is not read."""
    with opened(path) as stream:
        content = io.BytesIO()
        content.write(stream.read(_SAMPLE_BYTES))
        limit = most(content.getvalue()) if callable(most) else most
        size = max(path.stat().st_size, content.tell())
        while size <= limit and (chunk := stream.read(2**22)):
            content.write(chunk)
            size = content.tell()
    if size > limit:
        raise too_large(str(path), limit)
    return content.getvalue()


def too_large(source: str, most: int) -> InputError:
    return InputError(f"{source}: holds more than {most // 2**20:,} MB, the limit for this kind of file")


def preview(data: bytes) -> str:
    """The start of a file, decoded just well enough to tell its format."""
    return data[:_SAMPLE_BYTES].decode(unicode_encoding(data), "replace").lstrip("\ufeff")


def read_text(path: Path, most: int = MOST_BYTES) -> str:
    return decode(read_bytes(path, most), str(path))


def decode(data: bytes, source: str, first_line: int = 1) -> str:
    return tidied(decoded(data, source, first_line), source, first_line)


def tidied(text: str, source: str, first_line: int = 1) -> str:
    """With \\n line ends, and without a byte-order mark or the padding that old files end in."""
    text = text.rstrip("\0\x1a \t\r\n").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    require(text, f"{source}: the file is empty")
    if (place := text.find("\0")) >= 0:
        line = text.count("\n", 0, place) + first_line
        raise InputError(f"{source}, line {line}: holds binary data. Save it as text, such as CSV in UTF-8")
    return text


def decoded(data: bytes, source: str, first_line: int) -> str:
    encoding = unicode_encoding(data)
    chosen = chosen_encoding()
    if chosen and not data.startswith(tuple(mark for mark, _ in _MARKS)):
        return _decode_as_chosen(data, chosen, source, first_line)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        require(encoding == "utf-8", f"{source}: is damaged {encoding} text, at byte {error.start}")
        return _decode_code_page(data, error.start, source, first_line)


def _decode_as_chosen(data: bytes, encoding: str, source: str, first_line: int) -> str:
    # A run may have files of both kinds, and other text is hardly ever valid UTF-8 by accident.
    if not data.isascii() and codecs.lookup(encoding).name != "utf-8" and b"\0" not in data:
        with contextlib.suppress(UnicodeDecodeError):
            text = data.decode()
            warn(f"{source}: is UTF-8, so problem.encoding={encoding} was not applied to it")
            return text
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + first_line
        raise InputError(
            f"{source}, line {line}: is not {encoding} text: check problem.encoding, or save it as UTF-8"
        ) from None


def unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _decode_code_page(data: bytes, first_fault: int, source: str, first_line: int) -> str:
    start = data.rfind(b"\n", 0, first_fault) + 1
    line = data.count(b"\n", 0, first_fault) + first_line
    stray = f"{source}, line {line}: holds a byte that is not UTF-8, unlike the rest"
    require(not _starts_as_utf8(data), f"{stray}. Retype that character")
    # Letters that begin only far into a file do not get it refused, but a code page would misspell them.
    if _starts_as_utf8(data.lstrip(bytes(range(128)))):
        warn(f"{stray}. Such bytes were read as Windows-1252", topic=f"stray bytes in {source}")
        return _ESCAPED_BYTES.sub(_as_western, data.decode(errors="surrogateescape"))
    sample = data[start : start + _SAMPLE_BYTES]
    encoding = "cp932" if _is_japanese(sample) else "cp1252"
    # Western words seldom hold four accented letters in a row; Cyrillic, Greek and Chinese ones do.
    if encoding == "cp932" or not re.search(rb"[\x80-\xff]{4}", sample):
        with contextlib.suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            _warn_of_code_page(sample.decode(encoding, "ignore"), encoding, source)
            return text
    raise InputError(
        f"{source}, line {line}: the encoding is not UTF-8, UTF-16, Windows-1252 or Shift-JIS. Save the file "
        "as UTF-8, or name its encoding, as in problem.encoding=cp1251 (Cyrillic), cp1250 (Central "
        "European), cp1253 (Greek), gbk or big5 (Chinese) or cp949 (Korean)"
    )


def _starts_as_utf8(data: bytes) -> bool:
    """It has letters in UTF-8, and no more faults than those."""
    lenient = data[:_TELLING_BYTES].decode(errors="replace")
    faults = lenient.count("\ufffd")
    letters = len(lenient) - len(lenient.encode("ascii", "ignore")) - faults
    return letters >= max(faults, 1)


def _as_western(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _warn_of_code_page(sample: str, encoding: str, source: str) -> None:
    word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", sample)
    warn(
        f"{source}: is not UTF-8, and was read as {'Shift-JIS' if encoding == 'cp932' else 'Windows-1252'}. "
        f"If {repr(word[0]) if word else 'a name'} is misspelt, name the encoding, as in "
        f"problem.encoding=cp1250 (Central European); if not, problem.encoding={encoding} ends this warning",
        topic=f"{source} in {encoding}",
    )


def _is_japanese(sample: bytes) -> bool:
    try:
        text = codecs.getincrementaldecoder("cp932")().decode(sample, final=len(sample) < _SAMPLE_BYTES)
    except UnicodeDecodeError:
        return False
    runs = _JAPANESE_RUN.findall(text)
    # Kana and the common kanji begin with these bytes, which other code pages hardly use.
    has_common = any(0x81 <= letter.encode("cp932")[0] <= 0x98 for run in runs for letter in run)
    return has_common and 2 * len(_INSIDE_LATIN_WORD.findall(text)) < len(runs)
