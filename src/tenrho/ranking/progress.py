"""The callback and the progress bar, for an iteration that closes no bounds on a radius."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from tenrho.float_mode import in_host_mode
from tenrho.solve.options import Options
from tenrho.solve.result import Iteration


@contextmanager
def reporting(
    options: Options, lower: float, upper: float, done: int = 0
) -> Iterator[Callable[[float], None]]:
    """A function to call with the residual of each iteration. The count goes on from done."""
    callback = options.callback and in_host_mode(options.callback)
    numbers, bar = count(done + 1), None
    if options.progress:
        from tqdm.auto import tqdm

        bar = tqdm()

    def report(residual: float) -> None:
        if bar is not None:
            bar.set_postfix_str(f"residual {residual:.1e}", refresh=False)
            bar.update()
        if callback is not None:
            callback(Iteration(next(numbers), lower, upper, residual))

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
