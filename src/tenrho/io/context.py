"""The record of one reading: what was asked for, what was decided, and what else would be fair."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from tenrho.hypergraph import Hypergraph
from tenrho.io.errors import Offer, Place
from tenrho.io.options import ReadOptions
from tenrho.tensor import Tensor

Loaded = Tensor | Hypergraph

#: A trial of another reading is given up rather than allocate for more nodes than this.
TRIAL_NODES = 2**22


@dataclass
class ReadContext:
    options: ReadOptions = field(default_factory=ReadOptions)
    #: Told how many of a file's bytes have been read, and how many it has if that is known.
    progress: Callable[[int, int | None], None] | None = None
    #: The input, as messages call it.
    name: str = "the table"
    #: Whether this reading only tries out an alternative.
    trial: bool = False
    #: Whether neither an option, the file's name nor a signature told what the table holds.
    guessed: bool = False
    #: Whether the caller is distributed.read, which has few of the options.
    on_dask: bool = False
    #: The number that the file gives to index 0.
    base: int = 0
    #: How the file was read, in a few words each, and the evidence for that.
    facts: list[str] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)
    #: The options that would make the same choices, and the readings that were not chosen.
    settled: dict[str, Any] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    #: What makes the offers that no warning would name. Only sniff and a refusal need those.
    postponed: list[Callable[[], None]] = field(default_factory=list)
    #: What the warning must say even if no other reading is possible.
    remarks: list[str] = field(default_factory=list)
    #: For a table, the name, the role and the first cells of each column.
    columns: list[tuple[Hashable, str, Sequence[Any]]] = field(default_factory=list)
    #: What to print for a node, where the file has more than its label.
    titles: dict[Hashable, str] = field(default_factory=dict)
    #: What tenrho wrote in the file's comments, as assemble.annotations reads it.
    annotation: dict[str, Any] = field(default_factory=dict)
    #: The text of a workbook's sheets, which the trials share since it is slow to get.
    sheets: dict[Any, bytes] = field(default_factory=dict)
    #: A way to read the input again, and whether it takes in all rows or only the first.
    retry: tuple[Callable[["ReadContext"], Loaded], bool] | None = None

    def note(self, fact: str) -> None:
        if fact not in self.facts:
            self.facts.append(fact)

    def remark(self, place: Place, cause: str) -> str:
        """Something to warn of. The text is returned, so that an offer can go with it."""
        if (message := f"{place}: {cause}") not in self.remarks:
            self.remarks.append(message)
        return message

    def settle(self, reason: str = "", /, **options: Any) -> None:
        """Record a choice as the options that make it. The reason is kept only for a guess."""
        if reason and not self.options.any_of(*options):
            self.reasons.append(reason)
        self.settled |= self._for_container(options)

    def offer(self, reason: str, doubt: str = "", close: object = True, /, **changes: Any) -> None:
        """Record another reading. If it is close, the warning states the doubt and names it."""
        self.offers.append(Offer(reason, self._for_container(changes), doubt if close else ""))

    def _for_container(self, options: dict[str, Any]) -> dict[str, Any]:
        """In a workbook or Parquet, what the table holds is its layout and not its format."""
        if "format" in options and self.settled.get("format") in ("xlsx", "parquet"):
            layout = options.pop("format")
            return options if layout == self.settled["format"] else {"layout": layout} | options
        return options

    def afford(self, n: float) -> None:
        if self.trial and n > TRIAL_NODES:
            raise MemoryError

    def learn(self, other: "ReadContext") -> None:
        """Take over what was found in another part of the input."""
        self.facts += [fact for fact in other.facts if fact not in self.facts]
        self.remarks += [remark for remark in other.remarks if remark not in self.remarks]
        self.offers += other.offers
        self.settled = other.settled | self.settled
