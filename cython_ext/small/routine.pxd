# The paper's Algorithm 3 for one small tensor, from its partition to the proof of its vector.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from common cimport index_t, power_of_two
from pattern cimport close, empty_column, induce, partition
from product cimport SAFE_BITS, measure, plain_limit, to_double
from proof cimport prove, scaled_sum, top_exponent
from steps cimport newton_step, noda_step, rescale
from widening cimport above, below, floor_for, margin_for, ratio_error
from workspace cimport MAX_HISTORY, MAX_N, Answer, Block, Range, Rows, Trace, Vector, Workspace

cdef enum:
    MAX_STEPS = 240  # for one block
    # Newton's method and Noda's take turns. The first 12 steps of every 40 are Newton's.
    NEWTON_STEPS = 12
    CYCLE_STEPS = 40
    # Ratios this many margins apart count as equal once a step fails to bring them closer.
    NOISE_MARGINS = 3
    # The radius must be this many bits inside the range in which ratios are exact.
    RANGE_SPARE_BITS = 40

ctypedef struct Goal:
    double tol  # on the radius; 0 for the default
    double default_tol
    bint vector
    double vector_tol


cdef inline int read_goal(Goal* goal, fields) except -1:
    goal.tol, goal.default_tol, goal.vector, goal.vector_tol = fields
    return 0


cdef inline void prepare(Workspace* w, const Rows* T, double rounding) noexcept nogil:
    """Start on a tensor. rounding is its operator's eps, or 0 for that of plain rows."""
    cdef Py_ssize_t i, longest = 0
    for i in range(T.n):
        longest = max(longest, T.indptr[i + 1] - T.indptr[i])
    w.margin = margin_for(max(rounding, ratio_error(T.width + 1, longest)))
    w.plain_limit = plain_limit(T)
    w.radius = Range(0, INFINITY)
    w.trace.rows = w.trace.products = w.trace.proof_products = 0


