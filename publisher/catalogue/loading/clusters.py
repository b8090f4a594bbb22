"""Joins mentions that share a key, unless what else is known of them keeps them apart."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, Generic, TypeVar

T = TypeVar("T", bound=Hashable)
Marks = dict[str, frozenset[Any]]
"""For each facet, such as the BnF number or the opus, the values that are known."""

# Past this many distinct candidates under one key, only those that agree exactly are joined.
_MOST_COMPARED = 150


def disagree(one: Marks, other: Marks) -> bool:
    return any(facet in other and values.isdisjoint(other[facet]) for facet, values in one.items())


def marks_of(pairs: Iterable[tuple[str, Any]]) -> Marks:
    marks: Marks = {}
    for facet, value in pairs:
        marks[facet] = marks.get(facet, frozenset()) | {value}
    return marks


def shared_keys(keys: Mapping[T, Iterable[Any]]) -> dict[Any, list[T]]:
    """The holders of each key that has more than one."""
    holders: defaultdict[Any, list[T]] = defaultdict(list)
    for member, held in keys.items():
        for key in held:
            holders[key].append(member)
    return {key: members for key, members in holders.items() if len(members) > 1}


class Clusters(Generic[T]):
    """A cluster carries the marks of all its members, so no chain gets round a disagreement."""

    def __init__(self, members: Iterable[T], marks: Callable[[T], Marks] = lambda _: {}) -> None:
        self._parent = {member: member for member in members}
        self._own_marks = marks
        self._marks: dict[T, Marks] = {}

    def find(self, member: T) -> T:
        parent = self._parent
        while (above := parent[member]) != member:
            parent[member] = parent[above]
            member = above
        return member

    def join(
        self,
        members: Iterable[T],
        binds: Callable[[str], bool] = lambda _: False,
        apart: Callable[[Marks, Marks], bool] = disagree,
    ) -> None:
        """Join those that fit each other, and the same others, on the facets that bind.

        One that fits two which disagree is ambiguous, and so joins neither.
        """
        roots = set(map(self.find, members))
        if len(roots) < 2:
            return
        alike: defaultdict[frozenset[Any], list[T]] = defaultdict(list)
        for root in roots:
            alike[frozenset(i for i in self._marks_of(root).items() if binds(i[0]))].append(root)
        groups: Iterable[list[T]] = alike.values()
        if 1 < len(alike) <= _MOST_COMPARED:
            candidates = [dict(marks) for marks in alike]
            twins: defaultdict[tuple[bool, ...], list[T]] = defaultdict(list)
            for one, group in zip(candidates, alike.values(), strict=True):
                twins[tuple(one is not other and apart(one, other) for other in candidates)] += (
                    group
                )
            groups = twins.values()
        for group in groups:
            self._merge(group)

    def groups(self) -> list[list[T]]:
        found: defaultdict[T, list[T]] = defaultdict(list)
        for member, parent in self._parent.items():
            found[member if parent == member else self.find(member)].append(member)
        return list(found.values())

    def _marks_of(self, root: T) -> Marks:
        if root not in self._marks:
            self._marks[root] = self._own_marks(root)
        return self._marks[root]

    def _merge(self, roots: Collection[T]) -> None:
        first, *others = roots
        merged: defaultdict[str, set[Any]] = defaultdict(set)
        for root in roots:
            for facet, values in self._marks.pop(root).items():
                merged[facet] |= values
        self._marks[first] = {facet: frozenset(values) for facet, values in merged.items()}
        for other in others:
            self._parent[other] = first
