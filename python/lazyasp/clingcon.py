"""What `import clingcon` gives after `replace_clingo`."""

from .theory import Theory

__all__ = ["ClingconTheory"]


class ClingconTheory(Theory):
    """Linear constraints: each answer set comes once for each solution."""

    _IS_CLINGCON = True
    _VERSION = (5, 2, 1)
    _TITLE = "Clingcon"

    def __init__(self) -> None:
        self._set_up()
