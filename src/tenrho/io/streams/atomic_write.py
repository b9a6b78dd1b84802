"""Files that replace their targets only once they are whole."""

import io
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from tenrho.io.streams.source import COMPRESSIONS, extensions
from tenrho.wording import printable_lines

_DESCRIPTOR = re.compile(r"(/dev|/proc/(?P<process>\d+)(/task/\d+)?)/fd/\d+")
_MAX_LINKS = 40


def _stream_at(name: str) -> IO[bytes] | None:
    """An open descriptor, a pipe or a device, which is written to and must not be replaced."""
    path = os.path.abspath(name)
    for _ in range(_MAX_LINKS):
        folder, last = os.path.split(path)
        path = os.path.join(folder := os.path.realpath(folder), last)
        if (found := _DESCRIPTOR.fullmatch(path)) and os.path.exists(path):
            if found["process"] not in (None, str(os.getpid())):
                return open(name, "ab")
            for stream in sys.stdout, sys.stderr:
                with suppress(AttributeError, ValueError):
                    stream.flush()
            # Opening it anew would give a second offset, and the two would overwrite each other.
            return open(int(last), "wb", closefd=False)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return open(name, "wb") if os.path.exists(name) and not os.path.isfile(name) else None


@contextmanager
def _replacing(name: str) -> Iterator[IO[bytes]]:
    """A new file beside name, which takes its place if the block ends well."""
    if stream := _stream_at(name):
        with stream:
            yield stream
        return
    target = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(target), f".tenrho-{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.remove(draft)
        if isinstance(error, OSError) and error.filename == draft:
            error.filename = name
        raise


@contextmanager
def _compressing(file: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """file, behind the compressor that name asks for."""
    if compression := COMPRESSIONS.get(extensions(name)[1]):
        with compression.writer(file) as stream:
            yield stream
    else:
        yield file


def write_binary(name: str, save: Callable[[IO[bytes]], object]) -> None:
    """Write what a library saves. Libraries seek, which only a new, plain file allows."""
    with _replacing(name) as file, _compressing(file, name) as stream:
        if stream is file and "x" in file.mode:
            save(file)
        else:
            save(whole := io.BytesIO())
            stream.write(whole.getbuffer())


def write_texts(files: dict[str, Iterable[str] | None]) -> None:
    """Write each file as UTF-8, or remove it for None. Nothing changes until all are written."""
    with ExitStack() as drafts:
        for name, pieces in files.items():
            if pieces is not None:
                file = drafts.enter_context(_replacing(name))
                if file.isatty():
                    # A terminal would obey the escape codes in a label.
                    pieces = map(printable_lines, pieces)
                with _compressing(file, name) as stream:
                    stream.writelines(map(str.encode, pieces))
                file.flush()
    written = [name for name, pieces in files.items() if pieces is not None]
    for name in files.keys() - written:
        # Where letter case does not matter, an old name may be a new file's.
        if not any(os.path.samefile(name, other) for other in written):
            os.remove(name)
