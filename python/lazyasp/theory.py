"""The wrapper of theories that are C libraries, which cannot run here."""

from typing import Any

__all__ = ["Theory"]


class Theory:
    """Can be imported and subclassed, but raises `RuntimeError` when it is made."""

    def __init__(self, prefix: str, lib: Any, ffi: Any) -> None:
        raise RuntimeError(
            f"the theory {prefix} links against clingo's C library, and so cannot run on lazyasp;"
            " propagators in Python and Rust can"
        )
