import pytest

from benchmarks.suite import batch


@pytest.fixture(scope="session")
def life_cycles():
    """The projection matrices of COMADRE, which are not part of the project."""
    if not batch.COMADRE.is_file():
        pytest.skip("the corpus is not in ../shared/corpus")
    return batch.life_cycles()
