"""What `import clingodl` gives after `replace_clingo`."""

from .theory import Theory

__all__ = ["ClingoDLTheory"]


class ClingoDLTheory(Theory):
    """Difference constraints: each answer set comes once, with its least solution."""

    _IS_CLINGCON = False
    _VERSION = (1, 5, 0)
    _TITLE = "DifferenceLogic"

    def __init__(self) -> None:
        self._set_up()
