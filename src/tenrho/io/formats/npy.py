"""A dense array of any order, as numpy.save writes it."""

import io

from tenrho.io.assemble.entries import tensor_of_array
from tenrho.io.streams.npy import saved_array
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor


def read(source: Source) -> Tensor:
    if not source.opening:
        raise source.place.error("the file is empty")
    content = b"".join(source.chunks())
    array = saved_array(io.BytesIO(content), len(content), "the npy array")
    return tensor_of_array(array, source.place, source.context)


def test(source: Source) -> object:
    return source.opening.startswith(b"\x93NUMPY")
