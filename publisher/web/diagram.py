"""Lays out a serial's family in generations.

All is worked out as if time ran down the page, and turned if the family fits better across it.
"""

import textwrap
from collections import defaultdict
from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

from publisher.catalogue.queries.families import Change, Family

WIDTH, HEIGHT = 200, 82
_COLUMN, _GUTTER, _MARGIN = 760, 18, 6
_LETTERS, _LINES = 27, 3
_LANE = 24
_SWEEPS = 8


class _Frame(NamedTuple):
    breadth: int
    """Of a box, along its row."""
    depth: int
    drop: int
    """From one row to the next."""
    turned: bool

    def point(self, x: float, y: float) -> tuple[int, int]:
        return (round(y), round(x)) if self.turned else (round(x), round(y))

    def half(self, node: Hashable) -> float:
        return (self.breadth if isinstance(node, str) else _LANE) / 2


_DOWN, _ACROSS = _Frame(WIDTH, HEIGHT, 62, turned=False), _Frame(HEIGHT, WIDTH, 92, turned=True)


class Box(NamedTuple):
    title: Any
    lines: list[str]
    x: int
    y: int


class Arrow(NamedTuple):
    kind: str
    path: str
    backwards: bool
    """It closes a cycle, so its head is at the start of its path."""
    x: int
    y: int
    """The place for its label."""


class Diagram(NamedTuple):
    width: int
    height: int
    boxes: list[Box]
    """From the earliest, which is the order in which to read them."""
    arrows: list[Arrow]


def draw(family: Family) -> Diagram:
    drawings = [_draw(family, frame) for frame in (_DOWN, _ACROSS)]
    return min(drawings, key=lambda drawing: max(drawing.width, _COLUMN))


def _draw(family: Family, frame: _Frame) -> Diagram:
    ids = [title.id for title in family.titles]
    downward = _without_cycles(ids, family.changes)
    row: dict[Hashable, int] = dict(_rows(ids, list(downward.values())).items())
    # An arrow that spans several rows keeps a lane in each, so that it crosses no box.
    routes: dict[Change, list[Hashable]] = {}
    for change, (upper, lower) in downward.items():
        lanes = [(change, number) for number in range(row[upper] + 1, row[lower])]
        row.update((lane, lane[1]) for lane in lanes)
        routes[change] = [upper, *lanes, lower]
    x = _columns(frame, row, [step for route in routes.values() for step in pairwise(route)])
    y = {node: _MARGIN + number * (frame.depth + frame.drop) for node, number in row.items()}
    boxes = [
        Box(
            title, _wrapped(title.label), *frame.point(x[title.id] - frame.breadth / 2, y[title.id])
        )
        for title in sorted(family.titles, key=lambda title: (y[title.id], x[title.id]))
    ]
    right, bottom = max(x[node] + frame.half(node) for node in x), max(y.values()) + frame.depth
    arrows = [_arrow(frame, change, routes, x, y) for change in routes]
    return Diagram(*frame.point(right + _MARGIN, bottom + _MARGIN), boxes, arrows)


def _without_cycles(ids: list[str], changes: list[Change]) -> dict[Change, tuple[str, str]]:
    """The upper and lower end of each change. One that leads back up is turned round."""
    ends = {change: (change.earlier, change.later) for change in changes}
    seen: set[str] = set()

    def descend(trail: list[str]) -> None:
        seen.add(trail[-1])
        for change in changes:
            if change.earlier == trail[-1] and change.later in trail:
                ends[change] = change.later, change.earlier
            elif change.earlier == trail[-1] and change.later not in seen:
                descend([*trail, change.later])

    for id_ in ids:
        if id_ not in seen:
            descend([id_])
    return ends


