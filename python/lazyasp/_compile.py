"""Compiles the Python code of a `#script` statement."""

import ast
import re
from types import CodeType


class _OwnImports(ast.NodeTransformer):
    """Makes a script that imports clingo get lazyasp, whose symbols it has to return."""

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        node.module = node.module and re.sub(r"^clingo\b", "lazyasp", node.module)
        return node

    def visit_Import(self, node: ast.Import) -> ast.AST:
        for alias in node.names:
            if alias.name.partition(".")[0] == "clingo":
                # The package has imported its submodules already.
                own = "lazyasp" + alias.name.removeprefix("clingo")
                alias.name, alias.asname = (
                    (own, alias.asname) if alias.asname else ("lazyasp", "clingo")
                )
        return node


def compile_script(code: str, file: str, line: int) -> CodeType:
    """The code starts at this line of this file, which is what its tracebacks say."""
    tree = _OwnImports().visit(ast.parse("\n" * (line - 1) + code.lstrip(" \t"), file))
    compiled: CodeType = compile(tree, file, "exec")
    return compiled
