"""Where a condition starts to hold.

Friction jumps at the end of laminar flow and outlets run dry, so the functions solved here have steps. Bisection
copes with those and returns both sides, which SciPy's root finders do not.
"""

from collections.abc import Callable


def bisect(holds: Callable[[float], bool], low: float, high: float, tolerance: float = 1e-15) -> tuple[float, float]:
    """Narrow `low` (where `holds` is false) and `high` (where it is true) to a relative gap of `tolerance`.

    >>> round(bisect(lambda x: x * x > 2, 0, 2)[1], 9)
    1.414213562
    """
    for _ in range(110):
        if high - low <= tolerance * max(abs(low), abs(high)):
            break
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return low, high
