"""The compiled loops over the matrix: its pattern, smoothing and transfers. Each has a plain twin in the tests.

A matrix is symmetric and made of 3 x 3 blocks, of which the lower triangle is stored by rows:
row i holds `blocks[starts[i]:starts[i + 1]]` in rising `columns`, so its diagonal block comes last.
"""

import numpy as np

from ...core.compiling import inlined, kernel
from ...core.mesh import Floats, Indices
from .lanes import lane, load, load_three, prefetch, repeated, store_three

# The sweeps wait on memory, and the processor does not foresee their pattern: ask for blocks this far ahead.
_AHEAD = 80


@kernel
def lower_pattern(cells: Indices, pairs: Indices, count: int) -> tuple[Indices, Indices]:
    """Starts and columns for nodes that share a cell, and for extra (row, column) pairs sorted by row."""
    first = np.zeros(count + 1, np.int64)
    for cell in range(len(cells)):
        for node in cells[cell]:
            first[node + 1] += 1
    for node in range(count):
        first[node + 1] += first[node]
    around, filled = np.empty(first[count], np.int32), first.copy()
    for cell in range(len(cells)):
        for node in cells[cell]:
            around[filled[node]] = cell
            filled[node] += 1

    width = cells.shape[1]
    columns = np.empty(len(cells) * width * (width - 1) // 2 + len(pairs) + count, np.int32)
    starts, seen = np.zeros(count + 1, np.int64), np.full(count, -1, np.int32)
    size = pair = 0
    for row in range(count):
        for place in range(first[row], first[row + 1]):
            for corner in range(width):
                node = cells[around[place], corner]
                if node < row and seen[node] != row:
                    seen[node], columns[size] = row, node
                    size += 1
        while pair < len(pairs) and pairs[pair, 0] == row:
            node = pairs[pair, 1]
            pair += 1
            if node < row and seen[node] != row:
                seen[node], columns[size] = row, node
                size += 1
        for place in range(starts[row] + 1, size):
            node, gap = columns[place], place
            while gap > starts[row] and columns[gap - 1] > node:
                columns[gap] = columns[gap - 1]
                gap -= 1
            columns[gap] = node
        columns[size] = row
        size += 1
        starts[row + 1] = size
    return starts, columns[:size].copy()


@kernel
def decouple(starts: Indices, columns: Indices, blocks: Floats, fixed: np.ndarray) -> None:
    """Clear the rows and columns of fixed unknowns, all but their diagonal entries."""
    for row in range(len(fixed)):
        for k in range(starts[row], starts[row + 1]):
            column = columns[k]
            if fixed[row, 0] | fixed[row, 1] | fixed[row, 2] | fixed[column, 0] | fixed[column, 1] | fixed[column, 2]:
                for i in range(3):
                    for j in range(3):
                        if (fixed[row, i] or fixed[column, j]) and (row != column or i != j):
                            blocks[k, i, j] = 0.0


@kernel
def inverted(blocks: Floats, places: Indices) -> Floats:
    """The inverses of some symmetric blocks, by cofactors."""
    inverses = np.empty((len(places), 3, 3))
    for n, k in enumerate(places):
        for i in range(3):
            for j in range(3):
                a, b, c, d = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
                inverses[n, i, j] = blocks[k, a, c] * blocks[k, b, d] - blocks[k, a, d] * blocks[k, b, c]
        determinant = _times(blocks, k, inverses[n, 0, 0], inverses[n, 0, 1], inverses[n, 0, 2])[0]
        for i in range(3):
            for j in range(3):
                inverses[n, i, j] /= determinant
    return inverses


@inlined
def _times(blocks: Floats, k: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    return (
        blocks[k, 0, 0] * x + blocks[k, 0, 1] * y + blocks[k, 0, 2] * z,
        blocks[k, 1, 0] * x + blocks[k, 1, 1] * y + blocks[k, 1, 2] * z,
        blocks[k, 2, 0] * x + blocks[k, 2, 1] * y + blocks[k, 2, 2] * z,
    )


@inlined
def _gather(
    first: int, last: int, columns: Indices, blocks: Floats, v: Floats, ahead: int
) -> tuple[float, float, float]:
    """The sum of some blocks times `v`. A block's rows are loaded four wide, so another block must follow it.

    They are read in the direction of `ahead`, since a sweep is a third slower if its reading zigzags through memory.
    """
    x = y = z = repeated(0.0)
    for step in range(np.uint64(first), np.uint64(last)):
        k = step if ahead > 0 else np.uint64(first + last - 1) - step
        place, own = 9 * np.int64(k), load_three(v, 3 * np.int64(columns[k]))
        prefetch(blocks, place + 9 * ahead)
        prefetch(blocks, place + 9 * ahead + 4)
        x, y, z = x + load(blocks, place) * own, y + load(blocks, place + 3) * own, z + load(blocks, place + 6) * own
    return (
        lane(x, 0) + lane(x, 1) + lane(x, 2),
        lane(y, 0) + lane(y, 1) + lane(y, 2),
        lane(z, 0) + lane(z, 1) + lane(z, 2),
    )


@inlined
def _scatter(first: int, last: int, columns: Indices, blocks: Floats, x: float, y: float, z: float, v: Floats) -> None:
    """Take the transposes of some blocks times (x, y, z) from `v`. Another block must follow, as in `_gather`."""
    a, b, c = repeated(x), repeated(y), repeated(z)
    for k in range(np.uint64(first), np.uint64(last)):
        place, j = 9 * np.int64(k), 3 * np.int64(columns[k])
        total = load(blocks, place) * a + load(blocks, place + 3) * b + load(blocks, place + 6) * c
        store_three(v, j, load_three(v, j) - total)


@kernel
def sweep_forward(
    low: int,
    high: int,
    starts: Indices,
    columns: Indices,
    blocks: Floats,
    inverses: Floats,
    b: Floats,
    x: Floats,
    r: Floats,
) -> None:
    """Block Gauss-Seidel from x = 0, which leaves the residual b - A x in `r` on the same pass."""
    for i in range(low, high):
        p, q, s = _gather(starts[i], starts[i + 1] - 1, columns, blocks, x, _AHEAD)
        p, q, s = _times(inverses, i, b[i, 0] - p, b[i, 1] - q, b[i, 2] - s)
        x[i, 0], x[i, 1], x[i, 2] = p, q, s
        r[i, 0] = r[i, 1] = r[i, 2] = 0.0
        _scatter(starts[i], starts[i + 1] - 1, columns, blocks, p, q, s, r)


@kernel
def sweep_backward(
    low: int, high: int, starts: Indices, columns: Indices, blocks: Floats, inverses: Floats, x: Floats, w: Floats
) -> None:
    """Block Gauss-Seidel in reverse. `w` enters as b and leaves as (b - U x): with L x added, see `finish_product`."""
    for i in range(high - 1, low - 1, -1):
        prefetch(columns, starts[i] - 2 * _AHEAD)
        prefetch(inverses, 9 * (i - 8))
        p, q, s = _gather(starts[i], starts[i + 1] - 1, columns, blocks, x, -_AHEAD)
        p, q, s = _times(inverses, i, w[i, 0] - p, w[i, 1] - q, w[i, 2] - s)
        x[i, 0], x[i, 1], x[i, 2] = p, q, s
        _scatter(starts[i], starts[i + 1] - 1, columns, blocks, p, q, s, w)


@kernel
def finish_product(
    low: int, high: int, starts: Indices, columns: Indices, blocks: Floats, b: Floats, x: Floats, w: Floats
) -> None:
    """Turn the `w` of a backward sweep into A x = (L + D) x + (b - w), at half the cost of a product."""
    for i in range(low, high):
        lower = _gather(starts[i], starts[i + 1] - 1, columns, blocks, x, _AHEAD)
        own = _times(blocks, starts[i + 1] - 1, x[i, 0], x[i, 1], x[i, 2])
        for axis in range(3):
            w[i, axis] = b[i, axis] - w[i, axis] + lower[axis] + own[axis]


@kernel
def block_product(
    starts: Indices,
    columns: Indices,
    blocks: Floats,
    their_starts: Indices,
    their_columns: Indices,
    theirs: Floats,
    count: int,
) -> tuple[Indices, Indices, Floats]:
    """The product of two whole matrices, stored by rows. The second has `count` columns of blocks, each six wide."""
    rows, height, depth = len(starts) - 1, blocks.shape[1], blocks.shape[2]
    first, place = np.zeros(rows + 1, np.int32), np.full(count, -1, np.int64)
    for row in range(rows):
        first[row + 1] = first[row]
        for k in range(starts[row], starts[row + 1]):
            for other in range(their_starts[columns[k]], their_starts[columns[k] + 1]):
                first[row + 1] += place[their_columns[other]] != row
                place[their_columns[other]] = row
    found, product, size = np.empty(first[rows], np.int32), np.zeros((first[rows], height, 6)), 0
    place = np.full(count, -1, np.int64)
    for row in range(rows):
        for k in range(starts[row], starts[row + 1]):
            for other in range(their_starts[columns[k]], their_starts[columns[k] + 1]):
                column = their_columns[other]
                if place[column] < first[row]:
                    place[column], found[size] = size, column
                    size += 1
                for i in range(height):
                    target = 6 * (place[column] * height + i)
                    left, right = load_three(product, target), load_three(product, target + 3)
                    for j in range(depth):
                        share, source = repeated(blocks[np.uint64(k), i, j]), 6 * (other * depth + j)
                        left = left + share * load_three(theirs, source)
                        right = right + share * load_three(theirs, source + 3)
                    store_three(product, target, left)
                    store_three(product, target + 3, right)
    return first, found, product


@kernel
def restrict(parents: Indices, fine: Floats, coarse: Floats) -> None:
    """Give half of each node's force to each of its two corner nodes (a corner is its own twice)."""
    for i in range(len(parents)):
        for axis in range(3):
            coarse[parents[i, 0], axis] += 0.5 * fine[i, axis]
            coarse[parents[i, 1], axis] += 0.5 * fine[i, axis]


@kernel
def prolong(parents: Indices, coarse: Floats, fine: Floats) -> None:
    """Add the mean of its two corner nodes to each node."""
    for i in range(len(parents)):
        for axis in range(3):
            fine[i, axis] += 0.5 * (coarse[parents[i, 0], axis] + coarse[parents[i, 1], axis])


@kernel
def less_springs(
    starts: Indices, rows: Indices, shares: Floats, stiffness: Floats, free: np.ndarray, x: Floats, product: Floats
) -> None:
    """Take the forces of springs from the free entries of a product. Each stretches by its `shares` of `rows` of x."""
    for spring in range(len(stiffness)):
        first, last, stretch = np.uint64(starts[spring]), np.uint64(starts[spring + 1]), repeated(0.0)
        for k in range(first, last):
            stretch = stretch + repeated(shares[k]) * load_three(x, 3 * np.int64(rows[k]))
        force = _times(stiffness, spring, lane(stretch, 0), lane(stretch, 1), lane(stretch, 2))
        for k in range(first, last):
            row = np.uint64(rows[k])
            for axis in range(3):
                product[row, axis] -= shares[k] * force[axis] * free[row, axis]


@kernel
def blend(x: Floats, keep: float, y: Floats, share: float) -> None:
    """Make x `keep` times itself plus a `share` of y, in one pass."""
    ours, theirs = x.reshape(-1), y.reshape(-1)
    for i in range(len(ours)):
        ours[i] = keep * ours[i] + share * theirs[i]
