"""A file read in parts."""

import numpy as np
import pytest

import tenrho
from tenrho.io.assemble.entries import settle
from tenrho.io.context import ReadContext
from tenrho.io.options import ReadOptions
from tenrho.io.parts import plan
from tests.io.contents import entries


def cut(path, size):
    return plan(None, ReadOptions(), size, path)[0]


@pytest.mark.parametrize("size", [1, 40, 10**6])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_byte_ranges_read_as_the_whole_does(saved, size, end):
    text = "A title\n3\n5 5 5\n" + "# note\n1 2 2 4\n\n2 1 1 1\n" * 10 + "0 0 0 7\n"
    context = ReadContext()
    path = str(saved("t.tns", text.replace("\n", end)))
    parts = [part.read(context) for part in cut(path, size)]
    assert (settle([part.survey for part in parts], context)[0], context.base) == (5, 0)
    coords = np.hstack([part.coords for part in parts])
    T = tenrho.Tensor(coords, np.concatenate([part.values for part in parts]))
    assert entries(T) == {(1, 2, 2): 40.0, (2, 1, 1): 10.0, (0, 0, 0): 7.0}
    for line, cause in ("1 1 1 x", "the value"), ("1 1 5 1", "the index 5"):
        path = str(saved("t.tns", f"{text}{line}\n".replace("\n", end)))
        with pytest.raises(ValueError, match=f"line 45: {cause}"):
            settle([part.read(context).survey for part in cut(path, size)], context)
