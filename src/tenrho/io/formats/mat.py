"""A MATLAB file with one matrix, or with a Problem of the SuiteSparse collection, through SciPy.

scipy.io.loadmat trusts the tags of version 5 in compiled code, where one wrong byte crashes the
process, and it inflates without limit. So it is given one numeric variable at a time, inflated and
with sound tags.
"""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from tenrho.io.assemble.arrays import tensor_of_array
from tenrho.io.errors import Place, ReadError, shown
from tenrho.io.formats import Format
from tenrho.io.streams.source import CHUNK, Source, check_expansion, extensions
from tenrho.tensor import Tensor

MAX_ELEMENTS = 10_000

_OPENING = re.compile(rb"MATLAB \d\.\d MAT-file|Octave-1-[LB]|# Created by Octave")
_UNSIGNED = re.compile(rb"(?s)[\0-\x34]\0\0\0|\0\0[\x03\x04]|\x89HDF|.{124}(\0\x01IM|\x01\0MI)")
_OTHER_KINDS = re.compile(rb"(?s)MATLAB .{117}(\0\x02IM|\x02\0MI)|\x89HDF|(# Created by )?Octave")
_HEADER = 128
#: Types of elements. 16 is UTF-8, which some programs use for a name.
_DATA, _VARIABLE, _COMPRESSED = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}, 14, 15
#: Classes of variables.
_STRUCT, _NUMERIC = 2, range(5, 16)


class _Element(NamedTuple):
    type: int
    data: memoryview


def _is_mat(source: Source) -> bool:
    # Version 4 has no signature, and a text file may be called .mat too.
    named = extensions(source.name)[0] == ".mat"
    return bool(_OPENING.match(source.opening) or (named and _UNSIGNED.match(source.opening)))


def read_mat(source: Source) -> Tensor:
    from scipy.io import loadmat

    place, content = Place(source.name), b"".join(source.chunks())
    if _OTHER_KINDS.match(content):
        kind = "Octave's own format" if b"Octave" in content[:20] else "HDF5, as MATLAB's -v7.3 is"
        raise place.error(f"this is {kind}, which tenrho does not read; save it with -v7")
    try:
        if 0 in content[:4]:
            # This is version 4, which SciPy reads in Python.
            arrays = loadmat(io.BytesIO(content))
        else:
            files = _Splitter(content, source).files()
            arrays = {name: [*loadmat(io.BytesIO(file)).values()][-1] for name, file in files}
    except ReadError:
        raise
    except Exception:
        # SciPy's errors are of many classes, and it allocates what a header claims.
        raise place.error("this is not a MATLAB file, or it is broken or cut short") from None
    return tensor_of_array(_only_matrix(arrays, source), source)


def _only_matrix(arrays: dict[str, Any], source: Source) -> Any:
    """Scalars and vectors may lie beside it."""
    numeric = [name for name, A in arrays.items() if A.dtype.kind in "biufc"]
    names = [name for name in numeric if sum(side > 1 for side in arrays[name].shape) > 1]
    if len(names := names or numeric) != 1:
        found = f"{len(names)} matrices, {shown(names)}" if names else "no numeric matrix"
        raise Place(source.name).error(
            f"the file holds {found}; save one alone, or pick it from scipy.io.loadmat(file)"
        )
    source.context.note(f"the variable {shown(names[0])}")
    return arrays[names[0]]


class _Splitter:
    """Cuts a file of version 5 into a file for each numeric variable."""

    def __init__(self, content: bytes, source: Source) -> None:
        self._header, self._body = content[:_HEADER], memoryview(content)[_HEADER:]
        self._order = {b"IM": "<", b"MI": ">"}[content[_HEADER - 2 : _HEADER]]
        self._source, self._inflated, self._count = source, 0, 0

    def files(self) -> Iterator[tuple[str, bytes]]:
        for stored in self._elements(self._body):
            variable = self._inflate(stored.data) if stored.type == _COMPRESSED else stored
            kind, parts = self._parts(variable)
            name = bytes(parts[2].data).decode("latin-1") if parts else ""
            if kind == _STRUCT and name == "Problem":
                fields = re.findall(rb"[^\0]+", parts[4].data)
                name, variable = "Problem.A", parts[5 + fields.index(b"A")]
                kind, parts = self._parts(variable)
            # A variable with no name holds the data of MATLAB's objects.
            if kind in _NUMERIC and name:
                if not {part.type for part in parts} <= _DATA:
                    raise ValueError
                tag = struct.pack(f"{self._order}II", _VARIABLE, len(variable.data))
                yield name, b"".join([self._header, tag, variable.data])

    def _parts(self, variable: _Element) -> tuple[int, list[_Element]]:
        """Its class, and if that is of use: its flags, shape, name and contents."""
        if variable.type != _VARIABLE:
            raise ValueError
        _, size, flags = struct.unpack_from(f"{self._order}III", variable.data)
        if size != 8:
            raise ValueError
        kind = flags & 0xFF
        return kind, list(self._elements(variable.data)) if kind in (_STRUCT, *_NUMERIC) else []

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        while data:
            self._count += 1
            if self._count > MAX_ELEMENTS:
                cause = "the file holds thousands of variables or fields; save the matrix alone"
                raise Place(self._source.name).error(cause)
            type, size = struct.unpack_from(f"{self._order}II", data)
            start, end = 8, 8 + size + (0 if type == _COMPRESSED else -size % 8)
            if type >> 16:
                # Up to four bytes share eight with their type and size.
                type, size, start, end = type & 0xFFFF, type >> 16, 4, 8
            if start + size > min(len(data), end):
                raise EOFError
            yield _Element(type, data[start : start + size])
            data = data[end:]

    def _inflate(self, data: memoryview) -> _Element:
        stream, content, source = zlib.decompressobj(), bytearray(), self._source
        for start in range(0, len(data), CHUNK // 16):
            content += stream.decompress(data[start : start + CHUNK // 16])
            check_expansion(source.name, source.taken, self._inflated + len(content))
        if not stream.eof:
            raise EOFError
        self._inflated += len(content)
        [variable] = self._elements(memoryview(content))
        return variable


MAT = Format(
    name="mat",
    options=("n", "symmetric"),
    has_opening=_is_mat,
    read_bytes=read_mat,
    writers={},
)
