"""The options of a Control: their groups, their defaults, and how a value reads back.

The command's parser decides what a value means. The option `a_b` is its flag `--a-b`.
"""

from collections.abc import Callable
from typing import NamedTuple

from ._native import Settings

_OFF = ("0", "no", "off", "false")


def _items(value: str) -> list[str]:
    return [item.strip(" []()") for item in value.split(",")]


def _padded(*defaults: str) -> Callable[[str], str]:
    """For a list whose later items may be left out."""

    def spell(value: str) -> str:
        items = _items(value.lower())
        return ",".join([*items, *defaults[len(items) - 1 :]])

    return spell


def _word(*words: str) -> Callable[[str], str]:
    """For a list that starts with a word in any case."""

    def spell(value: str) -> str:
        first, *rest = _items(value)
        return ",".join([next((w for w in words if w.lower() == first.lower()), first), *rest])

    return spell


def _project(value: str) -> str:
    first = _items(value.lower())[0]
    if first in _OFF:
        return "no"
    return _padded("0")(value if first in ("auto", "show", "project") else "auto")


def _dom_mod(value: str) -> str:
    modifiers = ["no", "level", "pos", "true", "neg", "false", "init", "factor"]
    picks = ["scc", "hcc", "disj", "opt", "show"]
    first, *rest = _items(value.lower())
    code = int(first) if first.isdigit() else modifiers.index(first) if first in modifiers else 0
    names = [name for bit, name in enumerate(("level", "pos", "neg")) if code >> bit & 1]
    for bit, name in enumerate(picks):
        if any(item == name or item.isdigit() and int(item) >> bit & 1 for item in rest):
            names.append(name)
    return ",".join(names) if code else "no"


def _opt_strategy(value: str) -> str:
    first = _items(value.lower())[0]
    if first not in ("bb", "usc") and not first.isdigit():
        raise RuntimeError(f"invalid value '{value}' for opt_strategy: expected bb or usc")
    return value if first.isdigit() else _padded("lin" if first == "bb" else "oll")(value)


class Option(NamedTuple):
    default: str
    description: str = "Tunes clasp's search, and has no effect in lazyasp"
    spell: Callable[[str], str] = str


def _tuning(defaults: str) -> dict[str, Option]:
    pairs = (entry.split("=") for entry in defaults.split())
    return {name: Option(default) for name, default in pairs}


def _refused(*names: str) -> dict[str, Option]:
    return dict.fromkeys(names, Option("0", "Not supported, and so always off"))


_MODES = _word("auto", "brave", "cautious", "query", "domRec", "bt", "record", "user")

GROUPS: dict[str, dict[str, Option]] = {
    "": {
        "configuration": Option("auto", "One of clasp's presets, or a file of flags"),
        "stats": Option("0", "Whether statistics also have the totals of all calls"),
        **_tuning("share=auto learn_explicit=0 sat_prepro=no"),
        **_refused("parse_ext", "parse_maxsat"),
    },
    "solve": {
        "models": Option("-1", "The most models to compute, or 0 for all"),
        "enum_mode": Option("auto", "auto, brave, cautious or domRec", _MODES),
        "opt_mode": Option(
            "opt", "opt, optN, enum or ignore, and a bound", _word("opt", "optN", "enum", "ignore")
        ),
        "opt_stop": Option("no", "A cost that is good enough"),
        "project": Option("no", "What to project on: auto, show, project or no", _project),
        "parallel_mode": Option("1,compete", "The number of threads", _padded("compete")),
        "solve_limit": Option("umax,umax", "The most conflicts of a call", _padded("umax")),
        **_tuning("global_restarts=no distribute=no integrate=gp"),
    },
    "asp": {
        **_tuning("trans_ext=dynamic eq=3 backprop=0 no_gamma=0 eq_dfs=0 dlp_old_map=0"),
        **_refused("supp_models", "no_ufs_check"),
    },
    "solver": {
        "strategy": Option("auto", "auto, native, blocks, nogoods or eager"),
        "heuristic": Option("vsids,92", "Domain follows heuristic statements", _padded("0")),
        "dom_mod": Option("no", "A heuristic for atoms that have none", _dom_mod),
        "sign_def": Option("asp", "The value that is tried first: asp, pos, neg or rnd"),
        "seed": Option("1", "The seed for random decisions"),
        "rand_freq": Option("0", "The share of random decisions"),
        "rand_prob": Option("no", "Whether to start in a random order"),
        "opt_strategy": Option("bb,lin", spell=_opt_strategy),
        **_tuning(
            "opt_usc_shrink=no opt_heuristic=no restart_on_model=0 lookahead=no init_moms=1 "
            "score_res=auto score_other=all sign_fix=0 berk_huang=0 vsids_acids=0 "
            "vsids_progress=no nant=0 save_progress=0 init_watches=least update_mode=propagate "
            "acyc_prop=1 no_lookback=false forget_on_step=no strengthen=no otfs=0 update_lbd=no "
            "update_act=0 reverse_arcs=0 contraction=no loops=shared partial_check=no "
            "sign_def_disj=asp restarts=no reset_restarts=no local_restarts=0 counter_restarts=no "
            "block_restarts=no shuffle=no deletion=no del_grow=no del_cfl=no del_init=0 "
            "del_estimate=0 del_max=0 del_glue=0 del_on_restart=0"
        ),
    },
}

_SPELLINGS = {name: option.spell for group in GROUPS.values() for name, option in group.items()}


def _as_flag(name: str, value: str | None) -> str:
    if name == "dom_mod" and value:
        # The spelling that reads back has a name for each bit, and the parser takes their sum.
        bits = {"level": 1, "pos": 2, "neg": 4}
        items = _items(value.lower())
        if code := sum(bits.get(item, 0) for item in items):
            value = ",".join([str(code), *(item for item in items if item not in bits)])
    return "--" + name.replace("_", "-") + ("" if value is None else f"={value}")


class Options:
    """The flags that were given or set, and their parsed form."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.values = {name.replace("-", "_"): value for name, value in settings.given}
        self.values.pop("file", None)

    def is_on(self, name: str) -> bool:
        return name in self.values and self.values[name] not in _OFF

    def get(self, group: str, name: str) -> str:
        option = GROUPS[group][name]
        if name not in self.values:
            return option.default
        return option.spell(self.values[name] or "1")

    def set(self, name: str, value: str) -> None:
        values = self.values | {name: value}
        settings = Settings([_as_flag(*entry) for entry in values.items()])
        _SPELLINGS[name](value)
        self.settings, self.values = settings, values
