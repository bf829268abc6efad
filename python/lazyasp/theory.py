"""Theories in C are not implemented. The name exists so that programs can import it."""

from ._unsupported import Unsupported

__all__ = ["Theory"]


class Theory(Unsupported): ...
