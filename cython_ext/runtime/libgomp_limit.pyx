"""Lets threadpoolctl read and set tenrho's limit on threads, as it would OpenMP's.

threadpoolctl takes a loaded library for an OpenMP runtime if its file's name starts with libgomp
and it has these functions. They pass each call on to an object in threads.py.

threadpoolctl.register would give the pool its own name, but only if tenrho imported threadpoolctl,
since a host may import it later and set a limit at once. That import sets KMP_DUPLICATE_LIB_OK in
the host's environment. Unsetting it again would take it from a host whose own import relies on it.

This file is loaded by ctypes and never imported, so whatever sys.setdlopenflags says, no other
library binds to these names.
"""

cdef extern from *:
    """
    static PyObject *limit;

    Py_EXPORTED_SYMBOL void forward_to(PyObject *object) {
        Py_INCREF(object);
        limit = object;
    }

    /* threadpoolctl calls these two without the GIL, and has no way to receive an exception. */

    Py_EXPORTED_SYMBOL int omp_get_max_threads(void) {
        PyGILState_STATE state = PyGILState_Ensure();
        PyObject *result = PyObject_CallMethod(limit, "get", NULL);
        int count = result ? (int) PyLong_AsLong(result) : 1;
        if (!result) PyErr_WriteUnraisable(limit);
        Py_XDECREF(result);
        PyGILState_Release(state);
        return count;
    }

    Py_EXPORTED_SYMBOL void omp_set_num_threads(int count) {
        PyGILState_STATE state = PyGILState_Ensure();
        PyObject *result = PyObject_CallMethod(limit, "set", "i", count);
        if (!result) PyErr_WriteUnraisable(limit);
        Py_XDECREF(result);
        PyGILState_Release(state);
    }
    """
