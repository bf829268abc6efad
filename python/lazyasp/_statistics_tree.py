"""The statistics of a Control as clingo's nested dictionary, with what only Python knows."""

from time import process_time
from typing import Any

from ._native import Engine
from .statistics import StatisticsMap, plain

# What only clasp counts. Clients read these keys, so they are there, as 0.
_LP = (
    "atoms_aux disjunctions_non_hcf bodies bodies_tr sum_bodies_tr count_bodies count_bodies_tr "
    "sccs_non_hcf gammas ufs_nodes rules_acyc rules_tr rules_tr_normal rules_tr_choice "
    "rules_tr_minimize rules_tr_acyc rules_tr_heuristic eqs eqs_atom eqs_body eqs_other"
)
_SOLVERS = "conflicts_analyzed restarts_last restarts_blocked"
_ZEROS = {
    "problem.lp": _LP,
    "problem.lpStep": _LP,
    "problem.generator": (
        "vars_eliminated vars_frozen constraints_binary constraints_ternary acyc_edges complexity"
    ),
    "solving.solvers": _SOLVERS,
    "accu.solving.solvers": _SOLVERS,
}


class StatisticsTree:
    def __init__(self) -> None:
        self.user_step = StatisticsMap()
        self.user_accu = StatisticsMap()
        # The CPU time at the Control's start, and at the start and the end of its latest step.
        self._start = self._step_start = self._step_end = process_time()

    def end_step(self) -> None:
        self.user_step = StatisticsMap()
        self._step_start, self._step_end = self._step_end, process_time()

    def as_dict(self, engine: Engine) -> dict[str, Any]:
        figures = engine.statistics()
        costs, lower = figures["costs"], figures["lower"]
        entries: list[tuple[str, Any]] = [
            *((f"{group}.{name}", 0.0) for group in _ZEROS for name in _ZEROS[group].split()),
            *figures["numbers"],
            ("summary.costs", [float(cost) for cost in costs]),
            ("summary.lower", [*map(float, lower), *[float("-inf")] * (len(costs) - len(lower))]),
            ("summary.times.cpu", self._step_end - self._step_start),
            ("accu.times.cpu", self._step_end - self._start),
            ("user_step", plain(self.user_step)),
            ("user_accu", plain(self.user_accu)),
        ]
        tree: dict[str, Any] = {}
        for path, value in entries:
            *groups, name = path.split(".")
            node = tree
            for group in groups:
                node = node.setdefault(group, {})
            node[name] = value
        if engine.settings.get("stats") in ("0", "no", "off", "false"):
            del tree["accu"]
        return tree
