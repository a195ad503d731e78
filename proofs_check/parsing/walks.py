"""The `walks` of a certificate, each with its own `steps`."""

from collections.abc import Sequence

from proofs_check import certificate as form
from proofs_check.parsing.shape import Shape
from proofs_check.parsing.values import Node


def parse_walks(shape: Shape, walks: Node, steps: Node, complete: bool) -> list[form.Walk]:
    headers, items = walks.items(limit="steps"), steps.items(limit="steps")
    result, used = [], 0
    for header in headers:
        result.append(_walk(shape, header, items, used, complete))
        used += len(result[-1].steps)
    steps.expect(used == len(items), f"the {used} steps that the walks count, not {len(items)}")
    return result


def _walk(shape: Shape, node: Node, steps: list[Node], used: int, complete: bool) -> form.Walk:
    labels_node, bias, profile, denominator, start, length, vertex, signs = node.fields(
        "labels bias profile denominator start length vertex signs"
    )
    labels = shape.labels(labels_node)
    name, weight, smoothing = profile.fields("name weight smoothing")
    bias.expect(abs(bias.number()) < 1, "between -1 and 1")
    end = used + length.integer()
    length.expect(end <= len(steps), f"at most the {len(steps) - used} steps that $.steps has left")
    length.expect(start.value is not None or end == used, "0 for a walk with no start")

    def read_signs(field: Node) -> Sequence[int]:
        values = field.integers(len(labels))
        field.expect(set(values) <= {1, -1}, "1 or -1 for each label")
        return values

    return form.Walk(
        labels,
        bias.number(),
        form.Profile(name.choice("tight", "paper"), weight.number(), smoothing.number()),
        denominator.integers(1, least=1)[0],
        start.nullable(lambda state: _state(shape, state, len(labels))),
        [_step(shape, steps[index], index + 1, len(labels)) for index in range(used, end)],
        vertex.only_if(complete, read_signs),
        signs.only_if(complete, read_signs),
    )


def _state(shape: Shape, node: Node, k: int) -> form.State:
    x, level, transports, ledger = node.fields("x level transports ledger")
    entry = [part.enclosure() for part in ledger.fields("potential allowance deficit")]
    return form.State(x.integers(k), level.number(), shape.transports(transports), *entry)


def _step(shape: Shape, node: Node, number: int, k: int) -> form.Step:
    move, state, segment, curvature, secant = node.fields("move state segment curvature secant")
    return form.Step(
        number,
        move.choice("curvature", "outward", "descent"),
        _state(shape, state, k),
        form.Segment(*(part.number() for part in segment.fields("level remainder ceiling"))),
        curvature.nullable(lambda model: _curvature(shape, model)),
        secant.nullable(Node.enclosure),
    )


def _curvature(shape: Shape, node: Node) -> form.Curvature:
    reach, level, transports, coefficients, fourth = node.fields("reach level transports coefficients fourth")
    enclosures = [item.enclosure() for item in coefficients.items(4)]
    return form.Curvature(reach.number(), level.number(), shape.transports(transports), enclosures, fourth.number())