cdef inline void start_at_ones(Workspace* w, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        w.x.mantissa[i], w.x.exponent[i] = 1, 0
    w.x.wide, w.walk.pin = w.plain_limit < 1, 0


cdef inline double residual_of(Range ratios) noexcept nogil:
    if not 0 < ratios.greatest < INFINITY:
        return 1 if ratios.greatest else 0
    return (ratios.greatest - ratios.least) / (ratios.greatest + ratios.least)


cdef inline void record(Workspace* w, Range ratios) noexcept nogil:
    """Add a row to the history. Once that is full, each new row replaces the last."""
    cdef Trace* trace = &w.trace
    cdef Py_ssize_t row = min(trace.rows, MAX_HISTORY - 1)
    trace.upper[row] = above(w.radius.greatest, w.margin)
    trace.lower[row] = below(w.radius.least, w.margin)
    trace.residual[row] = residual_of(ratios)
    trace.rows = row + 1


cdef inline bint contends(const Workspace* w, const Block* block) noexcept nogil:
    """Whether a block's radius may be the greatest, and is not 0."""
    cdef double greatest = block.radius.greatest
    return greatest > 0 and greatest >= below(below(w.radius.least, w.margin), w.margin)


cdef inline void copy_vector(Vector* target, const Vector* source, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    target.wide = source.wide
    for i in range(n):
        target.mantissa[i], target.exponent[i] = source.mantissa[i], source.exponent[i]


cdef inline bint converge(Workspace* w, const Rows* T, Block* block, double others) noexcept nogil:
    """Improve w.x, where the last product was taken, until its ratios are equal.

    If T is a block, its bounds and the whole tensor's are tightened on the way, and the steps end
    once it cannot be dominant. others is the greatest upper bound of the other blocks.
    """
    cdef Vector best  # the iterate whose greatest ratio is least, from which Noda's steps go on
    cdef double gap, gap_before = INFINITY, best_greatest = INFINITY, too_low = 0
    cdef bint by_newton = True
    cdef int step
    w.walk.usable = best.wide = False
    for step in range(MAX_STEPS):
        gap = w.measured.greatest / w.measured.least - 1
        if gap <= w.margin or gap_before <= gap <= NOISE_MARGINS * w.margin:
            return True
        if block != NULL and not contends(w, block):
            return False
        if by_newton or step % CYCLE_STEPS == 0:
            if w.measured.greatest <= best_greatest or not by_newton:
                best_greatest = w.measured.greatest
                copy_vector(&best, &w.x, T.n)
            by_newton = step % CYCLE_STEPS < NEWTON_STEPS and newton_step(w, T)
            if not by_newton:
                copy_vector(&w.x, &best, T.n)
                measure(w, T, &w.x, -1)
        if not by_newton and not noda_step(w, T, &too_low):
            return False
        measure(w, T, &w.x, -1)
        if block != NULL:
            block.radius.least = max(block.radius.least, w.measured.least)
            block.radius.greatest = min(block.radius.greatest, w.measured.greatest)
            w.radius.least = max(w.radius.least, block.radius.least)
            w.radius.greatest = max(others, block.radius.greatest)
        record(w, w.measured)
        gap_before = gap
    return False


cdef inline const Rows* start_block(Workspace* w, const Rows* T, const Block* block) noexcept nogil:
    """The tensor induced on a block, with its product taken at the all-ones vector."""
    if block.size < T.n:
        T = induce(w, T, w.members + block.start, block.size)
    start_at_ones(w, block.size)
    measure(w, T, &w.x, -1)
    return T


cdef inline Py_ssize_t solve_blocks(Workspace* w, const Rows* T, Py_ssize_t count) noexcept nogil:
    """Step 3: the radius of each block, unless it cannot be the greatest.

    Returns the last block that was iterated, whose state is still in the workspace, or -1.
    """
    cdef Py_ssize_t b, other, i, last = -1
    cdef Block* block
    cdef const Rows* part = T
    cdef Range leader = Range(0, 0)
    cdef double others
    for b in range(count):
        block = &w.blocks[b]
        start_block(w, T, block)
        block.radius, block.pin, block.converged = w.measured, 0, block.size == 1
        w.block_vectors.mantissa[block.start], w.block_vectors.exponent[block.start] = 1, 0
        w.radius.least = max(w.radius.least, w.measured.least)
        if w.measured.greatest > leader.greatest:
            leader = w.measured
    w.radius.greatest = leader.greatest
    record(w, leader)

    for b in range(count):
        block = &w.blocks[b]
        if block.size == 1 or not contends(w, block):
            continue
        others = 0
        if count > 1:
            part = start_block(w, T, block)
            for other in range(count):
                if other != b:
                    others = max(others, w.blocks[other].radius.greatest)
        block.converged = converge(w, part, block, others)
        block.pin, last = w.walk.pin, b
        for i in range(block.size):
            w.block_vectors.mantissa[block.start + i] = w.x.mantissa[i]
            w.block_vectors.exponent[block.start + i] = w.x.exponent[i]
    return last


cdef inline Py_ssize_t choose_support(Workspace* w, const Rows* T) noexcept nogil:
    """Choose a dominant block whose closure holds no other. Returns the size of that closure."""
    cdef Answer* answer = &w.answer
    cdef Py_ssize_t held[MAX_N]
    cdef Py_ssize_t b, i, size, rival = 0
    cdef const Block* block
    cdef double middle, noise, best = -1
    # Rounding must not decide between equal blocks. The radius of a single index has none.
    for b in range(answer.blocks):
        block = &w.blocks[b]
        middle = block.radius.least / 2 + block.radius.greatest / 2
        noise = w.margin if block.size > 1 or w.blocks[rival].size > 1 else 0
        if middle > best * (1 + noise) and contends(w, block):
            best, rival = middle, b
    while rival >= 0:
        answer.chosen, rival = rival, -1
        size = close(w, T, answer.chosen)
        for b in range(answer.blocks):
            held[b] = 0
        # The rival that joined last has the least of the closure left to reach.
        for i in range(w.blocks[answer.chosen].size, size):
            b = w.labels[w.support[i]]
            held[b] += 1
            if held[b] == w.blocks[b].size and contends(w, &w.blocks[b]):
                rival = b
    return size


cdef inline bint extend(Workspace* w, const Rows* support) noexcept nogil:
    """Solve for the vector on the closure, from the chosen block's own."""
    cdef const Block* block = &w.blocks[w.answer.chosen]
    cdef Py_ssize_t i
    start_at_ones(w, support.n)
    for i in range(block.size):
        w.x.mantissa[i] = w.block_vectors.mantissa[block.start + i]
        w.x.exponent[i] = w.block_vectors.exponent[block.start + i]
        w.x.wide |= w.x.exponent[i] != 0
    rescale(&w.x, support.n, w.plain_limit)
    w.walk.pin = block.pin
    measure(w, support, &w.x, -1)
    return converge(w, support, NULL, 0)


cdef inline void share_out(Workspace* w, Py_ssize_t n, Py_ssize_t size) noexcept nogil:
    """Scale w.x, which lies on the support, to sum to 1. Until a proof, its bounds are 0 and 1."""
    cdef Answer* answer = &w.answer
    cdef int64_t top = top_exponent(&w.x, size)
    cdef double total = scaled_sum(&w.x, size, top)
    cdef Py_ssize_t i, index
    cdef bint tied = answer.contenders > 1
    for i in range(n):
        answer.shares.mantissa[i], answer.shares.exponent[i] = 0, 0
        answer.vector[i], answer.vector_lower[i], answer.vector_upper[i] = 0, 0, tied
    for i in range(size):
        index = w.support[i]
        answer.shares.mantissa[index] = w.x.mantissa[i] / total
        answer.shares.exponent[index] = w.x.exponent[i] - top
        answer.vector[index] = to_double(answer.shares.mantissa[index], w.x.exponent[i] - top)
        answer.vector_upper[index] = 1
    answer.shares.wide, answer.error = w.x.wide, 2
    if size == 1 and not tied:
        answer.vector_lower[w.support[0]], answer.error = 1, 0


cdef inline bint conclude(Workspace* w, const Rows* T, const Goal* goal) noexcept nogil:
    """Step 5: rho is the greatest of the blocks' radii. False if it is not known well enough."""
    cdef Answer* answer = &w.answer
    cdef double tol = goal.tol or max(goal.default_tol, floor_for(w.margin, T.width + 1))
    cdef double extreme = power_of_two(SAFE_BITS - RANGE_SPARE_BITS)
    cdef Py_ssize_t b
    answer.lower, answer.upper = below(w.radius.least, w.margin), above(w.radius.greatest, w.margin)
    answer.value = w.radius.least + (w.radius.greatest - w.radius.least) / 2
    answer.contenders = 0
    for b in range(answer.blocks):
        if contends(w, &w.blocks[b]):
            if not w.blocks[b].converged:
                return False
            answer.contenders += 1
    if answer.upper == 0:
        answer.contenders, answer.residual = answer.blocks, 0
        return True
    answer.residual = (1 - answer.lower / answer.upper) / 2
    if not 1 / extreme < answer.value < extreme:
        return False
    return answer.upper - answer.lower <= tol * answer.upper


cdef inline bint solve(
    Workspace* w, const Rows* T, double rounding, const Goal* goal
) noexcept nogil:
    """Set w.answer and w.trace. False if the goal is not met, and then they mean nothing."""
    cdef Answer* answer = &w.answer
    cdef Py_ssize_t size, last, before
    cdef const Rows* support
    prepare(w, T, rounding)
    answer.blocks = partition(w, T)
    last = solve_blocks(w, T, answer.blocks)
    w.trace.radius_rows, w.trace.radius_products = w.trace.rows, w.trace.products
    if not conclude(w, T, goal):
        return False

    if answer.upper == 0:
        # Every index is a block, so the blocks are numbered as the indices are.
        answer.chosen, size = empty_column(T), 1
        w.support[0] = <index_t>answer.chosen
    else:
        size = choose_support(w, T)
    if not goal.vector:
        return True
    if size == 1:
        start_at_ones(w, 1)
        share_out(w, T.n, 1)
        answer.residual = 0
        return True

    support = T if answer.blocks == 1 else &w.part
    if last != answer.chosen or size > w.blocks[last].size:
        support = induce(w, T, w.support, size)
        if not extend(w, support):
            return False
    share_out(w, T.n, size)
    # The ratios surround the block's own radius, which may differ a little from the value.
    answer.residual = residual_of(w.measured) + fabs(
        (w.measured.least / 2 + w.measured.greatest / 2) / answer.value - 1
    )
    before = w.trace.products
    if answer.contenders == 1 and not prove(w, support, goal.vector_tol):
        return False
    w.trace.proof_products = w.trace.products - before
    return True
