"""Finds the cycles of a directed graph, by Kosaraju's method and without recursion."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

Graph = Mapping[str, Sequence[str]]
"""For each node, the nodes that it leads to."""


class _Visit(NamedTuple):
    node: str
    remaining_successors: Iterator[str]


def strongly_connected_components(graph: Graph) -> Iterator[list[str]]:
    """Yield each greatest set of nodes that all lead to each other, sorted.

    A node that is in no cycle makes a component by itself.
    """
    reversed_graph = defaultdict(list)
    for node, successors in graph.items():
        for successor in successors:
            reversed_graph[successor].append(node)

    finished = []
    visited: set[str] = set()
    for start in graph:
        finished += _visit_depth_first(graph, start, visited)

    visited = set()
    for start in reversed(finished):
        component = _visit_depth_first(reversed_graph, start, visited)
        if component:
            yield sorted(component)


def _visit_depth_first(graph: Graph, start: str, visited: set[str]) -> list[str]:
    """Mark as visited and return the new nodes reached from `start`, each after its successors."""
    if start in visited:
        return []
    visited.add(start)
    finished = []
    path = [_Visit(start, iter(graph.get(start, ())))]
    while path:
        successor = next(path[-1].remaining_successors, None)
        if successor is None:
            finished.append(path.pop().node)
        elif successor not in visited:
            visited.add(successor)
            path.append(_Visit(successor, iter(graph.get(successor, ()))))
    return finished
