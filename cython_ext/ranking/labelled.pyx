"""Scores by label. On a sparse graph, filling the dict is a large part of a ranking's time."""

from cpython.dict cimport PyDict_SetItem


def fill(scores, labels, const double[::1] values):
    """Put each value into the dict scores, under its label. There must be a label for each."""
    cdef Py_ssize_t k = 0
    for label in labels:
        if k == values.shape[0]:
            raise ValueError("there are more labels than scores")
        PyDict_SetItem(scores, label, values[k])
        k += 1
    if k < values.shape[0]:
        raise ValueError("there are more scores than labels")
