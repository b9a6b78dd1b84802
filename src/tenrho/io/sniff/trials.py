"""From offers to alternatives: each is tried, so that only readings that work are named."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from tenrho.exceptions import warn
from tenrho.io.context import TRIAL_NODES, Loaded, ReadContext
from tenrho.io.errors import Alternatives, Offer, ReadError
from tenrho.io.options import ReadOptions, spelled
from tenrho.tensor import Tensor

MAX_ALTERNATIVES = 8

#: So many alternatives are spelled out in a message. An error stays within so many characters.
_NAMED, _LONGEST = 5, 900

#: So many choices of weights, and of nodes, are listed before the rest.
_EARLY = 3

#: The options that distributed.read has for text.
_ON_DASK = {"format", "base", "n", "values", "encoding"}

_Result = TypeVar("_Result")


def explained(reading: Callable[[], _Result], context: ReadContext) -> _Result:
    """The result of a reading. If it is refused, the error gets its alternatives."""
    given = context.options
    try:
        return reading()
    except ReadError as error:
        Trials(given, context, None).explain(error)
        raise


def reported(reading: Callable[[], _Result], context: ReadContext) -> _Result:
    """As explained, with one warning for all that is doubtful."""
    given, result = context.options, explained(reading, context)
    doubts = context.remarks or any(x.doubt and given.allow(x.changes) for x in context.offers)
    if doubts and not given.confirmed and (warning := Trials(given, context, result).warning()):
        warn(warning)
    return result


class Trials:
    """The alternatives to one reading, given its result, or None if it was refused."""

    def __init__(self, given: ReadOptions, context: ReadContext, result: Any) -> None:
        self._given, self._context, self._refused = given, context, result is None
        self._retry = context.retry[0] if context.retry else None
        self._whole = bool(context.retry and context.retry[1])
        self._result, self._seen = result, set[bytes]()

    def _tried(self, offer: Offer, curable: bool) -> Offer | None:
        """The offer if it works and gives a new result. It may get the cure for its own error."""
        # The first lines of a file cannot show whether its counts agree, or its matrix is square.
        by_rows = offer.changes.get("format", "tns") in ("tns", "edgelist", "adjlist")
        # Pairs that were read one way can be read the other.
        sure = offer.changes.keys() <= {"directed", "mirrored"} & self._context.settled.keys()
        if (sure and not self._refused) or not (self._retry and (self._whole or by_rows)):
            return offer
        if self._whole and not self._seen and isinstance(self._result, Loaded):
            self._seen.add(_fingerprint(self._result))
        try:
            trial = ReadContext(replace(self._given, **offer.changes), trial=True)
            result, known = self._retry(trial), len(self._seen)
        except ReadError as error:
            for reason, changes, _ in error._cures[:3] if curable else ():
                if replace(self._given, **offer.changes).allow(changes):
                    cured = Offer(f"{offer.reason} and {reason}", offer.changes | changes)
                    if self._tried(cured, curable=False):
                        return cured
            return None
        except (ValueError, TypeError):
            return None
        except MemoryError:
            # Only a shape that the input itself asks for is offered untried.
            return offer if offer.changes.keys() <= {"n", "rectangular"} else None
        self._seen.add(_fingerprint(result) if self._whole else repr(offer).encode())
        return offer if len(self._seen) > known else None

    def _passing(self, offers: list[Offer]) -> list[Offer]:
        kept: dict[str, Offer] = {}
        # Without its format, a matrix might be taken for a table once it is given other options.
        keys = ("format", "layout") if self._context.guessed else ()
        pinned = {key: "matrix" for key in keys if self._context.settled.get(key) == "matrix"}
        for offer in (offer._replace(changes=pinned | offer.changes) for offer in offers):
            # An offer that is neither close nor chooses columns is not worth a second option.
            chooses = "source" in offer.changes or "edge" in offer.changes
            curable = bool(offer.doubt) or (chooses and not self._refused)
            fresh = repr(offer.changes) not in kept and self._given.allow(offer.changes)
            if fresh and len(kept) < MAX_ALTERNATIVES and (found := self._tried(offer, curable)):
                kept[repr(offer.changes)] = found
        return list(kept.values())

    def _ranked(self) -> list[Offer]:
        """All offers, the close ones first. Weights and layers may go with either direction."""
        context = self._context
        while context.postponed:
            context.postponed.pop()()
        offers = sorted(context.offers, key=_rank)

        def ending_in(*keys: str) -> list[Offer]:
            return [offer for offer in offers if list(offer.changes)[-1] in keys]

        weights, layers = ending_in("weight"), ending_in("layer")
        both = [
            Offer(f"{offer.reason} and the rows are {kind}", offer.changes | {"directed": directed})
            for offer in weights[:1] + layers[:1] + weights[1:_EARLY]
            for directed, kind in ((True, "arcs"), (False, "edges"))
            if "directed" in context.settled
        ]
        # No one kind of choice may take all the places.
        nodes = [offer for offer in ending_in("target", "node", "nodes") if not offer.doubt]
        late = weights[_EARLY:] + nodes[_EARLY:] + layers[1:] + ending_in("mirrored")
        late = [offer for offer in late if not offer.doubt]
        return [offer for offer in offers if offer not in late] + both + late

    def _complete(self, offers: list[Offer]) -> Alternatives:
        return tuple((offer.reason, self._given.given() | offer.changes) for offer in offers)

    def _advice(self, offers: list[Offer]) -> list[str]:
        return [f"{self._giving(options)} if {why}" for why, options in self._complete(offers)]

    def _is_accepted(self, options: dict[str, Any]) -> bool:
        """Whether the function that was called takes these options."""
        entries = options.get("format", "tns") in ("tns", "sptensor")
        return not self._context.on_dask or (entries and options.keys() <= _ON_DASK)

    def _giving(self, options: dict[str, Any]) -> str:
        elsewhere = "" if self._is_accepted(options) else "read it without Dask and "
        return f"{elsewhere}give {spelled(**options)}"

    def alternatives(self) -> Alternatives:
        return self._complete(self._passing(self._ranked()))

    def _leave_doubt(self, added: dict[str, Any]) -> bool:
        """Whether there would still be a warning with these further options."""
        options, context = replace(self._given, **added), self._context
        if self._whole and self._retry:
            with suppress(ValueError, MemoryError):
                self._retry(again := ReadContext(options))
                context = again
        doubts = (offer for offer in context.offers if offer.doubt and options.allow(offer.changes))
        return bool(context.remarks or any(doubts))

    def _change_result(self, added: dict[str, Any]) -> bool:
        """Whether these further options give another result, as far as that can be tried."""
        if not (self._whole and self._retry and isinstance(self._result, Loaded)):
            return False
        try:
            again = self._retry(ReadContext(replace(self._given, **added), trial=True))
        except ValueError:
            return True
        except MemoryError:
            return False
        return _fingerprint(again) != _fingerprint(self._result)

    def repeating(self) -> dict[str, Any]:
        """The options that make the same choices. If a doubt would remain, they confirm it."""
        settled = self._context.settled
        added = {name: value for name, value in settled.items() if self._given.allow({name: value})}
        # An option can sway a guess that no option records. The same guesses are then made again.
        added = {} if self._change_result(added) else added
        added |= {"confirmed": True} if self._leave_doubt(added) else {}
        return replace(self._given, **added).given()

    def warning(self) -> UserWarning | None:
        """One warning for all that is doubtful, if anything is."""
        context = self._context
        close = self._passing(sorted((offer for offer in context.offers if offer.doubt), key=_rank))
        close = [offer for offer in close if offer.doubt]
        clauses: list[str] = []
        doubts = dict.fromkeys([offer.doubt for offer in close] + context.remarks)
        for doubt in doubts:
            # The file is named once.
            told = re.sub(rf"^{re.escape(context.name)}[,:] ", "", doubt) if clauses else doubt
            clauses += [told, *self._advice([x for x in close[:_NAMED] if x.doubt == doubt])]
        if close:
            # Where one option is at stake, its present value settles the doubt.
            keys = (
                set.intersection(*(set(offer.changes) for offer in close)) & context.settled.keys()
            )
            confirming = {key: context.settled[key] for key in keys if len(doubts) == 1}
            entries = {"format": "tns"}
            if not confirming and context.settled.get("format") == "tns":
                confirming = {} if self._leave_doubt(entries) else entries
            options = self._given.given() | (confirming or {"confirmed": True})
            if self._is_accepted(options):
                clauses.append(f"to confirm this reading give {spelled(**options)}")
        warning = UserWarning("; ".join(clauses))
        vars(warning)["alternatives"] = self._complete(close)
        return warning if clauses else None

    def explain(self, error: ReadError) -> None:
        """Add the alternatives to an error, and to its message."""
        offers = [*error._cures, *self._ranked()]
        if not self._whole and (not self._retry or self._tried(Offer("", {}), curable=False)):
            # The fault lies beyond the first rows, so they cannot show what avoids it.
            self._retry, offers = None, list(error._cures)
        offers, message = self._passing(offers), str(error)
        for advice in self._advice(offers[:_NAMED]):
            message += f"; {advice}" if len(message + advice) < _LONGEST else ""
        error.alternatives, error.args = self._complete(offers), (message,)


def _rank(offer: Offer) -> tuple[bool, ...]:
    """Close offers come first. Among those the direction leads, and the weights come last."""
    keys = list(offer.changes)
    return not offer.doubt, keys != ["directed"], bool(offer.doubt) and keys[-1] == "weight"


def _fingerprint(A: Loaded) -> bytes:
    arrays: tuple[Any, ...]
    if isinstance(A, Tensor):
        # No trial gives a tensor so large, and its shape alone tells it apart.
        rows = A._entries.indptr if A.shape[0] <= TRIAL_NODES else None
        arrays, labels = (rows, A._entries.tails, A.values), repr((A.shape, A.labels, A._symmetric))
    else:
        arrays, labels = (*A._edges.pattern, A.weights, A._edges.member_weights), repr(A.nodes)
    content = b"".join(array.tobytes() for array in arrays if array is not None)
    return hashlib.blake2b(content + labels.encode(errors="replace")).digest()
