"""Turns the layout of a serial's family into the boxes and arrows of an SVG image.

All is worked out as if time ran down the page, and turned if the family fits better across it.
"""

import textwrap
from itertools import pairwise
from typing import Any, NamedTuple

from publisher.catalogue.queries.families import Change, ChangeKind, Family
from publisher.web.diagram.layout import Layout, Spacing, lay_out

WIDTH = 200
HEIGHT = 82
"""The size of a box, in pixels."""

_DOWN = Spacing(box_breadth=WIDTH, box_depth=HEIGHT, row_gap=62)
_ACROSS = Spacing(box_breadth=HEIGHT, box_depth=WIDTH, row_gap=92)
_PAGE_WIDTH = 760
_ARROWHEAD = 8
_LETTERS_PER_LINE = 27
_MOST_LINES = 3
# Places in the route of an arrow: each end, and the node next to it.
_START, _AFTER_START, _BEFORE_FINISH, _FINISH = 0, 1, -2, -1


class Box(NamedTuple):
    title: Any
    lines: list[str]
    x: int
    y: int


class Arrow(NamedTuple):
    kind: ChangeKind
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


class _Point(NamedTuple):
    x: int
    y: int

    def __str__(self) -> str:
        return f"{self.x} {self.y}"


class _Port(NamedTuple):
    """Where an arrow meets a box."""

    x: float
    arrow_count: int
    """How many arrows share that side of the box."""


def draw(family: Family) -> Diagram:
    """Draw a family down the page, unless it is then too wide and is narrower across it."""
    down = _draw(family, lay_out(family, _DOWN))
    if down.width <= _PAGE_WIDTH:
        return down
    across = _draw(family, lay_out(family, _ACROSS))
    return across if across.width < down.width else down


def _draw(family: Family, layout: Layout) -> Diagram:
    titles = sorted(
        family.titles, key=lambda title: (layout.tops[title.id], layout.centres[title.id])
    )
    far_corner = _point(layout, layout.width, layout.height)
    return Diagram(
        width=far_corner.x,
        height=far_corner.y,
        boxes=[_box(layout, title) for title in titles],
        arrows=[_arrow(layout, change) for change in layout.routes],
    )


def _point(layout: Layout, x: float, y: float) -> _Point:
    """Return the pixel of the image at which a place in the layout is drawn."""
    if layout.spacing == _ACROSS:
        return _Point(x=round(y), y=round(x))
    return _Point(x=round(x), y=round(y))


def _box(layout: Layout, title: Any) -> Box:
    left = layout.centres[title.id] - layout.spacing.half_breadth(title.id)
    corner = _point(layout, left, layout.tops[title.id])
    return Box(title=title, lines=_wrap(title.label), x=corner.x, y=corner.y)


def _wrap(label: str) -> list[str]:
    """Cut a title into the lines of a box. Capitals are wider, so fewer of them fit."""
    share_of_capitals = sum(letter.isupper() for letter in label) / max(len(label), 1)
    letters = round(_LETTERS_PER_LINE * (1 - share_of_capitals / 4))
    return textwrap.wrap(label, letters, max_lines=_MOST_LINES, placeholder="…")


def _arrow(layout: Layout, change: Change) -> Arrow:
    route = layout.routes[change]
    upper, *lanes, _lower = route
    start = _port(layout, change, end=_START, neighbour=_AFTER_START)
    finish = _port(layout, change, end=_FINISH, neighbour=_BEFORE_FINISH)
    xs = [start.x, *(layout.centres[lane] for lane in lanes), finish.x]
    curves = [
        _curve(layout, from_x, to_x, layout.tops[node])
        for (from_x, to_x), node in zip(pairwise(xs), route[_AFTER_START:], strict=True)
    ]
    # The label goes on the curve, a fifth of the way from the arrow's less crowded end.
    if start.arrow_count > finish.arrow_count:
        label_x = (xs[_BEFORE_FINISH] + 4 * finish.x) / 5
        label_y = layout.tops[route[_FINISH]] - layout.spacing.row_gap * 0.42
    else:
        label_x = (4 * start.x + xs[_AFTER_START]) / 5
        label_y = layout.tops[route[_AFTER_START]] - layout.spacing.row_gap * 0.62
    label = _point(layout, label_x, label_y)
    return Arrow(
        kind=change.kind,
        path="M" + " L".join(curves),
        backwards=upper != change.earlier,
        x=label.x,
        y=label.y,
    )


def _port(layout: Layout, change: Change, *, end: int, neighbour: int) -> _Port:
    """Return where one end of an arrow meets its box.

    The arrows on one side of a box are spread evenly along it, in the order of the nodes next to
    it, so that they do not cross.
    """
    routes = layout.routes
    box = routes[change][end]
    sharing = [other for other, route in routes.items() if route[end] == box]
    sharing.sort(key=lambda other: layout.centres[routes[other][neighbour]])
    fraction = (sharing.index(change) + 0.5) / len(sharing)
    x = layout.centres[box] + layout.spacing.box_breadth * (fraction - 0.5)
    return _Port(x=x, arrow_count=len(sharing))


def _curve(layout: Layout, from_x: float, to_x: float, row_top: int) -> str:
    """Return the part of an SVG path that crosses the gap above a row. It ends straight."""
    gap = layout.spacing.row_gap
    start = _point(layout, from_x, row_top - gap)
    first_control = _point(layout, from_x, row_top - gap / 2)
    second_control = _point(layout, to_x, row_top - gap / 2)
    end_of_curve = _point(layout, to_x, row_top - _ARROWHEAD)
    finish = _point(layout, to_x, row_top)
    return f"{start} C{first_control} {second_control} {end_of_curve} L{finish}"
