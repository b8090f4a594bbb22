"""Joins mentions that share a key, unless their discriminators keep them apart."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Set
from enum import StrEnum
from itertools import combinations
from typing import Any, Generic, NamedTuple, TypeVar

from publisher.records.model import Discriminator

Member = TypeVar("Member", bound=Hashable)
Key = TypeVar("Key", bound=Hashable)

# Past this many distinct profiles under one key, only those that agree exactly are joined.
_MOST_COMPARED = 150


class ScopedFacet(NamedTuple):
    """What a discriminator is about, such as the opus, or the number in the BnF's file."""

    facet: StrEnum
    scope: str


Profile = dict[ScopedFacet, set[Any]]
"""The discriminators of a whole cluster: for each facet, all the values that its members give."""
Disagreement = Callable[[StrEnum, Set[Any], Set[Any]], bool]
"""Tells whether the values that two clusters have for a facet keep them apart."""
Binding = Callable[[ScopedFacet], bool]
"""Tells whether a disagreement on a facet outweighs the key that is being joined."""


def share_no_value(_facet: StrEnum, values: Set[Any], others: Set[Any]) -> bool:
    """Tell whether two sets disagree: opus 9 is not opus 10, but fits a cluster with both."""
    return values.isdisjoint(others)


def every_facet(_facet: ScopedFacet) -> bool:
    return True


def no_facet(_facet: ScopedFacet) -> bool:
    return False


def shared_keys(keys: Mapping[Member, Iterable[Key]]) -> dict[Key, list[Member]]:
    """Return the members that hold each key, for the keys that several hold."""
    holders: defaultdict[Key, list[Member]] = defaultdict(list)
    for member, own_keys in keys.items():
        for key in own_keys:
            holders[key].append(member)
    return {key: members for key, members in holders.items() if len(members) > 1}


class Clusters(Generic[Member]):
    """Members that start alone and are joined step by step (a union-find structure).

    A cluster has the discriminators of all its members. So if A is opus 9 and C is opus 10, a B
    that gives no opus cannot carry one to the other: once it has joined A, its cluster is opus 9.
    """

    def __init__(
        self,
        members: Iterable[Member],
        discriminators: Callable[[Member], Iterable[Discriminator]] = lambda _: (),
        disagree: Disagreement = share_no_value,
    ) -> None:
        self._parents = {member: member for member in members}
        self._discriminators = discriminators
        self._disagree = disagree
        self._profiles: dict[Member, Profile] = {}
        self._weights: dict[Member, int] = {}

    def root(self, member: Member) -> Member:
        """Return the member that stands for the cluster of this one."""
        while self._parents[member] != member:
            grandparent = self._parents[self._parents[member]]
            self._parents[member] = grandparent  # Shortens the way for the next time.
            member = grandparent
        return member

    def join(self, members: Iterable[Member], is_binding: Binding = no_facet) -> None:
        """Join the clusters of these members, except where they disagree on a binding facet.

        A cluster that fits two others which disagree is ambiguous, and joins neither. Of
        "Sonata op. 9", "Sonata op. 10" and a bare "Sonata", none is joined.
        """
        roots = {self.root(member) for member in members}
        if len(roots) < 2:
            return
        if len(roots) <= _MOST_COMPARED:
            # One cluster may take in thousands, one at a time, so its profile is never copied.
            heaviest = max(roots, key=self._weight)
            alike = [[heaviest], *self._by_profile(roots - {heaviest}, is_binding)]
        else:
            alike = self._by_profile(roots, is_binding)
        if len(alike) <= _MOST_COMPARED:
            alike = self._with_same_opponents(alike, is_binding)
        for pool in alike:
            self._merge(pool)

    def groups(self) -> list[list[Member]]:
        """Return the members of each cluster, in the order in which they were given."""
        groups = defaultdict(list)
        for member in list(self._parents):
            groups[self.root(member)].append(member)
        return list(groups.values())

    def _by_profile(self, roots: Iterable[Member], is_binding: Binding) -> list[list[Member]]:
        """Put together the roots that have just the same values for the binding facets."""
        roots_by_profile = defaultdict(list)
        for root in roots:
            binding = [
                (facet, frozenset(values))
                for facet, values in self._profile(root).items()
                if is_binding(facet)
            ]
            roots_by_profile[frozenset(binding)].append(root)
        return list(roots_by_profile.values())

    def _with_same_opponents(
        self, alike: list[list[Member]], is_binding: Binding
    ) -> list[list[Member]]:
        """Pool those lists of like roots that conflict with exactly the same others.

        If A conflicts with X and B does not, B might belong with either, so it stays out of A's
        pool. Two that conflict with each other are never pooled, as neither conflicts with itself.
        """
        profiles = [self._profile(roots[0]) for roots in alike]
        opponents: list[set[int]] = [set() for _ in alike]
        for one, other in combinations(range(len(alike)), 2):
            if self._conflict(profiles[one], profiles[other], is_binding):
                opponents[one].add(other)
                opponents[other].add(one)
        pools: defaultdict[frozenset[int], list[Member]] = defaultdict(list)
        for own_opponents, roots in zip(opponents, alike, strict=True):
            pools[frozenset(own_opponents)] += roots
        return list(pools.values())

    def _conflict(self, one: Profile, other: Profile, is_binding: Binding) -> bool:
        """Tell whether two profiles disagree on a binding facet that both have."""
        for key in min(one, other, key=len):
            is_shared = key in one and key in other
            if is_shared and is_binding(key) and self._disagree(key.facet, one[key], other[key]):
                return True
        return False

    def _profile(self, root: Member) -> Profile:
        """Return the profile of a cluster. Most members meet no other, so it is made on demand."""
        if root not in self._profiles:
            profile: Profile = {}
            for discriminator in self._discriminators(root):
                facet = ScopedFacet(discriminator.facet, discriminator.scope)
                profile.setdefault(facet, set()).add(discriminator.value)
            self._profiles[root] = profile
        return self._profiles[root]

    def _weight(self, root: Member) -> int:
        """Return how many values went into the profile of a cluster."""
        if root not in self._weights:
            self._weights[root] = sum(len(values) for values in self._profile(root).values())
        return self._weights[root]

    def _merge(self, roots: Collection[Member]) -> None:
        """Make one cluster of these, by adding the lighter profiles to the heaviest."""
        heaviest = max(roots, key=self._weight)
        profile = self._profile(heaviest)
        for root in roots:
            if root == heaviest:
                continue
            for facet, values in self._profiles.pop(root).items():
                profile.setdefault(facet, set()).update(values)
            self._weights[heaviest] += self._weights.pop(root)
            self._parents[root] = heaviest