def _rows(ids: list[str], ends: list[tuple[str, str]]) -> dict[str, int]:
    """Each title goes below those that it comes from, and just above the first that it leads to."""
    above = {id_: [upper for upper, lower in ends if lower == id_] for id_ in ids}
    order, row = list(TopologicalSorter(above).static_order()), dict[str, int]()
    for id_ in order:
        row[id_] = max((row[upper] + 1 for upper in above[id_]), default=0)
    for id_ in reversed(order):
        row[id_] = min((row[lower] - 1 for upper, lower in ends if upper == id_), default=row[id_])
    return row


def _columns(
    frame: _Frame, row: dict[Hashable, int], steps: list[tuple[Hashable, Hashable]]
) -> dict[Hashable, float]:
    """Sweeps down and up, moving each node towards the mean of its neighbours in the row before."""
    above, below, rows = defaultdict(list), defaultdict(list), defaultdict(list)
    for upper, lower in steps:
        above[lower].append(upper)
        below[upper].append(lower)
    for node, number in row.items():
        rows[number].append(node)
    x = dict.fromkeys(row, 0.0)
    for sweep in range(_SWEEPS):
        upward = sweep % 2 == 1
        near = below if upward else above
        for number in sorted(rows, reverse=upward):
            wanted = {node: fmean([x[n] for n in near[node] or [node]]) for node in rows[number]}
            rows[number].sort(key=wanted.__getitem__)
            x |= _spread(frame, rows[number], wanted)
    left = min(x[node] - frame.half(node) for node in x)
    return {node: centre - left + _MARGIN for node, centre in x.items()}


def _spread(
    frame: _Frame, nodes: list[Hashable], wanted: dict[Hashable, float]
) -> dict[Hashable, float]:
    """The nearest places that do not overlap: nodes that would, move as one block."""
    offsets = [0.0]
    for left, right in pairwise(nodes):
        offsets.append(offsets[-1] + frame.half(left) + frame.half(right) + _GUTTER)
    blocks: list[list[float]] = []
    for node, offset in zip(nodes, offsets, strict=True):
        blocks.append([wanted[node] - offset])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    shifts = [fmean(block) for block in blocks for _ in block]
    return {
        node: shift + offset for node, shift, offset in zip(nodes, shifts, offsets, strict=True)
    }


def _arrow(
    frame: _Frame,
    change: Change,
    routes: dict[Change, list[Hashable]],
    x: dict[Hashable, float],
    y: dict[Hashable, int],
) -> Arrow:
    route = routes[change]

    def port(end: int, beyond: int) -> tuple[float, int]:
        """Where it meets a box, and how many arrows share that side."""
        sharing = [each for each in routes if routes[each][end] == route[end]]
        sharing.sort(key=lambda each: x[routes[each][beyond]])
        share = (sharing.index(change) + 0.5) / len(sharing)
        return x[route[end]] + frame.breadth * (share - 0.5), len(sharing)

    (start, leaving), (finish, arriving) = port(0, 1), port(-1, -2)
    places = [start, *(x[lane] for lane in route[1:-1]), finish]
    curves = []
    for (left, right), lower in zip(pairwise(places), route[1:], strict=True):
        top, middle, foot = y[lower] - frame.drop, y[lower] - frame.drop / 2, y[lower]
        points = (left, top), (left, middle), (right, middle), (right, foot - 8), (right, foot)
        pairs = ("{} {}".format(*frame.point(*point)) for point in points)
        curves.append("{} C{} {} {} L{}".format(*pairs))
    # The label goes on the curve, towards its less crowded end.
    if leaving > arriving:
        label = (places[-2] + 4 * places[-1]) / 5, y[route[-1]] - frame.drop * 0.42
    else:
        label = (4 * places[0] + places[1]) / 5, y[route[1]] - frame.drop * 0.62
    path = "M" + " L".join(curves)
    return Arrow(change.kind, path, route[0] != change.earlier, *frame.point(*label))


def _wrapped(label: str) -> list[str]:
    capitals = sum(letter.isupper() for letter in label) / max(len(label), 1)
    letters = round(_LETTERS * (1 - capitals / 4))
    return textwrap.wrap(label, letters, max_lines=_LINES, placeholder="…")
