"""What sniff returns."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tenrho.io.errors import Alternatives
from tenrho.io.options import as_flags, in_python
from tenrho.wording import printable, shortened

_SHOWN_COLUMNS = 20


@dataclass(frozen=True, repr=False)
class Schema:
    """How a file is read, and why. `sniff` makes it, and printing it shows all of it.

    Attributes
    ----------
    format : str
        The file's format.
    options : dict
        ``read(path, **options)`` gives the same reading, with no guess and no warning.
    alternatives : tuple of (str, dict)
        The other fair readings, at most 8, the likeliest first. Each is a reason and all the
        options for `read`. Passing those to `sniff` shows the choices that are still open.

    Examples
    --------
    >>> import io
    >>> import tenrho
    >>> schema = tenrho.sniff(io.StringIO("from,to\\na,b\\nb,c\\n"))
    >>> schema.format, schema.options["source"], schema.options["directed"]
    ('edgelist', 'from', False)
    >>> schema.alternatives[0]
    ('it is a directed graph', {'directed': True})
    """

    format: str
    options: dict[str, Any]
    alternatives: Alternatives
    _summary: str
    _columns: Sequence[tuple[Hashable, str, Sequence[Any]]]
    _reasons: Sequence[str]

    def _lines(self) -> Iterator[str]:
        yield self._summary
        if self._columns:
            rows = [("column", "role", "first rows")] + [
                (shortened(name), role, ", ".join(map(shortened, cells)))
                for name, role, cells in self._columns[:_SHOWN_COLUMNS]
            ]
            first, second = (max(len(row[k]) for row in rows) for k in (0, 1))
            yield from (f"  {name:{first}}  {role:{second}}  {cells}" for name, role, cells in rows)
            if len(self._columns) > _SHOWN_COLUMNS:
                yield f"  and {len(self._columns) - _SHOWN_COLUMNS:,} more columns"
        if self._reasons:
            yield "Reasons:"
            yield from (f"  {reason}" for reason in self._reasons)
        yield "To repeat this reading:"
        yield from (f"  {spelling(self.options)}" for spelling in (in_python, as_flags))
        if self.alternatives:
            yield "Other readings:"
        for reason, options in self.alternatives:
            yield f"  if {reason}:"
            yield from (f"    {spelling(options)}" for spelling in (in_python, as_flags))

    def __repr__(self) -> str:
        return "\n".join(map(printable, self._lines()))
