"""The edges of a graph that is held as NetworkX holds it, in nested dicts.

This loop reads Python objects, so it keeps the GIL.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact

from common cimport index_t

cdef object ABSENT = object()
cdef tuple SHORT_NUMBERS = (bool, np.bool_, np.integer, np.float32, np.float16)


cdef class EdgeList:
    """Arrays that grow as edges are appended."""

    cdef object end_array, weight_array
    cdef index_t[:, ::1] ends
    cdef double[::1] weights
    cdef Py_ssize_t size, stated
    cdef dict unusual

    def __init__(self, Py_ssize_t room):
        self.end_array, self.weight_array = np.empty((room, 2), np.int32), np.empty(room)
        self.ends, self.weights = self.end_array, self.weight_array
        self.unusual = {}

    cdef int grow(self) except -1:
        self.end_array = np.concatenate([self.end_array, self.end_array])
        self.weight_array = np.concatenate([self.weight_array, self.weight_array])
        self.ends, self.weights = self.end_array, self.weight_array
        return 0

    cdef inline int append(self, Py_ssize_t source, Py_ssize_t target, value) except -1:
        cdef double weight = 1
        cdef int overflow = 0
        if self.size == self.weights.shape[0]:
            self.grow()
        if value is not ABSENT:
            self.stated += value is not None
            if PyFloat_Check(value):
                weight = PyFloat_AS_DOUBLE(value)
            elif PyLong_CheckExact(value):
                weight = <double>PyLong_AsLongLongAndOverflow(value, &overflow)
                if overflow:
                    weight, self.unusual[self.size] = 1, value
            elif isinstance(value, SHORT_NUMBERS) and not isinstance(value, np.timedelta64):
                weight = float(value)
            else:
                self.unusual[self.size] = value
        self.ends[self.size, 0], self.ends[self.size, 1] = <index_t>source, <index_t>target
        self.weights[self.size] = weight
        self.size += 1
        return 0


cdef inline dict as_dict(mapping):
    """Views and subclasses have other mappings in place of dicts."""
    return mapping if type(mapping) is dict else dict(mapping.items())


cdef inline object attribute(attributes, name):
    if name is None:
        return ABSENT
    if type(attributes) is dict:
        return (<dict>attributes).get(name, ABSENT)
    return attributes[name] if name in attributes else ABSENT


cdef bint counts_from_zero(list nodes) except -1:
    cdef Py_ssize_t place
    cdef int overflow = 0
    for place, node in enumerate(nodes):
        if not PyLong_CheckExact(node) or PyLong_AsLongLongAndOverflow(node, &overflow) != place:
            return False
    return True


def edges(list nodes, adjacency, weight, bint directed, bint multigraph):
    """The edges of adjacency[source][target], or adjacency[source][target][key] in a multigraph.

    An undirected edge is listed once, from the end that comes first in nodes.
    Returns (ends, weights, stated, unusual):

    - ends has the positions in nodes of each edge's source and target.
    - weights has each edge's attribute weight. It is 1 where that is absent or unusual.
    - stated counts the edges whose attribute is there and is not None.
    - unusual maps an edge's number to its attribute, where that is not a machine number.
    """
    cdef Py_ssize_t source, target, n = len(nodes)
    cdef int overflow = 0
    # Nodes that are their own positions need no table, which saves a cache miss for each edge.
    cdef bint counted = counts_from_zero(nodes)
    cdef dict position = None
    cdef EdgeList found = EdgeList(4 * n + 1)
    for source, node in enumerate(nodes):
        PyErr_CheckSignals()
        for neighbour, data in as_dict(adjacency[node]).items():
            target = -1
            if counted and PyLong_CheckExact(neighbour):
                target = PyLong_AsLongLongAndOverflow(neighbour, &overflow)
            if not 0 <= target < n:
                if position is None:
                    position = dict(zip(nodes, range(n)))
                target = position[neighbour]
            if target < source and not directed:
                continue
            if multigraph:
                for attributes in as_dict(data).values():
                    found.append(source, target, attribute(attributes, weight))
            else:
                found.append(source, target, attribute(data, weight))
    return (
        found.end_array[: found.size], found.weight_array[: found.size], found.stated, found.unusual
    )
