"""A large file of entries as byte ranges, which other processes can read."""

import io
import os
from itertools import islice, pairwise
from typing import NamedTuple

from tenrho.io.decoding import encoding_of
from tenrho.io.entries import Entries, Layout, scan
from tenrho.io.job import Job, Options
from tenrho.io.source import Source, opened
from tenrho.io.text import MAX_LINE, Text
from tenrho.io.tns import layout_of


class Part(NamedTuple):
    """Whole lines of a tns or sptensor file, or with no span all of the file. It pickles."""

    path: str
    options: Options
    layout: Layout
    span: tuple[int, int] | None = None

    def read(self) -> Entries:
        """The entries as written. Errors give line numbers in the whole file."""
        job, layout = Job(self.options), self.layout
        if self.span is None:
            with opened(self.path, job) as source:
                return scan(Text(source).rows(layout.separator, layout.first_line), layout)
        start, stop = self.span
        with open(self.path, "rb") as file:
            file.seek(start)
            piece = io.BytesIO(file.read(stop - start))
        text = Text(Source(piece, self.path, job, offset=start))
        return scan(text.rows(layout.separator), layout)


def plan(path: str, size: int, job: Job) -> list[Part]:
    """Cut a file into parts of about size bytes, reading little more than its head.

    A file that is compressed or must be transcoded stays whole. Once the parts of all the files
    are read, entries.settle takes their surveys.
    """
    with opened(path, job) as source:
        whole = Part(path, job.options, layout_of(Text(source)))
        length = os.path.getsize(path)
        if source.compression or encoding_of(source) or length <= size:
            return [whole]
    # In Latin-1 a character is a byte, and newline="" keeps each line's end as it is.
    with open(path, encoding="latin-1", newline="") as lines:
        cuts = [sum(map(len, islice(lines, whole.layout.first_line - 1)))]
    with open(path, "rb") as file:
        for position in range(cuts[0] + size, length, size):
            file.seek(position)
            if position >= cuts[-1] and file.readline(MAX_LINE).endswith(b"\n"):
                cuts.append(file.tell())
    return [whole._replace(span=span) for span in pairwise([*cuts, length])]
