"""A MATLAB file with an array, a Tensor Toolbox sptensor or a SuiteSparse Problem, through SciPy.

scipy.io.loadmat trusts the tags of version 5 in compiled code, where one wrong byte crashes the
process, and it inflates without limit. So it is given one numeric variable at a time, inflated and
with sound tags.
"""

import inspect
import io
import re
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tenrho.io.assemble.entries import shape_for, shaped, tensor_of_array
from tenrho.io.errors import ReadError, shown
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
_STRUCT, _OBJECT, _NUMERIC = 2, 3, range(5, 16)
_SPTENSOR = ("subs", "vals", "size")


class _Element(NamedTuple):
    type: int
    data: memoryview


def test(source: Source) -> bool:
    # Version 4 has no signature, and a text file may be called .mat too.
    named = extensions(source.name)[0] == ".mat"
    return bool(_OPENING.match(source.opening) or (named and _UNSIGNED.match(source.opening)))


def read(source: Source) -> Tensor:
    import scipy.io

    # Newer releases of SciPy warn unless spmatrix is given, and those before 1.15 lack it.
    loadmat = scipy.io.loadmat
    if "spmatrix" in inspect.signature(loadmat).parameters:
        loadmat = partial(loadmat, spmatrix=False)
    place, context, content = source.place, source.context, b"".join(source.chunks())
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
    name = _chosen(arrays, source)
    if name in arrays:
        return tensor_of_array(arrays[name], place, context)
    subs, values, size = fields = [arrays[f"{name}.{field}"] for field in _SPTENSOR]
    if not all(isinstance(field, np.ndarray) and field.dtype.kind in "biuf" for field in fields):
        raise place.error(f"the fields of {shown(name)} must be full arrays of real numbers")
    if subs.size != values.size * size.size or size.size < 2 or not (size < 2**62).all():
        raise place.error(f"the subs, vals and size of {shown(name)} do not agree")
    context.base, sides = 1, size.ravel().clip(-1).astype(int).tolist()
    shape = shape_for(sides, context, place)
    T = Tensor(subs.reshape(-1, size.size).T - 1.0, values.ravel(), shape=sides)
    return shaped(T.coords, T.values, shape, context)


def _chosen(arrays: dict[str, Any], source: Source) -> str:
    """The one matrix or tensor. Scalars and vectors may lie beside it."""
    asked = source.context.options.variable
    sparse = [name.removesuffix(".subs") for name in arrays if name.endswith(".subs")]
    numeric = [name for name in arrays if name.rpartition(".")[0] not in sparse]
    numeric = [name for name in numeric if arrays[name].dtype.kind in "biufc"]
    names = sparse + [name for name in numeric if sum(side > 1 for side in arrays[name].shape) > 1]
    names = [asked] if asked and asked in sparse + numeric else names or numeric
    if len(names) != 1 or asked not in (None, *names):
        found = f"{len(names)} matrices, {shown(names)}" if names else "no numeric matrix"
        error = source.place.error(
            f"the file holds {found}" + f", and no {shown(asked)}" * bool(asked)
        )
        for name in names:
            error._unless(f"{shown(name)} is meant", variable=name)
        raise error
    source.context.note(f"the variable {shown(names[0])}")
    return str(names[0])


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
            if kind not in (_STRUCT, _OBJECT):
                yield from self._file(name, variable)
                continue
            # An object has the name of its class before its fields.
            listed, *contents = parts[4 + (kind == _OBJECT) :]
            titles = [title.decode("latin-1") for title in re.findall(rb"[^\0]+", listed.data)]
            wanted = ("A",) if name == "Problem" else _SPTENSOR if {*_SPTENSOR} <= {*titles} else ()
            for field in wanted:
                [file] = self._file(f"{name}.{field}", contents[titles.index(field)])
                yield file

    def _file(self, name: str, variable: _Element) -> Iterator[tuple[str, bytes]]:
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
        return kind, list(self._elements(variable.data)) if kind in (
            _STRUCT,
            _OBJECT,
            *_NUMERIC,
        ) else []

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        while data:
            self._count += 1
            if self._count > MAX_ELEMENTS:
                cause = "the file holds thousands of variables or fields; save the matrix alone"
                raise self._source.place.error(cause)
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
