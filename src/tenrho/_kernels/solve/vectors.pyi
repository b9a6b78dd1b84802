from tenrho.arrays import Floats

def dot(x: Floats, y: Floats, threads: int) -> float: ...
def update(
    out: Floats,
    a: float,
    x: Floats,
    b: float,
    y: Floats,
    c: float,
    z: Floats,
    w: Floats | None,
    threads: int,
) -> float: ...
def lanczos_step(
    image: Floats,
    scale: float,
    current: Floats,
    previous: Floats,
    beta: float,
    out: Floats,
    threads: int,
) -> tuple[float, float]: ...
def combine(weights: Floats, vectors: Floats, out: Floats, threads: int) -> None: ...
