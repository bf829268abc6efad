"""A Control's options as a tree of strings."""

from typing import Any

from ._native import Settings

__all__ = ["Configuration"]

# The groups inside each group. `tester` is clasp's second solver, which lazyasp does not have.
_SUBGROUPS = {"": ("tester", "solve", "asp", "solver"), "tester": ("solver",)}

# The options of each group, with what they do.
_DESCRIPTIONS = {group: dict(Settings.group(group)) for group in ("", "solve", "asp", "solver")}
_DESCRIPTIONS["tester"] = _DESCRIPTIONS[""]


class Configuration:
    """A group of options, which are read and set as attributes. A change counts from the next call.

    `solver` is also an array with one entry for each thread. All entries are the same options.
    """

    _options: Settings
    _path: tuple[str | int, ...]

    def __init__(self, options: Settings, path: tuple[str | int, ...] = ()) -> None:
        vars(self).update(_options=options, _path=path)

    @property
    def _group(self) -> str:
        return next((step for step in reversed(self._path) if isinstance(step, str)), "")

    @property
    def _own(self) -> dict[str, str]:
        return _DESCRIPTIONS[self._group]

    @property
    def keys(self) -> list[str] | None:
        """The names of the groups and options in this group."""
        return [*_SUBGROUPS.get(self._group, ()), *self._own]

    @property
    def is_array(self) -> bool:
        """Whether it can be indexed."""
        return self._path[-1:] == ("solver",)

    def __len__(self) -> int:
        return self._options.threads if self.is_array else 0

    def __getitem__(self, idx: int) -> "Configuration":
        if not 0 <= idx < len(self):
            raise IndexError("invalid index")
        return Configuration(self._options, (*self._path, idx))

    def _descend(self, path: str) -> tuple["Configuration", str]:
        """The group that a dotted path such as `solver.0.seed` leads into, and its last name."""
        *steps, name = path.split(".")
        group = self
        for step in steps:
            if step.isdigit() and int(step) < len(group):
                group = group[int(step)]
            elif step in _SUBGROUPS.get(group._group, ()):
                group = Configuration(self._options, (*group._path, step))
            else:
                raise AttributeError(f"no option is called {path}")
        return group, name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if "." in name:
            return getattr(*self._descend(name))
        if name in _SUBGROUPS.get(self._group, ()):
            return Configuration(self._options, (*self._path, name))
        if name not in self._own:
            raise AttributeError(f"no option is called {name}")
        return None if "tester" in self._path else self._options.get(name)

    def __setattr__(self, name: str, val: object) -> None:
        if "." in name:
            setattr(*self._descend(name), val)
        elif name not in self._own:
            raise AttributeError(f"no option is called {name}")
        elif "tester" not in self._path:
            self._options.set(name, str(val))

    def description(self, name: str) -> str:
        """What an option or a group does."""
        if "." in name:
            try:
                return Configuration.description(*self._descend(name))
            except AttributeError as error:
                raise RuntimeError(str(error)) from None
        if name in _SUBGROUPS.get(self._group, ()):
            return f"The options of clasp's group {name}"
        if name not in self._own:
            raise RuntimeError(f"no option is called {name}")
        return self._own[name]
