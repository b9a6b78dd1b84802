"""Run one command, and turn what happens into lines and an exit status."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Iterable, Sequence

from tenrho.cli.arguments import parse
from tenrho.cli.commands import COMMANDS
from tenrho.cli.output import tell
from tenrho.exceptions import ConvergenceWarning
from tenrho.float_mode import exact_floats
from tenrho.wording import printable, printable_lines

DONE, NOT_CONVERGED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


@exact_floats()
def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    status = DONE

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        nonlocal status
        if issubclass(category, ConvergenceWarning):
            status = NOT_CONVERGED
        tell(f"tenrho: warning: {printable(message)}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ConvergenceWarning)
            warnings.showwarning = show
            _print(_run(argv))
    except KeyboardInterrupt:
        tell("tenrho: interrupted")
        return INTERRUPTED
    except (ValueError, TypeError, OSError, ImportError, MemoryError, OverflowError) as error:
        tell(f"tenrho: error: {printable(_cause(error))}")
        return BAD_INPUT
    return status


def _run(argv: Sequence[str] | None) -> Iterable[str]:
    try:
        arguments = parse(argv)
    except SystemExit:
        # argparse has printed the help or the version.
        return ()
    return COMMANDS[arguments.command].run(arguments)


def _print(lines: Iterable[str]) -> None:
    """Print a command's output. A pipe or a file gets labels unchanged, but a terminal does not."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stdout is not None and sys.stdout.isatty():
        lines = map(printable_lines, lines)
    for line in lines:
        if not _written(f"{line}\n"):
            return
    _written("")


def _written(text: str) -> bool:
    """False once the reader of a pipe has gone, which is no error."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        # Or Python would try again, and complain, when it flushes at exit.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL):
            return False
        raise
    return True


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return f"out of memory: {error}" if str(error) else "out of memory"
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
