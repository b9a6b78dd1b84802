import warnings
from functools import cache

import pytest

import tenrho


@pytest.fixture(scope="session")
def public(data):
    """Read a public data set, once, by a pattern of its name."""

    @cache
    def read(pattern):
        with warnings.catch_warnings(action="ignore"):
            return tenrho.read(min(data.glob(pattern)))

    return read
