"""The strongly connected components of a graph, by Kosaraju's method, without recursion."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

Graph = Mapping[str, Sequence[str]]


def components(graph: Graph) -> Iterator[list[str]]:
    """Each greatest set of nodes that all lead to each other. Every node is in one."""
    reverse = defaultdict(list)
    for node, successors in graph.items():
        for successor in successors:
            reverse[successor].append(node)
    seen: set[str] = set()
    finished = [node for start in graph for node in _depth_first(graph, start, seen)]
    seen = set()
    for start in reversed(finished):
        if members := sorted(_depth_first(reverse, start, seen)):
            yield members


def _depth_first(graph: Graph, start: str, seen: set[str]) -> Iterator[str]:
    """The unseen nodes that `start` leads to, each after its successors."""
    path = [] if start in seen else [(start, iter(graph.get(start, ())))]
    seen.add(start)
    while path:
        node = next((each for each in path[-1][1] if each not in seen), None)
        if node is None:
            yield path.pop()[0]
        else:
            seen.add(node)
            path.append((node, iter(graph.get(node, ()))))
