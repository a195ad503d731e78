"""Count the levels of trust as docs/trust.md does: `python tests/checker/trusted_lines.py`."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2] / "proofs_check"
WALK_RULES = ["curvature", "dual", "ledger", "path", "primal", "profile", "secant", "segment"]
APART = {
    "minimal": ["minimal.py"],
    "walk": ["walking.py", "potential.py", *(f"rules/{name}.py" for name in WALK_RULES)],
    "graph": ["rules/graph/*.py"],
    "floats": ["arithmetic/float_*.py"],
    "mpmath": ["arithmetic/mpmath_*.py"],
    "lemmas": ["lemmas/*.py"],
}


def code_lines(path):
    """Lines that are not blank, a comment or a docstring."""
    text = path.read_text()
    prose = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant) and isinstance(node.value.value, str):
            prose.update(range(node.lineno, node.end_lineno + 1))
    lines = (line.strip() for number, line in enumerate(text.splitlines(), 1) if number not in prose)
    return sum(bool(line) and not line.startswith("#") for line in lines)


def levels():
    """The files of each part. What proves an answer in Arb is all that is not set apart."""
    apart = {name: {path for one in patterns for path in PACKAGE.glob(one)} for name, patterns in APART.items()}
    return {"answer": set(PACKAGE.rglob("*.py")).difference(*apart.values()), **apart}


if __name__ == "__main__":
    for name, paths in levels().items():
        print(f"{sum(map(code_lines, paths)):5} {name}")
        for path in sorted(paths):
            print(f"{code_lines(path):11} {path.relative_to(PACKAGE)}")
