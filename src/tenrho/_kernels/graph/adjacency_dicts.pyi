from collections.abc import Hashable, Mapping
from typing import Any

from tenrho.arrays import Floats, Indices

def edges(
    nodes: list[Any],
    adjacency: Mapping[Any, Any],
    weight: Hashable | None,
    directed: bool,
    multigraph: bool,
) -> tuple[Indices, Floats, int, dict[int, Any]]: ...
