"""Visiting and rewriting trees."""

from collections.abc import MutableSequence, Sequence
from typing import Any

from .._native import AST, descend
from ._values import ASTValue


class Transformer:
    """Visits a tree, and returns it with the changes that the methods of a subclass make.

    A method such as `visit_Variable(self, node, *args, **kwargs)` returns what takes the place of
    the node. It descends only by calling `visit_children`. The input is not changed, and the
    result shares all that is unchanged with it.
    """

    def visit(self, ast: AST, *args: Any, **kwargs: Any) -> AST:
        """Calls the method for the node's type, or if there is none, visits the children."""
        method = getattr(self, "visit_" + ast.ast_type._name_, None)
        if method is not None:
            result: AST = method(ast, *args, **kwargs)
            return result
        for name, own in _DESCENT:
            if getattr(getattr(self, name), "__func__", None) is not own:
                return ast.update(**self.visit_children(ast, *args, **kwargs))
        return descend(self, ast, args, kwargs)

    def visit_children(self, ast: AST, *args: Any, **kwargs: Any) -> dict[str, ASTValue]:
        """Visits the children, and returns the attributes that have changed, for `update`."""
        changes = {}
        for key in ast.child_keys:
            before = getattr(ast, key)
            after = self._dispatch(before, *args, **kwargs)
            if after is not before:
                changes[key] = after
        return changes

    def visit_sequence(
        self, sequence: MutableSequence[AST], *args: Any, **kwargs: Any
    ) -> MutableSequence[AST]:
        """Visits each node. Returns the sequence itself if none has changed, or else a list."""
        nodes = list(sequence)
        results = [self(node, *args, **kwargs) for node in nodes]
        return sequence if all(new is old for new, old in zip(results, nodes)) else results

    def _dispatch(self, ast: AST | Sequence[AST] | None, *args: Any, **kwargs: Any) -> Any:
        """Visits the value of any attribute with children. Published subclasses call this."""
        if isinstance(ast, AST):
            return self.visit(ast, *args, **kwargs)
        return None if ast is None else self.visit_sequence(ast, *args, **kwargs)  # type: ignore[arg-type]

    def __call__(self, ast: AST, *args: Any, **kwargs: Any) -> AST:
        """The same as `visit`."""
        return self.visit(ast, *args, **kwargs)


# Native code stands in for these methods, unless a subclass has its own version of one.
_DESCENT = [
    (name, vars(Transformer)[name])
    for name in ("visit", "visit_children", "visit_sequence", "_dispatch", "__call__")
]
