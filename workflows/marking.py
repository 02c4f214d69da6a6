"""Choosing the elements to refine: those that the judged stresses, the peaks and the deflection depend on."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from ..design.mesh import Floats, Mask, Mesh
from .evaluation import Evaluation
from .structure import Test, present

# Shares of the elements: near the worst lines, and anywhere by their error in energy.
_NEAR_LINES, _ANYWHERE = 0.035, 0.025
# Near a line, an error below this share of the judged stress is not worth more elements.
_SMALL_ERROR = 0.01


def _top(scores: Floats, share: float, floor: float = 0.0) -> Mask:
    return scores > max(float(np.quantile(scores, 1 - share)), floor)


def mark(mesh: Mesh, mirrors: Sequence[int], solved: Sequence[tuple[Test, Evaluation]]) -> Mask:
    """Which elements to halve.

    The worst line of each part and its peak are always refined, so a small change from one mesh to the next
    is evidence of convergence and not of a spot left alone.
    """
    corners = mesh.nodes[mesh.elements[:, :4]]
    centres, sizes = corners.mean(axis=1), np.ptp(corners, axis=1).max(axis=1)
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    marked, energy = np.zeros(len(centres), dtype=bool), np.zeros(len(centres))
    for test, found in solved:
        active = present(mesh, test.held)
        energy[active] = np.maximum(energy[active], found.errors**2 * volumes[active])

    for part in solved[0][1].result.parts:
        own, scores = np.flatnonzero(mesh.in_parts([part])), np.zeros(len(centres))
        worst = max(found.result.parts[part].structural for _, found in solved)
        peak = max(found.result.parts[part].peak for _, found in solved)
        for test, found in solved:
            there = mesh.in_parts([part])[present(mesh, test.held)]
            marked[own[found.peaks[there] >= 0.999 * peak]] = True
            if part not in found.lines:
                continue
            lines, governing = found.lines[part], found.result.parts[part].line
            assert governing is not None
            ends = np.vstack([[[governing.start, governing.end]], lines.ends])
            ratios = np.append(governing.structural, lines.stress) / worst
            ends[..., mirrors] = np.abs(ends[..., mirrors])
            for least, weight in ((0.75, 0.3), (0.9, 1.0)):
                near = _near(ends[ratios >= least], centres[own], sizes[own], 0.4)
                scores[own[near]] = np.maximum(scores[own[near]], weight * found.errors[there][near] / worst)
            if ratios[0] >= 0.97:
                marked[own[_near(ends[:1], centres[own], sizes[own], 0.0)]] = True
        marked |= _top(scores, _NEAR_LINES, _SMALL_ERROR)
    return marked | _top(energy, _ANYWHERE)


def _near(ends: Floats, centres: Floats, sizes: Floats, share: float) -> Mask:
    """The elements that come within a share of a line's length of it."""
    if not len(ends):
        return np.zeros(len(centres), dtype=bool)
    ends = ends[:: 1 + len(ends) // 3000]
    steps = np.linspace(0, 1, 5 if share else 41)
    points = ends[:, :1] + steps[:, None] * (ends[:, 1:] - ends[:, :1])
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    reach = share * lengths.max() + 0.5 * sizes.max()
    distance, nearest = KDTree(points.reshape(-1, 3)).query(centres, distance_upper_bound=reach)
    return distance < share * np.append(lengths, 0)[nearest // len(steps)] + 0.5 * sizes
