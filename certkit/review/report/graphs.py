"""A graph's parts, drawn on one layout."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from certkit.review.report.figures import ILLUSTRATION
from certkit.review.report.subject import Subject
from certkit.review.summary import printable

MOST_PARTS = 6
_MOST_EDGES = 4000
_MOST_NAMES = 40


def part_figures(subject: Subject) -> Iterator[tuple[str, Figure]]:
    """A caption and a figure for each of the first parts; nothing unless each vector joins two vertices."""
    certificate, problem = subject.certificate, subject.problem
    used = problem.real != 0
    if certificate.problem.is_complex or (used.sum(axis=1) != 2).any():
        return
    edges = (np.nonzero(used)[1] if problem.columns is None else problem.columns[used]).reshape(-1, 2).tolist()
    graph = nx.Graph(edges)
    layout = (
        nx.kamada_kawai_layout(graph)
        if len(graph) < 150 and nx.is_connected(graph)
        else nx.spring_layout(graph, seed=0)
    )
    points = np.array(list(layout.values()))
    for number, share in enumerate(subject.factors[:MOST_PARTS]):
        members = np.flatnonzero(share)
        drawn = members[:: 1 + len(members) // _MOST_EDGES]
        shared = [certificate.parts is not None and certificate.parts[i] < 0 for i in drawn]
        figure = Figure(figsize=(4.8, 4), layout="constrained")
        axes = figure.subplots()
        lines = [[layout[vertex] for vertex in edges[i]] for i in drawn]
        colours = ["black" if flag else ILLUSTRATION for flag in shared]
        axes.add_collection(
            LineCollection(lines, colors=colours, linewidths=0.7, alpha=0.7 if len(drawn) < 400 else 0.3)
        )
        axes.scatter(points[:, 0], points[:, 1], s=10, color="#333333", zorder=2)
        if subject.coordinates and len(graph) <= _MOST_NAMES:
            for vertex, point in layout.items():
                name = printable(subject.coordinates[vertex])[:16]
                axes.annotate(name, point, (3, 3), textcoords="offset points", fontsize=8, parse_math=False)
        axes.set_axis_off()
        caption = f"{'Kept' if certificate.parts is None else f'Part {number}'}: {len(members)} edges"
        caption += f", of which {len(drawn)} are drawn" * (len(drawn) < len(members))
        yield caption + ". Shared edges are black" * any(shared) + ".", figure
