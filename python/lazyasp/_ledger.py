"""The statistics of a Control's solve calls, under clasp's names."""

from collections import Counter
from time import perf_counter, process_time
from typing import Any

from ._native import Summary
from .statistics import StatisticsMap, plain

# What only clasp counts. Clients read these keys, so they are there, as 0.
_LP = (
    "atoms_aux disjunctions_non_hcf bodies bodies_tr sum_bodies_tr count_bodies count_bodies_tr "
    "sccs_non_hcf gammas ufs_nodes rules_acyc rules_tr rules_tr_normal rules_tr_choice "
    "rules_tr_minimize rules_tr_acyc rules_tr_heuristic eqs eqs_atom eqs_body eqs_other"
)
_GENERATOR = (
    "vars_eliminated vars_frozen constraints_binary constraints_ternary acyc_edges complexity"
)
_SOLVERS = "conflicts_analyzed restarts_last restarts_blocked"

_WORK = ("choices", "conflicts", "restarts")


def _floats(values: Any, zeros: str = "") -> dict[str, float]:
    return dict.fromkeys(zeros.split(), 0.0) | {k: float(v) for k, v in dict(values).items()}


class Ledger:
    """A step lasts from the end of one solve call to the end of the next."""

    def __init__(self) -> None:
        self.calls = 0
        self.user_step = StatisticsMap()
        self.user_accu = StatisticsMap()
        self._step_start = (perf_counter(), process_time())
        self._counts: Counter[str] = Counter()
        self._work = dict.fromkeys(_WORK, 0)
        self._times = dict.fromkeys(("total", "cpu", "solve", "unsat", "sat"), 0.0)
        self._models = {"enumerated": 0, "optimal": 0}
        self._accu_times: Counter[str] = Counter()
        self._accu_models: Counter[str] = Counter()
        self._summary = {"result": 0, "signal": 0, "exhausted": 0}
        self._costs: list[int] = []
        self._lower: list[int] = []

    def record(self, summary: Summary, start: float, first: float, latest: float) -> None:
        """The times are those of the call's start, its first model and its latest."""
        now, cpu, counts = perf_counter(), process_time(), Counter(dict(summary.counts()))
        self.calls += 1
        self.user_step = StatisticsMap()
        self._work = {name: counts[name] - self._counts[name] for name in _WORK}
        self._counts = counts
        self._times = {
            "total": now - self._step_start[0],
            "cpu": cpu - self._step_start[1],
            "solve": now - start,
            "unsat": now - latest if summary.exhausted else 0.0,
            "sat": first - start,
        }
        self._step_start = (now, cpu)
        self._models = {"enumerated": summary.found, "optimal": summary.optimal}
        self._accu_times.update(self._times)
        self._accu_models.update(self._models)
        self._summary = {
            "result": 1 if summary.found else 2 if summary.exhausted else 0,
            "signal": summary.interrupted,
            "exhausted": summary.exhausted,
        }
        self._costs = summary.last.cost if summary.last else []
        self._lower = self._costs if summary.optimal else summary.lower

    def as_dict(self, sizes: list[tuple[str, int]], threads: int, accumulates: bool) -> Any:
        counts = self._counts
        lp = _floats([*sizes, ("sccs", counts["sccs"])], _LP)
        generator = _floats({name: counts[name] for name in ("vars", "constraints")}, _GENERATOR)
        call = {"call": max(self.calls - 1, 0), "concurrency": threads, "winner": counts["winner"]}
        unbounded = [float("-inf")] * (len(self._costs) - len(self._lower))
        result = {
            "problem": {"lp": lp, "lpStep": dict(lp), "generator": generator},
            "solving": {"solvers": _floats(self._work, _SOLVERS)},
            "summary": {
                **_floats(self._summary | call),
                "costs": [float(cost) for cost in self._costs],
                "lower": [float(bound) for bound in self._lower] + unbounded,
                "times": dict(self._times),
                "models": _floats(self._models),
            },
            "user_step": plain(self.user_step),
            "user_accu": plain(self.user_accu),
        }
        if accumulates:
            result["accu"] = {
                "times": _floats(self._accu_times),
                "models": _floats(self._accu_models),
                "solving": {"solvers": _floats({name: counts[name] for name in _WORK}, _SOLVERS)},
            }
        return result
