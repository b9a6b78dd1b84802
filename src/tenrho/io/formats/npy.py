"""A dense array of any order, as numpy.save writes it."""

import io

from tenrho.io.assemble.arrays import tensor_of_array
from tenrho.io.errors import Place
from tenrho.io.formats import Format
from tenrho.io.streams.npy import saved_array
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor


def read_npy(source: Source) -> Tensor:
    if not source.opening:
        raise Place(source.name).error("the file is empty")
    content = b"".join(source.chunks())
    return tensor_of_array(saved_array(io.BytesIO(content), len(content), "the npy array"), source)


NPY = Format(
    name="npy",
    options=("n", "symmetric"),
    extensions=(".npy",),
    has_opening=lambda source: source.opening.startswith(b"\x93NUMPY"),
    read_bytes=read_npy,
    writers={},
)
