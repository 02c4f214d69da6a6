from .cholesky import Cholesky


def corner_solver(matrix, cells, points, free):
    return Cholesky(matrix.to_scipy()).solve
