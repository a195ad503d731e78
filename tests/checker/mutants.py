"""Every small change to the functions and the numeric constants of one file."""

import ast
from collections import Counter
from copy import copy
from dataclasses import dataclass

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.BitXor: [ast.Sub, ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.LtE, ast.GtE],
    ast.NotEq: [ast.Lt, ast.Gt],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
PAIRS = [("lower", "upper"), ("min", "max"), ("all", "any"), ("require_at_most", "require_at_least")]
PAIRS += [("minimum", "maximum"), ("fmin", "fmax")]
NAMES = {one: other for pair in PAIRS for one, other in (pair, pair[::-1])}
ATTRIBUTES = NAMES | {"sizes": "radii", "radii": "sizes"}
ESTIMATES = {"admit", "admit_products", "longest"}
"""What these are given is an estimate of memory, on which no verdict's truth rests."""
WRAPPERS = {"abs", "up", "in_range", "np.abs", "np.sqrt", "np.trunc", "magnitude"}
"""A call of one of these may give way to its first argument."""
OPTIONAL = {"Balls": 2, "Matrix": 2, "spread": 5}
"""With this many arguments, the last is a term of a radius, and may be left out."""


@dataclass(frozen=True)
class Mutant:
    name: str
    function: str | None
    """None for a constant of the module."""
    lines: range
    tree: ast.Module
    slot: tuple
    replacement: ast.AST

    def compile(self, filename):
        """Changes the tree, and so is for a forked process alone."""
        parent, field, index = self.slot
        if index is None:
            setattr(parent, field, self.replacement)
        else:
            getattr(parent, field)[index] = self.replacement
        return compile(ast.unparse(self.tree), filename, "exec")


def mutants(path, label):
    tree, seen = ast.parse(path.read_text()), Counter()
    scopes = [("", tree), *((f"{node.name}.", node) for node in tree.body if isinstance(node, ast.ClassDef))]
    holders = [(p + n.name, n) for p, scope in scopes for n in scope.body if isinstance(n, ast.FunctionDef)]
    holders += [(None, node) for node in tree.body if _is_numeric_constant(node)]
    for function, holder in holders:
        places = _places(holder, holder, () if path.name.startswith("float_") else _estimates(holder))
        for slot, node, statement in () if getattr(holder, "name", None) in ESTIMATES else places:
            for replacement in _replacements(node, slot):
                change = f"{_text(node)} -> {_text(replacement)}"
                change += f" in {_text(slot[0])}" * isinstance(node, ast.Constant | ast.Name)
                name = f"{label} {function or _text(holder.targets[0])}: {change}"
                seen[name] += 1
                name += f" ({seen[name]})" * (seen[name] > 1)
                lines = range(statement.lineno, statement.end_lineno + 1)
                yield Mutant(name, function, lines, tree, slot, replacement)


def _text(node):
    return ast.unparse(node).splitlines()[0][:70].strip()


def _is_numeric_constant(node):
    arithmetic = ast.Constant | ast.BinOp | ast.UnaryOp | ast.Tuple | ast.operator | ast.unaryop | ast.Load
    return isinstance(node, ast.Assign) and all(isinstance(part, arithmetic) for part in ast.walk(node.value))


def _is_estimate(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in ESTIMATES


def _estimates(function):
    """The statements that only admit an amount of memory, or work it out."""
    found = set()
    for node in ast.walk(function):
        assigned = [node.target] if isinstance(node, ast.AugAssign) else getattr(node, "targets", [])
        sizes = {ast.unparse(target) for target in assigned} & {"bits", "mass_bits", "entries"}
        if sizes or (isinstance(node, ast.Expr) and _is_estimate(node.value)):
            found.add(node)
    return found


def _places(parent, statement, skipped):
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns", "decorator_list") or isinstance(value, ast.arguments):
            continue
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            is_strict = isinstance(node, ast.keyword) and node.arg == "strict"
            if (
                isinstance(node, ast.AST)
                and not isinstance(node, ast.JoinedStr)
                and not is_strict
                and node not in skipped
            ):
                holder = node if isinstance(node, ast.stmt) else statement
                yield (parent, field, index), node, holder
                yield from _places(node, holder, skipped)


def _changed(node, **fields):
    other = copy(node)
    vars(other).update(fields)
    return other


def _replacements(node, slot):
    parent, field, _ = slot
    if isinstance(parent, ast.While) and isinstance(node, ast.Constant):
        return
    if field in ("test", "ifs"):
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.Expr(value=ast.Call()) | ast.Raise() | ast.For():
            yield ast.Pass()
        case ast.AugAssign():
            yield ast.Pass()
            yield from (_changed(node, op=op()) for op in OPERATORS.get(type(node.op), []))
        case ast.BinOp():
            yield from (_changed(node, op=op()) for op in OPERATORS.get(type(node.op), []))
            yield from (node.left, node.right)
        case ast.BoolOp():
            yield from (_changed(node, op=op()) for op in OPERATORS[type(node.op)])
            yield from node.values
        case ast.Compare(comparators=[ast.Constant(value=str())]):
            yield ast.UnaryOp(ast.Not(), node)
        case ast.Compare():
            for index, old in enumerate(node.ops):
                for op in OPERATORS[type(old)]:
                    yield _changed(node, ops=[*node.ops[:index], op(), *node.ops[index + 1 :]])
        case ast.UnaryOp():
            yield node.operand
        case ast.Call() if ast.unparse(node.func) in WRAPPERS:
            yield node.args[0]
        case ast.Call() if OPTIONAL.get(ast.unparse(node.func)) == len(node.args):
            yield _changed(node, args=node.args[:-1])
        case ast.Constant(value=float(value)):
            yield from map(ast.Constant, (value / 2, value * 2) if value else (1.0,))
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + change) for change in (1, -1))
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield ast.Name(NAMES[name], ast.Load())
        case ast.Attribute(attr=name) if name in ATTRIBUTES:
            yield _changed(node, attr=ATTRIBUTES[name])
