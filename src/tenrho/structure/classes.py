"""The paper's seven classes of nonnegative tensors."""

from dataclasses import dataclass

from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.interop.tensors import as_tensor
from tenrho.protocol import TensorBase
from tenrho.structure.criteria import Criteria
from tenrho.structure.reason import Label
from tenrho.structure.searches import in_memory

NAMES = (
    "strictly_nonnegative",
    "weakly_irreducible",
    "weakly_primitive",
    "irreducible",
    "primitive",
    "weakly_positive",
    "essentially_positive",
)


@dataclass(frozen=True, eq=False, repr=False)
class Classes:
    """The classes of one tensor, each decided when it is first read. See `classify`.

    Attributes
    ----------
    strictly_nonnegative : bool
        No row is empty.
    weakly_irreducible, weakly_primitive : bool
        Whether the matrix G(T) is irreducible, and whether it is primitive.
    irreducible : bool
        Each proper subset holds the tail of an entry whose head is outside it.
    primitive : bool
        The power method makes every nonzero x >= 0 positive.
    weakly_positive, essentially_positive : bool
        Whether the matrix M(T) is positive off its diagonal, and whether it is everywhere.

    Examples
    --------
    >>> import tenrho
    >>> classes = tenrho.classify([[0, 1], [1, 0]])
    >>> classes.irreducible, classes.primitive
    (True, False)
    """

    _tensor: TensorBase
    _criteria: Criteria

    @property
    def strictly_nonnegative(self) -> bool:
        """T x^(m-1) is positive for every positive x. Then rho(T) > 0."""
        return self._criteria.strictly_nonnegative() is None

    @property
    def weakly_irreducible(self) -> bool:
        """G(T) is irreducible. Then T has a positive eigenvector, and only one up to scale."""
        return self._criteria.weakly_irreducible() is None

    @property
    def weakly_primitive(self) -> bool:
        """G(T) is primitive. Then the power method converges with no shift."""
        return self._criteria.weakly_primitive() is None

    @property
    def irreducible(self) -> bool:
        """Each proper subset holds the tail of an entry whose head is outside it.

        Then the positive eigenvector is the only nonnegative one.
        """
        return self._criteria.irreducible() is None

    @property
    def primitive(self) -> bool:
        """The power method makes every nonzero x >= 0 positive.

        Then rho(T) is the only eigenvalue of its modulus.
        """
        return self._criteria.primitive() is None

    @property
    def weakly_positive(self) -> bool:
        """T[i, j, ..., j] > 0 whenever i != j."""
        return self._criteria.weakly_positive() is None

    @property
    def essentially_positive(self) -> bool:
        """T x^(m-1) is positive for every nonzero x >= 0: every T[i, j, ..., j] > 0."""
        return self._criteria.essentially_positive() is None

    def __repr__(self) -> str:
        return table(self)


@exact_floats()
def classify(A: object) -> Classes:
    """Which of the paper's seven classes a tensor or a hypergraph belongs to.

    The result has a bool for each class, decided exactly from the pattern when it is first read.
    Printing it decides them all, and gives a reason for each "no".

    Let s be n plus the number of indices in all the entries, or for a hypergraph in all the edges.
    `irreducible` and `primitive` take O(s log n) time at worst. The other classes take O(s), plus
    the union-find that gives a hypergraph's components. Memory is O(s).

    At n = 1 a tensor is always irreducible, weakly irreducible and weakly positive. It is in the
    other four classes if its entry is positive.

    Parameters
    ----------
    A
        Anything that as_tensor takes, but not a tensor on Dask.

    Returns
    -------
    Classes
        A bool for each class.

    Examples
    --------
    >>> from tenrho import Tensor, classify
    >>> cycle = classify(Tensor([[0, 1, 2], [1, 2, 0], [1, 2, 0]]))
    >>> cycle.irreducible, cycle.primitive
    (True, False)
    >>> print(cycle)
    strictly nonnegative  yes
    weakly irreducible    yes
    weakly primitive      no   G(T) has period 3
    irreducible           yes
    primitive             no   G(T) has period 3
    weakly positive       no   T[0, 2, 2] is 0
    essentially positive  no   T[0, 2, 2] is 0
    """
    tensor = as_tensor(A)
    return Classes(tensor, Criteria(in_memory(tensor, "classify")))


def reasons(classes: Classes, label: Label | None = None) -> dict[str, str]:
    """Why not, for each class that the tensor is not in. label names an index."""
    if label is None:
        tensor = classes._tensor
        nodes = tensor.nodes if isinstance(tensor, Hypergraph) else range(tensor.n)
        return reasons(classes, lambda index: repr(nodes[index]))
    faults = {name: getattr(classes._criteria, name)() for name in NAMES}
    return {name: fault.text(label) for name, fault in faults.items() if fault}


def table(classes: Classes, label: Label | None = None) -> str:
    """A line for each class: its name, then yes, or no and the reason."""
    why = reasons(classes, label)
    return "\n".join(
        f"{name.replace('_', ' '):22}" + (f"no   {why[name]}" if name in why else "yes")
        for name in NAMES
    )
