"""The bytes of a file, plain or compressed."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import sys
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from pathlib import PurePath
from typing import IO, Any, NamedTuple

from tenrho.io.context import ReadContext
from tenrho.io.errors import MissingFile, Place, ReadError
from tenrho.io.streams.concatenated import in_chunks, unpacked_streams

#: Files are read in pieces of this size. Its fields fit the L2 cache, and Ctrl-C is seen after it.
CHUNK = 2**18

#: So much of a file is kept in memory, for trying other readings of it.
KEPT = 2**22

#: An archive may expand to FREE_EXPANSION bytes, or MAX_EXPANSION times its size if that is more.
FREE_EXPANSION = 2**27
MAX_EXPANSION = 250

#: What the decompressors raise for a damaged stream.
ARCHIVE_ERRORS = (EOFError, OSError, lzma.LZMAError, zlib.error)


class Compression(NamedTuple):
    name: str
    magic: bytes
    #: A file's content, in pieces of at most the size given.
    reader: Callable[[Any, int], Iterator[bytes]]
    writer: Callable[[Any], Any]


def _gunzipped(file: Any, size: int) -> Iterator[bytes]:
    with gzip.open(file) as stream:
        yield from iter(lambda: stream.read(size), b"")


COMPRESSIONS = {
    # With no name or time in its header, a gzip file depends on the data alone.
    ".gz": Compression(
        "gzip", rb"\x1f\x8b", _gunzipped, lambda f: gzip.GzipFile("", "wb", 6, f, 0)
    ),
    ".bz2": Compression(
        "bzip2",
        rb"BZh[1-9](1AY|\x17rE)",
        partial(unpacked_streams, bz2.BZ2Decompressor),
        partial(bz2.open, mode="wb"),
    ),
    ".xz": Compression(
        "xz",
        rb"\xfd7zXZ\0",
        partial(unpacked_streams, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ)),
        partial(lzma.open, mode="wb"),
    ),
}


def extensions(name: str) -> tuple[str, str]:
    """The extensions for the format and for the compression, in lower case.

    >>> extensions("a.b.TNS.gz"), extensions("a.csv")
    (('.tns', '.gz'), ('.csv', ''))
    """
    path = PurePath(name.lower())
    if path.suffix in COMPRESSIONS:
        return PurePath(path.stem).suffix, path.suffix
    return path.suffix, ""


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_EXPANSION, MAX_EXPANSION * packed):
        raise Place(name).error(
            f"the archive expands past the limit of {FREE_EXPANSION // 2**20} MiB and "
            f"{MAX_EXPANSION} times its size; if you trust it, store it uncompressed"
        )


class Source:
    """A stream that is read once, in chunks. Compression is told by content, not by name."""

    def __init__(
        self,
        file: IO[bytes],
        name: str,
        context: ReadContext,
        size: int | None = None,
        offset: int = 0,
    ) -> None:
        """With an offset, the stream is a later piece of a plain text file, so it has no magic."""
        self.file, self.name, self.context = file, name, context
        self.size, self.offset = size, offset
        #: The file as a whole.
        self.place = Place(name, 0, offset)
        self.compression: Compression | None = None
        self.taken = 0
        self._pending = io.BytesIO()
        opening = self.read(CHUNK)
        self._pending = io.BytesIO(opening)
        self._chunks: Iterator[bytes] = iter(lambda: self.read(CHUNK), b"")
        for compression in COMPRESSIONS.values():
            if not offset and re.match(compression.magic, opening):
                self.compression = compression
                self._chunks = self._guarded(self._unpacked(compression))
                context.note(compression.name)
        #: The first chunk of the content.
        self.opening = next(self._chunks, b"")
        self._kept, self._unpacked_size, self._ended = [self.opening], len(self.opening), False

    def chunks(self) -> Iterator[bytes]:
        return chain([self.opening], iter(self._next_chunk, None))

    def _next_chunk(self) -> bytes | None:
        # If the stream breaks here, what was kept must not pass for all of it.
        size, self._unpacked_size = self._unpacked_size, sys.maxsize
        chunk = next(self._chunks, None)
        self._unpacked_size, self._ended = size + len(chunk or b""), chunk is None
        if chunk and self._unpacked_size <= KEPT:
            self._kept.append(chunk)
        return chunk

    def content(self, limit: int) -> bytes | None:
        """All the content, whatever has been read of it, or None if it is longer than limit."""
        with suppress(ReadError):
            while not self._ended and self._unpacked_size <= limit:
                self._next_chunk()
        return b"".join(self._kept) if self._unpacked_size <= limit else None

    def seekable(self) -> IO[bytes]:
        """The content as a file, for the libraries that seek."""
        if self.compression or (self.size or 0) <= KEPT:
            return io.BytesIO(b"".join(self.chunks()))
        self._unpacked_size = self.taken = self.size or 0
        return self.file

    def read(self, count: int) -> bytes:
        """Raw bytes, for the decompressor. Fewer than count means the end, even from a pipe."""
        data = self._pending.read(count)
        while len(data) < count and (more := self.file.read(count - len(data))):
            data += more
            self.taken += len(more)
        if self.context.progress:
            self.context.progress(self.taken, self.size)
        return data

    def _unpacked(self, compression: Compression) -> Iterator[bytes]:
        try:
            yield from in_chunks(compression.reader(self, CHUNK), CHUNK)
        except ARCHIVE_ERRORS as error:
            cause = f"the {compression.name} archive is broken or cut short ({error})"
            raise self.place.error(cause) from None

    def _guarded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Chunks that expand too much are held back, so a bomb is refused before it is parsed."""
        held: deque[bytes] = deque()
        unpacked = 0
        for chunk in chunks:
            held.append(chunk)
            unpacked += len(chunk)
            # Bytes of the first chunk count only once the decompressor has had them.
            packed = self.taken - self._pending.getbuffer().nbytes + self._pending.tell()
            check_expansion(self.name, packed, unpacked)
            while held and unpacked <= MAX_EXPANSION * packed:
                yield held.popleft()
        while held:
            yield held.popleft()


@contextmanager
def opened(name: str, context: ReadContext, file: IO[bytes] | None = None) -> Iterator[Source]:
    """The file at a path, or one that is open already and stays so."""
    if file is not None:
        yield Source(file, name, context)
        return
    if os.path.isdir(name):
        raise ReadError(f"{name}: this is a folder, not a file")
    if not os.path.exists(name):
        raise MissingFile.at(name)
    with open(name, "rb") as file:
        status = os.fstat(file.fileno())
        yield Source(file, name, context, status.st_size if stat.S_ISREG(status.st_mode) else None)
