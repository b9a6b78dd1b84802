from collections.abc import Hashable, Iterable
from typing import Any

from tenrho.arrays import Floats

def fill(scores: dict[Any, float], labels: Iterable[Hashable], values: Floats) -> None: ...
