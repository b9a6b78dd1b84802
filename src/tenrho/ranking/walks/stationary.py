"""stationary: check the arguments, balance the chain, and label the distribution."""

import math
from collections.abc import Hashable
from typing import Unpack

import numpy as np

from tenrho._kernels.ranking import run_sums
from tenrho.arrays import ROUNDOFF, warm_start
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.ranking.arguments import passed_on
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Enclosure, Scoring, SolverKeywords
from tenrho.ranking.walks.balance import Balance
from tenrho.ranking.walks.chain import chain_of, closed_class
from tenrho.ranking.walks.solution import ACCEPTABLE_ERROR
from tenrho.ranking.walks.walk import summing
from tenrho.solve.bounds import SUBNORMAL
from tenrho.solve.options import Options, start
from tenrho.threads import limited_to
from tenrho.wide import Wide


def stationary(
    P: object,
    *,
    certify: bool = False,
    weight: Hashable | None = "weight",
    **solver_options: Unpack[SolverKeywords],
) -> Scores:
    """The stationary distribution of a Markov chain or a random walk, as {state: probability}.

    Each probability has a small relative error, however small it is and however weakly the parts
    of the chain are joined. The chain may be periodic. A transient state gets exactly 0.

    Parameters
    ----------
    P
        A square matrix, dense or sparse, with a row for each state of origin. It may hold
        probabilities; or counts, which are divided by their row sums; or the rates of a generator,
        whose negative diagonal makes each row sum to 0. Rows that sum to 1 within rounding are
        taken to do so exactly. P may also be any graph or hypergraph that pagerank takes, which
        stands for its walk.
    certify
        Also give the proven bounds on every probability, and so the best and worst rank of every
        state. They are columns of `Scores.to_pandas`.
    weight
        The edge attribute of another library's object, as in as_hypergraph.
    **solver_options
        tol, method, max_iter, x0, threads, callback and progress, as in spectral_radius. Here tol
        bounds the relative error of each probability. By default the solve goes on to 1e-10, or
        as near to that as rounding allows. method="newton" starts with elimination, and "hopm"
        only iterates.

    Returns
    -------
    Scores
        They sum to 1. `error` bounds the sum of their errors. If it is below 2, it also bounds
        the relative error of each that has not underflowed.

    Raises
    ------
    ValueError
        If the chain has several closed classes, so that the distribution is not unique; if it
        ends at a state with an empty row; or if the columns sum to 1 and the rows do not.

    Warns
    -----
    ConvergenceWarning
        If the error may exceed tol, or 1e-6 where no tol is given. It is still a true bound.

    References
    ----------
    W. K. Grassmann, M. I. Taksar and D. P. Heyman, Regenerative analysis and steady state
    distributions for Markov chains (1985).

    Examples
    --------
    >>> from tenrho import stationary
    >>> p = stationary([[1 - 4e-20, 4e-20], [1e-20, 1 - 1e-20]])
    >>> round(p[0], 12), round(p[1], 12), p.error < 1e-13
    (0.2, 0.8, True)
    """
    given = passed_on("stationary", solver_options)
    options = Options(**given, certify=certify)
    with limited_to(options.threads), np.errstate(under="ignore"):
        chain = chain_of(P, weight)
        n = chain.source.n
        labels = getattr(chain.source, "nodes", None) or range(n)
        x0 = start(warm_start(options.x0, labels), n)
        states, rates = closed_class(chain)
        nodes = states[states < n]
        # A lone state may have no arcs at all, and so a total of 0.
        totals = chain.totals.take(nodes) if len(nodes) > 1 else Wide(np.ones(1))

        x, spread = Wide(np.ones(len(states))), 0.0
        if rates is not None:
            if options.x0 is not None:
                logs = x0.take(nodes).log() - totals.log()
                x = x.times_exp(np.pad(logs - logs.max(), (0, len(states) - len(nodes))))
            x, spread = Balance(rates, chain.rate_rounding, x, options).solved()

        (mass, exponent), (total, power) = x.take(slice(len(nodes))).split(), totals.split()
        shares = Wide(mass * total, exponent + power - (exponent + power).max()).floats()
        scores = np.zeros(n)
        scores[nodes] = shares / run_sums.total(shares)
        spread += 2 * chain.total_rounding + summing(n) + 4 * ROUNDOFF
        error = 1.01 * math.expm1(spread) if spread < 1 else 2.0

        converged = error <= (options.tol or ACCEPTABLE_ERROR)
        if not converged:
            warn(
                f"the error of the stationary distribution may be as large as {error:.1e}. Try a "
                "larger tol, or without max_iter and method.",
                ConvergenceWarning,
            )
        enclosure = None
        if certify:
            # A probability that has underflowed to 0 is still known to be positive.
            upper = np.zeros(n)
            upper[nodes] = scores[nodes] + 8 * SUBNORMAL if error < 2 else 1
            lower = np.maximum(scores - 8 * SUBNORMAL, 0)
            lower, upper = Enclosure(lower, upper).widened(error + 3 * ROUNDOFF)
            enclosure = Enclosure(lower, np.minimum(upper, 1))
        value, summary = float(not chain.is_generator), "stationary distribution"
        found = Scoring(
            scores, value, value, value, converged, enclosure, error=error, summary=summary
        )
        return Scores._of(labels, "stationary", found)
