"""The archives of sparse.save_npz and scipy.sparse.save_npz. Nothing is ever unpickled."""

import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from tenrho.arrays import without_repeated_truths
from tenrho.io.assemble.annotations import annotate, annotation
from tenrho.io.assemble.entries import shape_for, shaped
from tenrho.io.errors import ReadError, shown
from tenrho.io.streams.atomic_write import write_binary
from tenrho.io.streams.npy import saved_array
from tenrho.io.streams.source import ARCHIVE_ERRORS, Source, check_expansion
from tenrho.tensor import Tensor

MAGIC = b"PK\x03\x04"

_MEMBERS = (
    *("format", "shape", "data", "fill_value", "coords", "row", "col"),
    *("indices", "indptr", "offsets", "compressed_axes", "tenrho"),
)
# zipfile raises RuntimeError for a password or an unknown method.
_BROKEN = (*ARCHIVE_ERRORS, zipfile.BadZipFile, RuntimeError)

Arrays = Mapping[str, NDArray[Any]]


def read(source: Source) -> Tensor:
    place = source.place
    if not source.opening.startswith(MAGIC):
        raise place.error("this is not an npz archive" if source.opening else "the file is empty")
    try:
        arrays = _arrays(source)
        if not {"shape", "data"} <= arrays.keys():
            raise ValueError(
                "the archive was not written by sparse.save_npz or scipy.sparse.save_npz; "
                "if it holds a text file, unpack it"
            )
        if np.any(arrays.get("fill_value", 0) != 0):
            raise ValueError(f"fill_value must be 0, not {arrays['fill_value']}")
        shape = _integers(arrays, "shape").tolist()
        if "tenrho" in arrays:
            for piece in arrays["tenrho"].tobytes().decode("latin-1").splitlines():
                annotate(piece, place, source.context)
        sides = shape_for(shape, source.context, place)
        coords, values = _entries(arrays, shape)
        if len(coords) != len(shape) or (coords.max(axis=1, initial=-1) >= shape).any():
            raise ValueError(f"the coordinates do not fit the shape {shown(tuple(shape))}")
        source.context.note("0-based")
        return shaped(*without_repeated_truths(coords, values), sides, source.context)
    except ReadError:
        raise
    except KeyError as error:
        raise place.error(f"the archive lacks the array {error}") from None
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise place.error(str(error)) from None
    except _BROKEN as error:
        raise place.error(f"the npz archive is broken or cut short ({error})") from None


def _arrays(source: Source) -> Arrays:
    with zipfile.ZipFile(source.seekable()) as archive:
        members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}
        wanted = {name: members[name] for name in _MEMBERS if name in members}
        unpacked = sum(member.file_size for member in wanted.values())
        check_expansion(source.name, source.taken, unpacked)
        return {name: _array(archive, member) for name, member in wanted.items()}


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    with archive.open(member) as stream:
        return saved_array(stream, member.file_size, member.filename)


def _integers(arrays: Arrays, name: str, ndim: int = 1) -> NDArray[Any]:
    array = arrays[name]
    if array.ndim != ndim or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a {ndim}-dimensional array of integers")
    return array


def _entries(arrays: Arrays, shape: list[int]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The libraries' own loaders trust the indices in compiled code, so they are not used."""
    data = arrays["data"]
    if "coords" in arrays:
        return _integers(arrays, "coords", 2), data
    if "row" in arrays:
        return np.stack([_integers(arrays, "row"), _integers(arrays, "col")]), data
    if "offsets" in arrays:
        matrix = scipy.sparse.dia_array((data, _integers(arrays, "offsets")), shape)
        columns = np.broadcast_to(np.arange(matrix.data.shape[1]), matrix.data.shape)
        rows = columns - matrix.offsets[:, None]
        inside = (rows >= 0) & (rows < shape[0]) & (columns < shape[1])
        return np.stack([rows[inside], columns[inside]]), matrix.data[inside]
    indptr, indices = _integers(arrays, "indptr"), _integers(arrays, "indices")
    lengths = np.diff(indptr).astype(np.int64)
    if (indptr[0], indptr[-1], len(data)) != (0, len(indices), len(indices)) or (lengths < 0).any():
        raise ValueError("indptr, indices and data do not agree")
    heads: Any = np.arange(len(lengths)).repeat(lengths)
    if "compressed_axes" in arrays:
        leading = _integers(arrays, "compressed_axes").tolist()
        if len(set(leading) & set(range(len(shape)))) != len(leading):
            raise ValueError(f"compressed_axes {shown(leading)} are not distinct axes")
        axes = [axis for axis in range(len(shape)) if axis not in leading]
        heads = np.unravel_index(heads, [shape[axis] for axis in leading])
        tails = np.unravel_index(indices, [shape[axis] for axis in axes])
        return np.stack([*heads, *tails])[np.argsort(leading + axes)], data
    kind = str(arrays["format"].astype(str))
    if kind not in ("csr", "csc", "bsr"):
        raise ValueError(f"the sparse format {shown(kind)} is unknown")
    coords = np.stack([indices, heads] if kind == "csc" else [heads, indices])
    if kind == "bsr":
        block, *within = data.nonzero()
        return (coords[:, block].T * data.shape[1:]).T + within, data[block, *within]
    return coords, data


def write(T: Tensor, name: str) -> None:
    """Arrays that sparse.load_npz and scipy.sparse.load_npz both take.

    They know nothing of symmetry, so every permutation is listed.
    """
    listed = T._expanded()
    coords = listed.coords.astype(np.intp)
    arrays: dict[str, Any] = {"format": "coo", "shape": T.shape, "coords": coords}
    arrays |= {"data": listed.values, "fill_value": 0.0, "_is_array": True}
    if T.order == 2:
        arrays |= {"row": coords[0], "col": coords[1]}
    if pieces := annotation(T):
        arrays["tenrho"] = "\n".join(pieces).encode()
    write_binary(name, lambda file: np.savez(file, **arrays))


def test(source: Source) -> object:
    return source.opening.startswith(MAGIC)
