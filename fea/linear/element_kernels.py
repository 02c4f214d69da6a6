"""The compiled loops over the elements: stiffness and stress. Each has scikit-fem's stock form as its twin.

An element's four quadrature points are worked on at once, one in each lane. So the gradients of shape functions come
as (function, axis, point).
"""

import numpy as np

from ...core.compiling import inlined, kernel
from ...core.mesh import Floats, Indices
from ..element import GRADIENTS
from .lanes import Lanes, lane, load, load_three, prefetch, repeated, store_three

Triple = tuple[Lanes, Lanes, Lanes]


@inlined
def _of_function(gradients: Floats, n: int) -> Triple:
    return load(gradients, 12 * n), load(gradients, 12 * n + 4), load(gradients, 12 * n + 8)


@inlined
def _slopes(values: Floats, elements: Indices, e: int, axis: int, shape: Floats) -> Triple:
    """One component of nodal values, derived along the element's own three axes."""
    a = b = c = repeated(0.0)
    for n in range(10):
        value, (r, s, t) = repeated(values[np.uint64(elements[e, n]), axis]), _of_function(shape, n)
        a, b, c = a + value * r, b + value * s, c + value * t
    return a, b, c


@inlined
def _dot(a: Triple, b: Triple) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def _total(lanes: Lanes) -> float:
    return (lane(lanes, 0) + lane(lanes, 2)) + (lane(lanes, 1) + lane(lanes, 3))


@inlined
def _curved_map(nodes: Floats, elements: Indices, e: int, shape: Floats) -> tuple[Triple, Triple, Triple, Lanes]:
    """What turns slopes along the element's axes into those along x, y and z, times the determinant; and that."""
    x, y = _slopes(nodes, elements, e, 0, shape), _slopes(nodes, elements, e, 1, shape)
    z = _slopes(nodes, elements, e, 2, shape)
    to_x = _cross(y, z)
    return to_x, _cross(z, x), _cross(x, y), _dot(x, to_x)


@inlined
def _find(starts: Indices, columns: Indices, row: int, column: int) -> int:
    place = starts[row]
    for other in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):  # short, and counting has no branches
        place += columns[other] < column
    return place


@kernel
def add_stiffness(
    nodes: Floats,
    elements: Indices,
    lame: Floats,
    cells: Indices,
    order: Indices,
    weights: Floats,
    shape: Floats,
    basis: Floats,
    starts: Indices,
    columns: Indices,
    blocks: Floats,
    low: int,
    high: int,
) -> float:
    """Add the elements' stiffness to rows `low` to `high`; returns the least Jacobian determinant.

    `cells` holds each element's rows, for the functions of `basis`. The block of functions a and b is the
    integral of lambda ga gb' + mu gb ga' + mu (ga . gb) I over their gradients g.
    """
    width, least = cells.shape[1], np.inf
    slopes, volumes, unit = np.zeros((width, 4, 4)), np.empty(4), np.eye(4)
    for number, e in enumerate(order):
        soon = order[min(number + 8, len(order) - 1)]
        prefetch(cells, soon * width)
        prefetch(elements, soon * 10)
        wanted = False
        for a in range(width):
            wanted |= low <= cells[e, a] < high
        if not wanted:
            continue
        to_x, to_y, to_z, determinant = _curved_map(nodes, elements, e, shape)
        for q in range(4):
            least, volumes[q] = min(least, lane(determinant, q)), weights[q] / lane(determinant, q)
        for a in range(width):
            own = _of_function(basis, a)
            x, y, z = _dot(own, to_x), _dot(own, to_y), _dot(own, to_z)
            for q in range(4):
                slopes[a, q, 0], slopes[a, q, 1], slopes[a, q, 2] = lane(x, q), lane(y, q), lane(z, q)
        lam, mu = repeated(lame[e, 0]), repeated(lame[e, 1])
        for a in range(width):
            row = cells[e, a]
            if not low <= row < high:
                continue
            for b in range(width):
                if cells[e, b] > row:
                    continue
                x = y = z = trace = repeated(0.0)  # here the lanes are the columns of a block
                for q in range(4):
                    volume = repeated(volumes[q])
                    ga, gb = load(slopes, 16 * a + 4 * q), load(slopes, 16 * b + 4 * q)
                    of_a, of_b = ga * (mu * volume), gb * (lam * volume)
                    x = x + repeated(slopes[a, q, 0]) * of_b + repeated(slopes[b, q, 0]) * of_a
                    y = y + repeated(slopes[a, q, 1]) * of_b + repeated(slopes[b, q, 1]) * of_a
                    z = z + repeated(slopes[a, q, 2]) * of_b + repeated(slopes[b, q, 2]) * of_a
                    trace = trace + of_a * gb
                place, trace = 9 * _find(starts, columns, row, cells[e, b]), repeated(_total(trace))
                store_three(blocks, place, load_three(blocks, place) + x + trace * load(unit, 0))
                store_three(blocks, place + 3, load_three(blocks, place + 3) + y + trace * load(unit, 4))
                store_three(blocks, place + 6, load_three(blocks, place + 6) + z + trace * load(unit, 8))
    return least


@kernel
def element_stresses(
    nodes: Floats,
    elements: Indices,
    lame: Floats,
    weights: Floats,
    shape: Floats,
    u: Floats,
    stresses: Floats,
    forces: Floats,
) -> None:
    """Stress (xx, yy, zz, xy, yz, xz) at each quadrature point; adds the nodal forces that it balances."""
    for e in range(len(elements)):
        to_x, to_y, to_z, determinant = _curved_map(nodes, elements, e, shape)
        lam, mu = repeated(lame[e, 0]) / determinant, repeated(lame[e, 1]) / determinant
        ux, uy = _slopes(u, elements, e, 0, shape), _slopes(u, elements, e, 1, shape)
        uz = _slopes(u, elements, e, 2, shape)
        x, y, z = _dot(ux, to_x), _dot(uy, to_y), _dot(uz, to_z)
        mean = lam * (x + y + z)
        xx, yy, zz = mean + mu * (x + x), mean + mu * (y + y), mean + mu * (z + z)
        xy, yz = mu * (_dot(ux, to_y) + _dot(uy, to_x)), mu * (_dot(uy, to_z) + _dot(uz, to_y))
        xz = mu * (_dot(ux, to_z) + _dot(uz, to_x))
        for q in range(4):
            stresses[e, q, 0], stresses[e, q, 1], stresses[e, q, 2] = lane(xx, q), lane(yy, q), lane(zz, q)
            stresses[e, q, 3], stresses[e, q, 4], stresses[e, q, 5] = lane(xy, q), lane(yz, q), lane(xz, q)
        for n in range(10):
            own, node, weight = _of_function(shape, n), np.uint64(elements[e, n]), load(weights, 0)
            g = weight * _dot(own, to_x), weight * _dot(own, to_y), weight * _dot(own, to_z)
            forces[node, 0] += _total(_dot((xx, xy, xz), g))
            forces[node, 1] += _total(_dot((xy, yy, yz), g))
            forces[node, 2] += _total(_dot((xz, yz, zz), g))


def by_lanes(gradients: Floats) -> Floats:
    """Gradients (point, function, axis) in the order that these kernels take."""
    return np.ascontiguousarray(gradients.transpose(1, 2, 0))


SHAPE = by_lanes(GRADIENTS)
