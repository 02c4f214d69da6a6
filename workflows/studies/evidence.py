"""What the search knows about the points that it has tried, and how it ranks them."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from .goal import Goal
from .lattice import Lattice, Point
from .outcome import CheckResult, Outcome
from .response import Floats

# A pass needs a margin above the mesh uncertainty, so the search aims this far under each limit.
_USUAL_UNCERTAINTY = 0.025
# Ranks above this are those of designs that break a limit; below it they are logarithms of the objective.
INFEASIBLE = 1000.0


def log_utilisation(check: CheckResult) -> float:
    """Held within bounds, because a utilisation may be zero or infinite."""
    assert check.utilisation is not None
    return math.log(min(max(check.utilisation, 0.02), 50)) if check.utilisation == check.utilisation else math.log(50)


def rank(log_objective: Floats | float, excess: Floats | float) -> Floats:
    """Lower is better. Any design within its limits comes before the one that breaks them least."""
    return np.where(np.greater(excess, 1e-9), np.add(INFEASIBLE, excess), log_objective)


class Evidence:
    """The outcomes of one search at each depth. An excess is the logarithm of a utilisation over its target."""

    def __init__(self, lattice: Lattice, goal: Goal, screen: Callable[[Point], Outcome]) -> None:
        self.lattice, self.goal, self._screen = lattice, goal, screen
        self.screened: dict[Point, Outcome] = {}
        self.coarse: dict[Point, Outcome] = {}
        self.full: dict[Point, Outcome] = {}
        self.reserve = 0.0
        """How much further under the limits the search stays, after designs that failed in full."""

    def admits(self, point: Point) -> bool:
        """Whether a point can be built and meets the rules that need no mesh. No solve is spent on this."""
        if point not in self.screened:
            self.screened[point] = self._screen(point)
        return not self.is_dead_end(self.screened[point], solved=False) and not self.broken_rules(point)

    def broken_rules(self, point: Point) -> dict[str, float]:
        """The excess of each rule that a screened point breaks."""
        return {
            id: excess
            for id, check in self.screened[point].checks.items()
            if check.utilisation is not None and (excess := self.rule_excess(check)) > 1e-9
        }

    def rule_excess(self, check: CheckResult) -> float:
        return log_utilisation(check) - math.log(self.goal.limit(check))

    @staticmethod
    def is_dead_end(outcome: Outcome, solved: bool) -> bool:
        """Whether an outcome cannot pass and has no number to say by how much."""
        return outcome.verdict == "error" or any(
            check.utilisation is None
            and (
                check.status == "fail"
                or (check.status != "pass" and check.required and (solved or not check.under_load))
            )
            for check in outcome.checks.values()
        )

    def solved_checks(self, point: Point) -> dict[str, CheckResult]:
        """The checks to which a point's coarse solve gave a number that screening did not."""
        before = self.screened[point].checks
        return {
            id: check
            for id, check in self.coarse[point].checks.items()
            if check.utilisation is not None and (id not in before or before[id].utilisation is None)
        }

    def allowance(self, id: str, check: CheckResult) -> Callable[[Floats], Floats]:
        """What to add to a check's coarse log utilisation, at given features, to get its excess in full.

        The nearest design that was solved both ways says how far the coarse mesh is off, and how uncertain the
        fine one is.
        """

        def headroom(uncertainty: float) -> float:
            if check.status != "unconverged" and check.uncertainty is None:  # no mesh is involved
                return -math.log(self.goal.limit(check))
            return max(-math.log(self.goal.limit(check)), math.log1p(uncertainty)) + self.reserve

        points, offsets = [], []
        for point, outcome in self.full.items():
            fine, coarse = outcome.checks.get(id), self.coarse[point].checks.get(id)
            if fine and coarse and fine.utilisation is not None and coarse.utilisation is not None:
                # A wide uncertainty on a check that passed shows only that there was no need to refine further.
                doubt = fine.uncertainty or 0.0 if fine.status == "unconverged" else 0.0
                points.append(point)
                offsets.append(
                    log_utilisation(fine) - log_utilisation(coarse) + headroom(max(doubt, _USUAL_UNCERTAINTY))
                )
        if not points:
            return lambda features: np.full(len(features), headroom(_USUAL_UNCERTAINTY))
        known, table = self.lattice.features(points), np.array(offsets)
        return lambda features: table[cdist(features, known).argmin(axis=1)]

    def log_objective(self, point: Point) -> float:
        return math.log(self.goal.objective(self.screened[point]))

    def rank_of(self, point: Point) -> float:
        """The rank of a screened point, on the best evidence that there is for it. Infinite if there is none."""
        if point in self.full and self.goal.met_by(self.full[point]):
            return self.log_objective(point)
        outcome = self.full.get(point) or self.coarse.get(point) or self.screened[point]
        if self.is_dead_end(outcome, solved=point in self.coarse):
            return math.inf
        if point not in self.coarse:
            # Breaking a table rule is worse than any overstress, or the nearest miss would never be solved.
            return 2 * INFEASIBLE + max(self.broken_rules(point).values(), default=math.inf)
        features = self.lattice.features([point])
        excesses = [
            log_utilisation(check) + self.allowance(id, check)(features)[0]
            for id, check in self.solved_checks(point).items()
        ]
        least = 1e-6 if point in self.full else -math.inf
        return float(rank(self.log_objective(point), max([*excesses, least])))

    def leader(self) -> tuple[Point, float]:
        """The best point so far, with its rank."""
        return min(((point, self.rank_of(point)) for point in self.screened), key=lambda pair: pair[1])
