"""Put a thread in the floating-point modes that hosts use, through the C library alone."""

import ctypes
import platform
import struct
import sys
from contextlib import contextmanager

import pytest

# For glibc's fenv_t: where the control register lies, and the bits of each mode.
_REGISTERS = {
    "x86_64": (28, {"flush": 0x8040, "up": 0x4000, "down": 0x2000, "towards zero": 0x6000}),
    "aarch64": (0, {"flush": 1 << 24, "up": 1 << 22, "down": 2 << 22, "towards zero": 3 << 22}),
}
# For Windows' _controlfp, from its float.h.
_CONTROLS = {"flush": 0x1000000, "up": 0x200, "down": 0x100, "towards zero": 0x300}
_CONTROL_MASK = 0x3000300
MODES = ["flush", "up", "down", "towards zero"]

needs_float_modes = pytest.mark.skipif(
    sys.platform != "win32"
    and (platform.libc_ver()[0] != "glibc" or platform.machine() not in _REGISTERS),
    reason="needs the layout of fenv_t",
)


def set_mode(mode):
    if sys.platform == "win32":
        ctypes.CDLL("ucrtbase")._controlfp(_CONTROLS.get(mode, 0), _CONTROL_MASK)
    else:
        _set_through_glibc(mode)
    assert observed_mode() == mode


def _set_through_glibc(mode):
    offset, bits = _REGISTERS[platform.machine()]
    library, environment = ctypes.CDLL("libm.so.6"), ctypes.create_string_buffer(64)
    library.fegetenv(environment)
    register = ctypes.c_uint32.from_buffer(environment, offset)
    register.value = register.value & ~(bits["flush"] | bits["towards zero"]) | bits.get(mode, 0)
    library.fesetenv(environment)


def observed_mode():
    """What arithmetic does on this thread."""
    least, one, small = struct.unpack(">d", bytes(7) + b"\1")[0], 1.0, 2.0**-60
    if least + least == 0:
        return "flush"
    if one + small > one:
        return "up"
    if -one - small < -one:
        return "down"
    return "towards zero" if one - small < one else "default"


@contextmanager
def in_mode(mode):
    set_mode(mode)
    try:
        yield
    finally:
        set_mode("default")
