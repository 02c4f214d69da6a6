"""Triangles or lines as a VTK data set, without the second that PyVista takes to load."""

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData


def poly_data(points: np.ndarray, corners: np.ndarray) -> vtkPolyData:
    """Each row of `corners` numbers the two points of a line, or the three of a triangle."""
    vertices, cells, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    vertices.SetData(numpy_to_vtk(points, deep=True))
    cells.SetData(corners.shape[1], numpy_to_vtkIdTypeArray(corners.astype(np.int64).ravel(), deep=True))
    data.SetPoints(vertices)
    (data.SetLines if corners.shape[1] == 2 else data.SetPolys)(cells)
    return data
