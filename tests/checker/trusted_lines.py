"""Count the trusted path as docs/trust.md does: `python tests/checker/trusted_lines.py`."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2] / "proofs_check"


def code_lines(path):
    """Lines that are not blank, a comment or a docstring."""
    text = path.read_text()
    prose = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str):
            prose.update(range(node.lineno, node.end_lineno + 1))
    lines = (line.strip() for number, line in enumerate(text.splitlines(), 1) if number not in prose)
    return sum(bool(line) and not line.startswith("#") for line in lines)


def trusted_files():
    """What a verdict in Arb trusts."""
    paths = sorted(PACKAGE.rglob("*.py"))
    return [path for path in paths if path.parent.name != "lemmas" and not path.name.startswith(("mpmath_", "float_"))]


if __name__ == "__main__":
    for path in trusted_files():
        print(f"{code_lines(path):5} {path.relative_to(PACKAGE)}")
    print(f"{sum(map(code_lines, trusted_files())):5} in all")
    print(f"{sum(map(code_lines, PACKAGE.rglob('float_*.py'))):5} more for floats")
