"""What the names of columns mean. They are matched as keys."""

import re
from collections.abc import Hashable, Sequence

VALUE = re.compile(r"val(ue)?s?|weights?|counts?")
#: Beside named nodes, these too can only be weights.
WEIGHT = re.compile(rf"{VALUE.pattern}|\w+weights?|w|wt|n|freq(uency)?|multiplicity|strength")
#: These are values in a table of entries, and may be the weights of edges.
MEASURE = re.compile(r"[vw]|data|entry|freq(uency)?|score|rating|amount|prob(ability)?")
#: A name that holds one of these is likelier than others to be a weight.
AMOUNT = re.compile(r"score|count|total|flow|num|amount|freq|volume|value|sum")
TIME = re.compile(
    r"\w*(timestamp|date)|(date|unix|start|end)?time(set)?|ts?|year|month|day|start|end"
)
NAMELESS = ("", "unnamed0")
IDENTIFIER = re.compile(r"|unnamed0|(edge|row)?id|index|key|label")
#: Whole numbers under such a name are ids, and never weights.
ID = re.compile(
    r"(?!(paid|bid|aid|valid|void|liquid)$)\w*(id|ids|idx|index|key|code|zip|fips)|\w+(no|nr)"
)
LAYER = re.compile(
    r"\w*(layer|relation(ship)?|predicate)(type|id|name)?|(edge|link|tie)(type|kind)"
)
EDGE = re.compile(r"((hyper)?edges?|groups?)(id|name|label)?")
NODE = re.compile(r"(nodes?|vertex|vertices|members?)(id|name|label)?")
#: Words that head a column of nodes far more often than they are one.
COMMON = re.compile(
    r"\w+(id|name)|(name|id|user|item|person|actor|movie|film|author|paper|article|doc(ument)?"
    r"|tag|term|word|gene|protein|pathway|disease|drug|species|site|character|hero|comic|scene"
    r"|student|course|class|team|player|company|director|committee|customer|order|basket"
    r"|transaction|product|recipe|ingredient|event|group|member|friend|neighbou?r|parent|child"
    r"|predator|prey|winner|loser|follow(er|ee|ing|ed)|caller|callee|regulator|target|source"
    r"|head|tail|exporter|importer|node|edge)s?"
)
#: The stems of the names that R, pandas and spreadsheets give to columns that had none.
PLACEHOLDER = re.compile(r"v|x|var|col(umn)?|field")

_SOURCE = re.compile(r"(?:source|src|from|origin|sender|start(?=id|node)|init(?=node)|citing)(.*)")
_TARGET = re.compile(
    r"(?:target|tgt|trg|destination|dest|dst|to|receiver|recipient|end|term|cited)(.*)"
)
_PAIRS = [("u", "v"), ("ego", "alter")]
_NUMBERED = re.compile(r"(?:i|idx|ind|index|mode|dim|axis|coord|sub)(\d{1,4})")
_FAMILIES = [("i", "j", "k", "l", "m"), ("row", "col"), ("row", "column")]
_SERIES = (re.compile(r"(\D+?)0*(\d{1,4})(\D*)"), re.compile(r"(\D{2,}?)([a-z])(id|name|)"))


def key(name: Hashable) -> str:
    """A name less its case, its punctuation and any unit.

    >>> key("Source_ID"), key("Weight (kg)")
    ('sourceid', 'weight')
    """
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", str(name).lower())


def matching(pattern: re.Pattern[str], keys: Sequence[str]) -> list[int]:
    return [column for column, name in enumerate(keys) if pattern.fullmatch(name)]


def may_weigh(name: str) -> bool:
    """Whether numbers of this name could be weights, as ids and times could not."""
    return len(name) < 40 and not any(x.fullmatch(key(name)) for x in (ID, IDENTIFIER, TIME))


def arrow(keys: Sequence[str]) -> list[int]:
    """Two columns like source and target, or from_id and to_id. The plainest names win."""
    sources, targets = (
        {found[1]: column for column, name in enumerate(keys) if (found := end.fullmatch(name))}
        for end in (_SOURCE, _TARGET)
    )
    endings = sorted(sources.keys() & targets.keys(), key=lambda e: (len(e), sources[e]))
    return [sources[endings[0]], targets[endings[0]]] if endings else []


def pair(keys: Sequence[str]) -> list[int]:
    """Two columns of nodes whose names tell no direction."""
    return next(([keys.index(u), keys.index(v)] for u, v in _PAIRS if u in keys and v in keys), [])


def membership(keys: Sequence[str]) -> list[int]:
    """The columns of edges and of their nodes."""
    edge, node = matching(EDGE, keys), matching(NODE, keys)
    return [edge[0], node[0]] if edge and node else []


def only_nodes(keys: Sequence[str]) -> bool:
    """Whether the names say only that the fields are nodes, like "nodes" or node1, node2."""
    if len(keys) == 1:
        return bool(NODE.fullmatch(keys[0]) or EDGE.fullmatch(keys[0]))
    stem, columns = series(keys)
    return len(columns) == len(keys) and bool(NODE.fullmatch(stem))


def are_placeholders(keys: Sequence[str]) -> bool:
    """Whether the names only count the columns, like 0, 1, 2 or V1, V2, V3."""
    return all(re.fullmatch(rf"({PLACEHOLDER.pattern})?\d+", key) for key in keys)


def family(keys: Sequence[str]) -> list[int]:
    """The columns with the usual names of a tensor's indices, in the order of those names."""
    numbered = {int(m[1]): c for c, name in enumerate(keys) if (m := _NUMBERED.fullmatch(name))}
    found = [[numbered[mode] for mode in sorted(numbered)]]
    for names in _FAMILIES:
        present = next((k for k, name in enumerate(names) if name not in keys), len(names))
        found.append([keys.index(name) for name in names[:present]])
    longest = max(found, key=len)
    return longest if len(longest) >= 2 else []


def series(keys: Sequence[str]) -> tuple[str, list[int]]:
    """The stem and the columns of the first run like node1, node2 or gene_a, gene_b.

    >>> series(["year", "author1", "author2"])
    ('author', [1, 2])
    """
    runs: dict[tuple[str, str], dict[str, int]] = {}
    for column, name in enumerate(keys):
        for found in filter(None, (pattern.fullmatch(name) for pattern in _SERIES)):
            runs.setdefault((found[1], found[3]), {})[found[2]] = column
    for (stem, _), run in runs.items():
        if any(run.keys() >= set(start) for start in ("01", "12", "ab")):
            return stem, sorted(run.values())
    return "", []
