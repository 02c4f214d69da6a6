"""What geometry hands to the solvers, in metres: a tagged mesh of ten-node tetrahedra, or a waterway's surface."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]

# Nodes 4 to 9 sit on these edges: the order of VTK, CalculiX and scikit-fem.
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
# Face k lies opposite corner k. Corners run anticlockwise seen from outside, then the nodes on edges 01, 12, 20.
FACES = np.array([[1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6], [0, 1, 3, 4, 8, 7], [0, 2, 1, 6, 5, 4]])


@dataclass(frozen=True)
class Mesh:
    """Parts that share nodes where they touch, and named surfaces made of numbered patches."""

    nodes: Floats
    elements: Indices
    element_parts: Indices
    """For each element, an index into `parts`."""
    parts: tuple[str, ...]
    face_patches: Indices
    """For each face of each element, the CAD face that it lies on; 0 inside a part."""
    surfaces: Mapping[str, tuple[int, ...]]
    patch_areas: Mapping[int, float] = field(default_factory=dict)
    """Exact areas from the CAD kernel, against which loads are checked."""

    def in_parts(self, parts: Iterable[str]) -> Mask:
        """Which elements belong to any of `parts`."""
        return self._named(parts)[self.element_parts]

    def _named(self, parts: Iterable[str]) -> Mask:
        names = set(parts)
        return np.array([part in names for part in self.parts])

    def nodes_of(self, parts: Iterable[str]) -> Indices:
        """The nodes of some parts, in rising order."""
        return np.flatnonzero(self._used_by(self.in_parts(parts)))

    def _used_by(self, elements: Mask) -> Mask:
        used = np.zeros(len(self.nodes), dtype=bool)
        used[self.elements[elements]] = True
        return used

    @cached_property
    def _patched(self) -> tuple[Indices, Indices, Indices]:
        """Element, local number and patch of each face that has one."""
        elements, local = np.nonzero(self.face_patches)
        return elements, local, self.face_patches[elements, local]

    def faces(self, surface: str, parts: Iterable[str] | None = None) -> tuple[Indices, Indices]:
        """Element and local number of each face on a surface. An interface has two sides: choose with `parts`."""
        elements, local, patches = self._patched
        on = np.isin(patches, self.surfaces.get(surface, ()))
        if parts is not None:
            on &= self._named(parts)[self.element_parts[elements]]
        return elements[on], local[on]

    def face_nodes(self, elements: Indices, local: Indices) -> Indices:
        """The six nodes of each face."""
        return self.elements[elements[:, None], FACES[local]]

    def triangles(self, surface: str, parts: Iterable[str] | None = None) -> Indices:
        """The six nodes of each face on a surface."""
        return self.face_nodes(*self.faces(surface, parts))

    def select(self, keep: Mask) -> tuple["Mesh", Indices]:
        """The mesh of some elements alone, and the old number of each of its nodes."""
        used = self._used_by(keep)
        number = (np.cumsum(used) - 1).astype(np.int32)
        smaller = replace(
            self,
            nodes=self.nodes[used],
            elements=number[self.elements[keep]],
            element_parts=self.element_parts[keep],
            face_patches=self.face_patches[keep],
        )
        return smaller, np.flatnonzero(used)


@dataclass(frozen=True)
class Waterway:
    """What stands in a straight pipe along z, as triangles (count, corner, axis). Solids may cross its wall."""

    bore: float
    """Of the pipe."""
    fixed: Floats
    disc: Floats
    """All that turns, closed. It opens about +y, so that its edge on the -x side goes towards +z."""
    disc_diameter: float
    shaft_axis: tuple[float, float] = (0.0, 0.0)
    """x and z."""
    ends: tuple[float, float] = (0.0, 0.0)
    """z of the body's faces, from which the pressure taps are measured."""
    chamber: float | None = None
    """If `fixed` is itself the wall between the ends: the largest diameter that the water reaches there."""
    closed_angle: float = 0.0
    """Of a disc that closes at a slant."""
    symmetric: bool = True
    """Whether the plane y = 0 halves it."""
    reversible: bool = False
    """Whether it is the same for either direction of flow."""
    notes: tuple[str, ...] = ()


def face_keys(middles: Indices) -> Indices:
    """One number for each face, from its three mid-edge nodes: two edges fix a face."""
    return middles.min(axis=-1).astype(np.int64) << 32 | middles.max(axis=-1)


def shape_values(weights: Floats) -> Floats:
    """The ten shape functions at points given by four barycentric weights."""
    return np.concatenate([weights * (2 * weights - 1), 4 * weights[..., EDGES[:, 0]] * weights[..., EDGES[:, 1]]], -1)


def _gradients_at_corners() -> Floats:
    weights, slopes, (a, b) = np.eye(4), np.vstack([-np.ones(3), np.eye(3)]), EDGES.T
    corners = (4 * weights - 1)[:, :, None] * slopes
    return np.concatenate([corners, 4 * (weights[:, a, None] * slopes[b] + weights[:, b, None] * slopes[a])], axis=1)


_AT_CORNERS = _gradients_at_corners().reshape(4, 30)


def shape_gradients(weights: Floats) -> Floats:
    """Derivatives (points, 10, 3) of the shape functions along the edges that leave corner 0."""
    return (weights @ _AT_CORNERS).reshape(-1, 10, 3)  # they are linear, and each point's weights add up to one
