"""What a reader says about a bad file: one line with the file, the line number and the cause."""

import errno
import os
from typing import Any, NamedTuple, Self

Alternatives = tuple[tuple[str, dict[str, Any]], ...]


class Offer(NamedTuple):
    """Another reading of the input, which has yet to be tried."""

    #: A clause that follows "if", such as "it is a directed graph".
    reason: str
    #: The options to add for it.
    changes: dict[str, Any]
    #: What was read in its place, if the choice was close enough for a warning.
    doubt: str = ""


class ReadError(ValueError):
    """A file that is damaged, or cannot be read without a guess.

    Attributes
    ----------
    alternatives : tuple of (str, dict)
        The readings that would work, as in `Schema`. It is empty if no option would help.

    Examples
    --------
    >>> import io
    >>> import tenrho
    >>> try:
    ...     tenrho.read(io.StringIO("1 2 -3.5"), "tns")
    ... except tenrho.ReadError as error:
    ...     print(error, error.alternatives)
    <stream>, line 1: the value '-3.5' is negative ()
    """

    alternatives: Alternatives = ()
    _cures: tuple[Offer, ...] = ()

    def _unless(self, reason: str, **changes: Any) -> Self:
        """This error, with options that would avoid it."""
        self._cures += (Offer(reason, changes),)
        return self


class MissingFile(FileNotFoundError, ValueError):
    """The file does not exist. This is both a FileNotFoundError and a ValueError.

    Examples
    --------
    >>> import tenrho
    >>> try:
    ...     tenrho.read("absent.tns")
    ... except tenrho.MissingFile as error:
    ...     print(error.filename)
    absent.tns
    """

    @classmethod
    def at(cls, name: str, cause: str = os.strerror(errno.ENOENT)) -> "MissingFile":
        return cls(errno.ENOENT, cause, name)


class Place(NamedTuple):
    """A line of a file, or with line 0 the whole of it.

    Whoever reads a byte range numbers its lines from the offset where it starts. The lines before
    that are counted only if the place must be named.
    """

    name: str
    line: int = 0
    offset: int = 0

    def __str__(self) -> str:
        return f"{self.name}, line {self.line + self._lines_before()}" if self.line else self.name

    def error(self, cause: str) -> ReadError:
        return ReadError(f"{self}: {cause}")

    def _lines_before(self) -> int:
        count, left, previous = 0, self.offset, b""
        if left:
            with open(self.name, "rb") as file:
                while chunk := file.read(min(left, 2**20)):
                    pairs = (previous + chunk).count(b"\r\n")
                    count += chunk.count(b"\n") + chunk.count(b"\r") - pairs
                    left, previous = left - len(chunk), chunk[-1:]
        return count


def shown(text: object) -> str:
    """Some of a file's content, short and harmless enough for a message."""
    spelled = repr(text)
    return spelled if len(spelled) <= 50 else f"{spelled[:47]}..."


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "field"), counted(2000, "entry")
    ('1 field', '2,000 entries')
    """
    plural = {"entry": "entries", "index": "indices"}.get(noun, f"{noun}s")
    return f"{count:,} {noun if count == 1 else plural}"
