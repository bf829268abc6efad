"""Stand-ins for what lazyasp lacks. They can be imported and subclassed, but raise on use."""

from collections.abc import Callable
from typing import Any, NoReturn


def refuse(name: str) -> NoReturn:
    raise NotImplementedError(f"lazyasp does not implement {name}")


class Unsupported:
    """A class of which there are no instances."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        own = next(base for base in cls.__mro__ if Unsupported in base.__bases__)
        refuse(own.__name__)


def function(name: str) -> Callable[..., Any]:
    def stand_in(*arguments: Any, **keywords: Any) -> NoReturn:
        refuse(name)

    stand_in.__name__ = stand_in.__qualname__ = name.rpartition(".")[2]
    return stand_in
