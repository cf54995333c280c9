"""NumPy's .npy and .npz. A header is checked before its data is read; nothing is unpickled."""

import io
import math
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

import numpy as np
from numpy.lib import format as npy

from trustprops.files.variables import Variable, require_small
from trustprops.problem import Array, doubles

# What zipfile, its decompressors and NumPy's header parser raise on damaged bytes.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(tokenize.TokenError, SyntaxError, TypeError, ValueError, OverflowError),
)


def npz_variables(data: bytes, name: str) -> list[Variable]:
    """The arrays of an archive."""
    with _reading(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        raise ValueError(f"{name} is a zip file without NumPy arrays; save a spreadsheet as CSV")
    if "format.npy" in archive.namelist() and "shape.npy" in archive.namelist():
        raise ValueError(f"{name} is from scipy.sparse.save_npz; use scipy.io.mmwrite instead")
    return [Variable(m.filename[:-4], partial(_member, archive, m, name)) for m in members]


def read_npy(file: IO[bytes], place: str) -> Array:
    """One array of real numbers."""
    with _reading(place):
        if npy.read_magic(file) != (1, 0):
            raise ValueError("NumPy saves plain arrays as version 1.0")
        shape, fortran, dtype = npy.read_array_header_1_0(file)
    if dtype.hasobject:
        raise ValueError(f"{place} holds pickled objects, which are never loaded; save numbers")
    if dtype.kind not in "iuf":
        raise ValueError(f"{place} must hold real numbers, but its type is {dtype}")
    require_small(shape, place)
    with _reading(place):
        array = np.frombuffer(file.read(math.prod(shape) * dtype.itemsize + 1), dtype)
        return doubles(place, array.reshape(shape, order="F" if fortran else "C"))


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> Array:
    place = f"{name}, {member.filename[:-4]}"
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods without a bound.
        raise ValueError(f"{place} is compressed in a way that NumPy does not write")
    with _reading(place):
        file = archive.open(member)
    with file:
        return read_npy(file, place)


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ValueError(f"{place} is damaged or cut short ({error!s:.80})") from None
