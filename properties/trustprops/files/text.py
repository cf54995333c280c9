"""Text as people save it: any common encoding, and any line ending."""

import codecs
import re
import stat
from pathlib import Path

# UTF-32's marks begin with UTF-16's, so they are tried first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def read_bytes(path: Path, limit: int) -> bytes:
    """A file of at most `limit` bytes."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise ValueError(f"{path} is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(limit + 1) if path.stat().st_size <= limit else None
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if data is None or len(data) > limit:
        raise ValueError(f"{path} is larger than the limit of {limit / 2**20:g} MB")
    return data


def read_text(path: Path, limit: int, *, names_matter: bool = False) -> str:
    """A text file of at most `limit` bytes, with \\n for its line endings."""
    return decode(read_bytes(path, limit), str(path), names_matter=names_matter)


def decode(data: bytes, name: str, *, names_matter: bool = False) -> str:
    """Decode by the byte-order mark, or else as UTF-16, UTF-8 or a code page, whichever fits.

    A code page is the one that a Python coding line names, or else Windows-1252. That keeps numbers
    and code intact in any case. If `names_matter`, text that does not look Western is refused.
    """
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    even, odd = data[:400:2], data[1:400:2]
    if encoding is None and 2 * max(even.count(0), odd.count(0)) > len(even):
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise ValueError(f"{name} is damaged: byte {error.start} is not {encoding}") from None
        if names_matter and re.search(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]", data):
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(f"{name}, line {line}, is not UTF-8; save the file as UTF-8") from None
        text = _in_a_code_page(data)
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise ValueError(f"{name} is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _in_a_code_page(data: bytes) -> str:
    declared = re.match(rb"(?:.*\n)?\s*#.*coding[:=]\s*([-\w.]+)", data)
    try:
        return data.decode(declared[1].decode() if declared else "cp1252")
    except (LookupError, UnicodeError):
        return data.decode("cp1252", errors="replace")
