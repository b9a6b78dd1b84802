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
    threads: int,
) -> tuple[float, float]: ...
