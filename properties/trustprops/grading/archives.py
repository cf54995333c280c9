"""Unpacking a zip that anyone may have made."""

import stat
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_BLOCK = 2**20


def unpack(archive: Path, folder: Path, room: int, most_files: int) -> list[tuple[str, str]]:
    """Write the members under `folder`, and return those left out, each with the reason.

    Raises ValueError if the zip is unreadable, or holds more than `room` bytes. Nothing is written
    outside the folder, and no link is made.
    """
    try:
        with zipfile.ZipFile(archive) as opened:
            members = [member for member in opened.infolist() if not member.is_dir()]
            # zipfile stops reading a member at its declared size, so those sizes can be trusted.
            if sum(member.file_size for member in members) > room or len(members) > most_files:
                raise ValueError(
                    f"it unpacks to more than {room / 2**20:.0f} MB or {most_files} files"
                )
            return list(_extract(opened, members, folder))
    except (zipfile.BadZipFile, OSError, NotImplementedError, UnicodeError) as error:
        raise ValueError(f"it is not a readable zip ({error})") from None


def _extract(
    opened: zipfile.ZipFile, members: list[zipfile.ZipInfo], folder: Path
) -> Iterator[tuple[str, str]]:
    for member in members:
        name = PurePosixPath(_name(member).replace("\\", "/"))
        if (
            name.is_absolute()
            or ".." in name.parts
            or not name.parts
            or name.parts[0].endswith(":")
        ):
            yield str(name), "its path leads outside the archive"
        elif stat.S_ISLNK(member.external_attr >> 16):
            yield str(name), "links are not followed"
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            yield str(name), "only stored and deflated members are unpacked"  # others are unbounded
        elif reason := _copy(opened, member, folder / name):
            yield str(name), reason


def _copy(opened: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> str:
    created = False
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with opened.open(member) as source, target.open("xb") as copy:
            created = True
            while block := source.read(_BLOCK):
                copy.write(block)
    except Exception as error:  # damage surfaces from zlib, struct and the file system alike
        if created:
            target.unlink()
        return f"it cannot be unpacked ({getattr(error, 'strerror', None) or str(error)[-60:]})"
    return ""


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without the flag that says so."""
    try:
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename
