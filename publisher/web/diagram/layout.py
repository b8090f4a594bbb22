"""Places the titles of a serial's family in rows, with time running down the page."""

from collections import defaultdict
from collections.abc import Collection
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from publisher.catalogue.queries.families import Change, Family

_MARGIN = 6
_GUTTER = 18
_LANE_BREADTH = 24
_SWEEPS = 8


class Lane(NamedTuple):
    """Room that an arrow keeps in a row that it passes through, so that it crosses no box."""

    change: Change
    row: int


Node = str | Lane
"""What takes up room in a row: the ID of a title, or a lane."""


class Spacing(NamedTuple):
    box_breadth: int
    """The size of a box along its row."""
    box_depth: int
    row_gap: int

    def half_breadth(self, node: Node) -> float:
        """Return the distance from the centre of a node to its side."""
        return (_LANE_BREADTH if isinstance(node, Lane) else self.box_breadth) / 2


class Layout(NamedTuple):
    spacing: Spacing
    routes: dict[Change, list[Node]]
    """The nodes that the arrow of each change passes, from the upper title to the lower."""
    centres: dict[Node, float]
    tops: dict[Node, int]
    width: float
    height: int


class _Edge(NamedTuple):
    upper: Node
    lower: Node


def lay_out(family: Family, spacing: Spacing) -> Layout:
    """Give each title a row and a place in it, and each change a route between its titles."""
    ids = [title.id for title in family.titles]
    edges = _downward_edges(ids, family.changes)
    row_of = _assign_rows(ids, edges.values())
    routes: dict[Change, list[Node]] = {}
    steps = []
    for change, edge in edges.items():
        lanes = [Lane(change, row) for row in range(row_of[edge.upper] + 1, row_of[edge.lower])]
        row_of.update({lane: lane.row for lane in lanes})
        routes[change] = [edge.upper, *lanes, edge.lower]
        steps += [_Edge(upper, lower) for upper, lower in pairwise(routes[change])]
    centres = _assign_centres(row_of, steps, spacing)
    row_height = spacing.box_depth + spacing.row_gap
    tops = {node: _MARGIN + row * row_height for node, row in row_of.items()}
    right = max(centre + spacing.half_breadth(node) for node, centre in centres.items())
    bottom = max(tops.values()) + spacing.box_depth
    return Layout(
        spacing=spacing,
        routes=routes,
        centres=centres,
        tops=tops,
        width=right + _MARGIN,
        height=bottom + _MARGIN,
    )


def _downward_edges(ids: list[str], changes: list[Change]) -> dict[Change, _Edge]:
    """Return the upper and lower end of each change. One that closes a cycle is turned round."""
    edges = {change: _Edge(upper=change.earlier, lower=change.later) for change in changes}
    visited: set[str] = set()

    def descend(id_: str, ancestors: list[str]) -> None:
        visited.add(id_)
        for change in changes:
            if change.earlier != id_:
                continue
            if change.later in ancestors:
                edges[change] = _Edge(upper=change.later, lower=change.earlier)
            elif change.later not in visited:
                descend(change.later, [*ancestors, id_])

    for id_ in ids:
        if id_ not in visited:
            descend(id_, [])
    return edges


def _assign_rows(ids: list[str], edges: Collection[_Edge]) -> dict[Node, int]:
    """Put each title below those that it comes from, and just above the first that it leads to."""
    above: dict[Node, list[Node]] = {id_: [] for id_ in ids}
    below: dict[Node, list[Node]] = {id_: [] for id_ in ids}
    for edge in edges:
        above[edge.lower].append(edge.upper)
        below[edge.upper].append(edge.lower)
    from_the_top = list(TopologicalSorter(above).static_order())
    row_of: dict[Node, int] = {}
    for title in from_the_top:
        row_of[title] = max((row_of[upper] + 1 for upper in above[title]), default=0)
    for title in reversed(from_the_top):
        row_of[title] = min((row_of[lower] - 1 for lower in below[title]), default=row_of[title])
    return row_of


def _assign_centres(
    row_of: dict[Node, int], steps: list[_Edge], spacing: Spacing
) -> dict[Node, float]:
    """Sweep down and up, moving each node towards the mean of its neighbours in the row before."""
    above = defaultdict(list)
    below = defaultdict(list)
    for step in steps:
        above[step.lower].append(step.upper)
        below[step.upper].append(step.lower)
    rows = defaultdict(list)
    for node, row in row_of.items():
        rows[row].append(node)

    centres = dict.fromkeys(row_of, 0.0)
    for sweep in range(_SWEEPS):
        upward = sweep % 2 == 1
        neighbours_of = below if upward else above
        for row in sorted(rows, reverse=upward):
            wanted = {}
            for node in rows[row]:
                neighbours = neighbours_of[node] or [node]
                wanted[node] = fmean(centres[neighbour] for neighbour in neighbours)
            rows[row].sort(key=wanted.__getitem__)
            centres |= _spread(rows[row], wanted, spacing)
    left = min(centre - spacing.half_breadth(node) for node, centre in centres.items())
    return {node: centre - left + _MARGIN for node, centre in centres.items()}


def _spread(nodes: list[Node], wanted: dict[Node, float], spacing: Spacing) -> dict[Node, float]:
    """Return the centres that are nearest to those wanted, with no overlap in the row.

    The nodes are first packed side by side, and then shifted towards where they want to be.
    Neighbours that would then overlap form a block, which moves by the mean of their shifts.
    """
    packed = {nodes[0]: 0.0}
    for left, right in pairwise(nodes):
        distance = spacing.half_breadth(left) + spacing.half_breadth(right) + _GUTTER
        packed[right] = packed[left] + distance

    def shift(block: list[Node]) -> float:
        return fmean(wanted[node] - packed[node] for node in block)

    blocks: list[list[Node]] = []
    for node in nodes:
        block = [node]
        while blocks and shift(blocks[-1]) > shift(block):
            block = blocks.pop() + block
        blocks.append(block)

    centres = {}
    for block in blocks:
        block_shift = shift(block)
        centres.update({node: packed[node] + block_shift for node in block})
    return centres
