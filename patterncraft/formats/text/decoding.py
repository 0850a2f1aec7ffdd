"""The one way a user's file becomes text, however it was compressed, encoded or line-ended."""

import codecs
import gzip
import io
import os
import re
import stat
import zlib
from pathlib import Path

from patterncraft.errors import PatterncraftError

MAX_BYTES = 500 * 2**20
"""The most that one file may hold, after decompression."""

_GZIP = b"\x1f\x8b"
_CHUNK_BYTES = 2**24
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_text(path: str | os.PathLike[str]) -> str:
    """Return a file's text, with every line ending as a line feed."""
    path = Path(path)
    return decode(decompress(read_bytes(path), path), path)


def is_unicode(path: str | os.PathLike[str]) -> bool:
    """Whether a file's letters are certain. If not, `read_text` guesses the Western code page."""
    path = Path(path)
    content = decompress(read_bytes(path), path)
    try:
        content.decode(_wide_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        return False
    return True


def read_bytes(path: Path) -> bytes:
    """Return a file as it is stored."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise PatterncraftError(f"{path} is not an ordinary file. Name a file.")
        check_size(status.st_size, path)
        return path.read_bytes()
    except FileNotFoundError:
        raise PatterncraftError(f"{path} does not exist. Check its name and folder.") from None
    except OSError as error:
        raise PatterncraftError(
            f"Cannot read {path}: {error.strerror or error}. If another program has it open, "
            "close it there."
        ) from error


def check_size(size_bytes: int, path: Path) -> None:
    if size_bytes > MAX_BYTES:
        raise PatterncraftError(
            f"{path} holds more than the limit of {MAX_BYTES / 2**20:g} MB. Export fewer "
            "frequencies or coarser angles."
        )


def decompress(stored: bytes, path: Path) -> bytes:
    """Undo gzip, if the content is gzipped."""
    if not stored.startswith(_GZIP):
        return stored
    chunks, size_bytes = [], 0
    try:
        with gzip.open(io.BytesIO(stored)) as file:
            while chunk := file.read(_CHUNK_BYTES):
                size_bytes += len(chunk)
                check_size(size_bytes, path)
                chunks.append(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise PatterncraftError(
            f"{path} is a gzip file that is damaged or cut short ({error}). Copy it again."
        ) from None
    return b"".join(chunks)


def decode(content: bytes, path: Path) -> str:
    """Return text with line feeds, from UTF-8, UTF-16, UTF-32 or the Western Windows code page.

    Another code page garbles letters in names, but never a number.
    """
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise PatterncraftError(
                f"{path} is {encoding.upper()} text that is damaged or cut short. Copy it again, "
                "or save it as UTF-8."
            ) from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\x00" in text or len(_CONTROL_CHARACTERS.findall(text, 0, 4096)) > 8:
        raise PatterncraftError(f"{path} is not a text file. Export it as text or CSV.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None
