"""What the rankings return."""

import copy
import heapq
import html
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.ranking import labelled
from tenrho.arrays import Floats, frozen, whole_number
from tenrho.float_mode import exact_floats
from tenrho.hypergraph.edge_list import EdgeList
from tenrho.ranking.scoring import Enclosure, Scoring
from tenrho.wording import distinct_digits, shortened

if TYPE_CHECKING:
    import pandas

_SHOWN = 10


class Scores(dict[Any, float]):
    """The centrality of each node: a dict from label to score, in the order of the nodes.

    The scores sum to 1. Printing it shows the eigenvalue and the ten best nodes.

    Attributes
    ----------
    value : float
        The eigenvalue. For "katz" it is the spectral radius, for a random walk it is 1, and for
        HITS it is the singular value. With components="each" it is the greatest over the
        components.
    lower, upper : float or None
        Proven bounds on value. None for "z", which proves nothing.
    error : float or None
        A proven bound on the 1-norm error of the scores, rounding included: the sum over the nodes
        of abs(score - true score). It is 2.0 where no proof was found, and None for "z".
    converged : bool
        Whether the tolerance was met.
    edge_scores : ndarray or None
        For "node-edge", the score of each edge in the order of H.edges. They sum to 1.
        `to_pandas(edges=True)` gives them by the edges' ids.

    Examples
    --------
    >>> import tenrho
    >>> scores = tenrho.centrality([["ann", "bo"], ["bo", "cy"], ["bo", "di"], ["cy", "di"]])
    >>> round(scores["bo"], 3), round(scores.value, 3)
    (0.315, 2.17)
    """

    # These stand where a program rebuilds a dict as type(scores)(items).
    value: float = math.nan
    lower: float | None = None
    upper: float | None = None
    error: float | None = None
    converged: bool = False
    edge_scores: Floats | Any = None  # Any spares a check for None, as in Result.vector
    _kind = "h"
    _tied = False
    _alpha: float | None = None
    _certified: tuple[Sequence[Hashable], Enclosure] | None = None
    _summary: str | None = None
    #: The edges that edge_scores belongs to, and the labels of their members.
    _edges: tuple[EdgeList, Sequence[Hashable]] | None = None

    @classmethod
    def _of(cls, labels: Sequence[Hashable], kind: str, found: Scoring) -> "Scores":
        x = found.scores if found.enclosure is None else found.scores.clip(*found.enclosure)
        scores = cls()
        labelled.fill(scores, labels, np.ascontiguousarray(x))
        scores.value, scores.converged = found.value, found.converged
        scores._kind, scores._alpha, scores._tied = kind, found.alpha, found.tied
        scores._summary = found.summary
        if kind != "z":
            scores.lower, scores.upper = found.lower, found.upper
            scores.error = found.error
        scores.edge_scores = None if found.edge_scores is None else frozen(found.edge_scores)
        scores._certified = found.enclosure and (labels, found.enclosure)
        return scores

    def copy(self) -> "Scores":
        """A shallow copy, which keeps the eigenvalue and the proof.

        Examples
        --------
        >>> import tenrho
        >>> round(tenrho.centrality([["a", "b"]]).copy().value, 9)
        1.0
        """
        return copy.copy(self)

    @exact_floats()
    def top(self, k: int = 10) -> list[tuple[Any, float]]:
        """The k best nodes. Equal scores come in the order of the nodes.

        Parameters
        ----------
        k
            How many, at most.

        Returns
        -------
        list of (label, score)
            The best first.

        Examples
        --------
        >>> import tenrho
        >>> [node for node, score in tenrho.centrality([["a", "b"], ["b", "c"]]).top(1)]
        ['b']
        """
        return heapq.nlargest(whole_number(k, "k", 0), self.items(), key=itemgetter(1))

    @exact_floats()
    def to_pandas(self, *, edges: bool = False) -> "pandas.DataFrame":
        """The ranking as a table, which needs pandas.

        Parameters
        ----------
        edges
            Rank the edges and not the nodes, for kind="node-edge". The table is then indexed by
            edge id, and has the columns score, rank and members.

        Returns
        -------
        pandas.DataFrame
            A row for each node, the best first. The columns are score and rank, which counts the
            rows from 1. With certify=True there are four more. lower and upper are proven bounds
            on the score, and the true rank lies between best_rank and worst_rank.

        Examples
        --------
        >>> import tenrho
        >>> table = tenrho.centrality([[0, 1], [1, 2], [1, 3], [2, 3]]).to_pandas()
        >>> table.head(1).round(3).to_dict("index")
        {1: {'score': 0.315, 'rank': 1}}
        """
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: pip install pandas") from error
        keys, columns = self._edge_columns() if edges else (list(self), self._columns())
        # pandas would turn the labels 1 and 2.5 into two floats.
        dtype = object if len(set(map(type, keys))) > 1 else None
        index = pandas.Index(keys, dtype, name="edge" if edges else "node", tupleize_cols=False)
        return pandas.DataFrame(columns, index).take(np.argsort(columns["rank"]))

    def _edge_columns(self) -> tuple[list[Hashable], dict[str, NDArray[Any]]]:
        """The ids of the edges, and their columns of to_pandas."""
        if self._edges is None:
            raise ValueError(
                "these scores rank no edges; centrality(G, kind='node-edge') scores the edges too"
            )
        (edges, labels), scores = self._edges, self.edge_scores
        by_edge = edges.by_edge(map(labels.__getitem__, edges.pattern.members.tolist()))
        members = np.fromiter(by_edge, object, len(by_edge))
        return edges.ids().tolist(), {"score": scores, "rank": _ranks(scores), "members": members}

    def _columns(self) -> dict[str, NDArray[Any]]:
        """The columns of to_pandas, in the order of the nodes."""
        scores = np.fromiter(self.values(), np.float64, len(self))
        columns: dict[str, NDArray[Any]] = {"score": scores, "rank": _ranks(scores)}
        if self._certified is None:
            return columns
        labels, (lower, upper) = self._certified
        if list(labels) != list(self) or np.any((scores < lower) | (scores > upper)):
            # The proof is of the scores as they were, and a dict can be changed.
            return columns
        surely_above = len(self) - np.searchsorted(np.sort(lower), upper, side="right")
        surely_below = np.searchsorted(np.sort(upper), lower, side="left")
        possible = {"best_rank": surely_above + 1, "worst_rank": len(self) - surely_below}
        return columns | {"lower": lower, "upper": upper} | possible

    def _eigenvalue(self) -> str:
        """The kind and its eigenvalue, in a few words."""
        if self._summary is not None:
            doubt = f", NOT converged: the error may be {self.error:.1e}"
            return self._summary if self.converged else self._summary + doubt
        if self._alpha is not None:
            text = f"katz centrality, alpha {self._alpha:.6g}, spectral radius {self.value:.10g}"
        else:
            text = f"{self._kind} centrality, eigenvalue {self.value:.10g}"
        if self._kind == "z":
            text += " (not unique, and not proven)"
        elif self._tied:
            text += " (tied blocks: the scores may be one of many)"
        if self.converged:
            return text
        bounds = "" if self.lower is None else f": between {self.lower!r} and {self.upper!r}"
        return f"{text}, NOT converged{bounds}"

    def _table(self, k: int, name: Callable[[int], str]) -> list[list[str]]:
        """A header, and a row of text for each of the k best. name(index) ends the row."""
        columns = self._columns()
        best = np.argsort(columns["rank"])[:k]
        scores = columns["score"][best]
        digits = distinct_digits(scores, 6)
        cells: dict[str, Iterable[str]] = {
            "rank": map(str, columns["rank"][best]),
            "score": (f"{score:.{digits}g}" for score in scores),
        }
        if "best_rank" in columns:
            ends = zip(columns["best_rank"][best], columns["worst_rank"][best], strict=True)
            cells["proven rank"] = (f"{a}" if a == b else f"{a} to {b}" for a, b in ends)
        cells["node"] = map(name, best.tolist())
        return [list(cells), *map(list, zip(*cells.values(), strict=True))]

    def _shown(self) -> list[list[str]]:
        labels = list(self)
        return self._table(_SHOWN, lambda index: shortened(labels[index]))

    def _caption(self) -> str:
        nodes = f"Scores of {len(self):,} node{'s' * (len(self) != 1)}"
        known = self._summary is not None or not math.isnan(self.value)
        return f"{nodes}: {self._eigenvalue()}" if known else nodes

    def _rest(self) -> list[str]:
        return [f"and {len(self) - _SHOWN:,} more"] * (len(self) > _SHOWN)

    @exact_floats()
    def __repr__(self) -> str:
        return "\n".join([self._caption(), *aligned_rows(self._shown()), *self._rest()])

    @exact_floats()
    def _repr_html_(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            return (
                "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"
            )

        header, *rows = self._shown()
        body = "".join(row(cells, "td") for cells in rows)
        # The classes keep a notebook from typesetting a label with dollar signs as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{self._caption()}</p><table>'
            f"<thead>{row(header, 'th')}</thead><tbody>{body}</tbody></table>"
            + "".join(f"<p>{line}</p>" for line in self._rest())
            + "</div>"
        )


def _ranks(scores: Floats) -> NDArray[np.int64]:
    """Each score's place from 1, the greatest first. Equal scores keep their order."""
    ranks = np.empty(len(scores), np.int64)
    ranks[np.argsort(-scores, kind="stable")] = np.arange(1, len(scores) + 1)
    return ranks


def aligned_rows(rows: list[list[str]]) -> list[str]:
    """The lines of a table whose first column is the rank and whose last is free text."""
    widths = [max(12, *map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([rank.rjust(4), *map(str.ljust, middle, widths[1:]), last])
        for rank, *middle, last in rows
    ]
