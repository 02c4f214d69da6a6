"""Choosing the elements to refine: those that the judged stresses, the peaks and the deflection depend on."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from ...core.mesh import Floats, Mask, Mesh
from ...fea.linear.threads import free_threads
from ...fea.refinement import Refinement, refine
from ...fea.stress.linearisation import Linearisation
from .evaluation import Evaluation
from .structure import Test, present

Solved = Sequence[tuple[Test, Evaluation]]

# Shares of the elements: on the worst lines, near them, and anywhere by their error in energy.
_ON_LINES, _NEAR_LINES, _ANYWHERE = 0.002, 0.035, 0.025
# A larger mesh is marked as one of this many elements. It then grows by steps, and more of them fit the budget.
_MOST_COUNTED = 15_000
# Near a line, errors below these shares of the judged stress are not worth halving an element once, and twice.
_SMALL_ERROR, _MODERATE_ERROR = 0.01, 0.03


def next_mesh(
    mesh: Mesh,
    mirrors: Sequence[int],
    solved: Solved,
    leap: bool,
    lines: Sequence[Linearisation] = (),
    also: Mask | bool = False,
) -> Refinement:
    """The next mesh of the convergence study. A `leap` halves the roughest elements on the worst lines twice.

    Beside a corner a line's stress overshoots until the elements are no larger than its standoff, and two meshes
    can agree on the way there. A leap gets past that. The mesh is also refined on `lines`, and at the elements `also`.
    """
    once, twice = _mark(mesh, mirrors, solved, lines)
    finer = refine(mesh, once | also)
    return finer.then(refine(finer.mesh, twice[finer.parents])) if leap else finer


def _top(scores: Floats, share: float, floor: float = 0.0) -> Mask:
    return scores > max(float(np.quantile(scores, 1 - share * min(_MOST_COUNTED / len(scores), 1))), floor)


def _mark(mesh: Mesh, mirrors: Sequence[int], solved: Solved, others: Sequence[Linearisation]) -> tuple[Mask, Mask]:
    """Which elements to halve, and which of them to halve again.

    The worst line of each part and its peak are always refined, so a small change from one mesh to the next
    is evidence of convergence and not of a spot left alone. So are the design's own lines.
    """
    corners = mesh.nodes[mesh.elements[:, :4]]
    centres, sizes = corners.mean(axis=1), np.ptp(corners, axis=1).max(axis=1)
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    marked, twice = np.zeros((2, len(centres)), dtype=bool)
    energy = np.zeros(len(centres))
    for test, found in solved:
        active = present(mesh, test.held)
        energy[active] = np.maximum(energy[active], found.errors**2 * volumes[active])
    for line in (*solved[0][1].result.own_lines.values(), *others):
        marked |= _near(_folded(np.array([[line.start, line.end]]), mirrors), centres, sizes, 0.0)

    for part in solved[0][1].result.parts:
        own = np.flatnonzero(mesh.in_parts([part]))
        scores, closest = np.zeros((2, len(centres)))
        worst = max(found.result.parts[part].structural for _, found in solved)
        peak = max(found.result.parts[part].peak for _, found in solved)
        for test, found in solved:
            there = mesh.in_parts([part])[present(mesh, test.held)]
            marked[own[found.peaks[there] >= 0.999 * peak]] = True
            if part not in found.lines:
                continue
            lines, governing = found.lines[part], found.result.parts[part].line
            assert governing is not None
            ends = _folded(np.vstack([[[governing.start, governing.end]], lines.ends]), mirrors)
            ratios, errors = np.append(governing.structural, lines.stress) / worst, found.errors[there] / worst
            rough, close, on = (
                errors * _near(ends[ratios >= least], centres[own], sizes[own], reach)
                for least, reach in ((0.75, 0.4), (0.9, 0.4), (0.95, 0.1))
            )
            scores[own] = np.max([scores[own], 0.3 * rough, close], axis=0)
            closest[own] = np.maximum(closest[own], on)
            if ratios[0] >= 0.97:
                marked[own[_near(ends[:1], centres[own], sizes[own], 0.0)]] = True
        marked |= _top(scores, _NEAR_LINES, _SMALL_ERROR)
        twice |= _top(closest, _ON_LINES, _MODERATE_ERROR)
    return marked | twice | _top(energy, _ANYWHERE), twice


def _folded(ends: Floats, mirrors: Sequence[int]) -> Floats:
    """Lines brought to the side of a symmetric model that is meshed."""
    return np.where(np.isin(np.arange(3), mirrors), np.abs(ends), ends)


def _near(ends: Floats, centres: Floats, sizes: Floats, share: float) -> Mask:
    """The elements that come within a share of a line's length of it."""
    if not len(ends):
        return np.zeros(len(centres), dtype=bool)
    ends = ends[:: 1 + len(ends) // 3000]
    steps = np.linspace(0, 1, 5 if share else 41)
    points = ends[:, :1] + steps[:, None] * (ends[:, 1:] - ends[:, :1])
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    reach = share * lengths.max() + 0.5 * sizes.max()
    tree = KDTree(points.reshape(-1, 3))
    distance, nearest = tree.query(centres, distance_upper_bound=reach, workers=free_threads())
    return distance < share * np.append(lengths, 0)[nearest // len(steps)] + 0.5 * sizes
