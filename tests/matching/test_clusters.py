"""Mentions that share a key are joined, unless they disagree."""

from itertools import permutations

import pytest

from publisher.matching.clusters import Clusters, every_facet, shared_keys
from publisher.records.kinds import Facet
from publisher.records.model import Discriminator
from tests.matching.grouping import spell

OPUS_9, OPUS_10 = Discriminator(Facet.OPUS, "9"), Discriminator(Facet.OPUS, "10")
IN_D = Discriminator(Facet.MUSICAL_KEY, "D")


def sonatas(**discriminators):
    return Clusters(discriminators, discriminators.get)


def test_only_keys_that_several_hold_are_shared():
    assert shared_keys({"A": ["x", "y"], "B": ["y"], "C": ["z"]}) == {"y": ["A", "B"]}


def test_joins_chain_where_nothing_disagrees():
    clusters = sonatas(A=[OPUS_9], B=[], C=[IN_D], D=[])
    clusters.join(["A", "B"], every_facet)
    clusters.join(["B", "C"], every_facet)
    assert spell(clusters.groups()) == "A B C | D"


def test_a_member_that_fits_two_that_disagree_joins_neither_in_any_order():
    for order in permutations("ABCD"):
        clusters = sonatas(A=[OPUS_9], B=[OPUS_9, IN_D], C=[OPUS_10], D=[])
        clusters.join(order, every_facet)
        assert spell(clusters.groups()) == "A B | C | D"


def test_no_chain_leads_round_a_disagreement():
    clusters = sonatas(A=[OPUS_9], B=[], C=[OPUS_10])
    clusters.join(["A", "B"], every_facet)
    clusters.join(["B", "C"], every_facet)
    assert spell(clusters.groups()) == "A B | C"


@pytest.mark.parametrize(("binding", "groups"), [(Facet.OPUS, "A | B"), (Facet.PART, "A B")])
def test_only_a_binding_facet_keeps_apart(binding, groups):
    clusters = sonatas(A=[OPUS_9], B=[OPUS_10])
    clusters.join(["A", "B"], lambda scoped: scoped.facet is binding)
    assert spell(clusters.groups()) == groups


def test_a_cluster_that_has_both_values_fits_either():
    clusters = sonatas(A=[OPUS_9], B=[OPUS_10], C=[OPUS_10])
    clusters.join(["A", "B"])
    clusters.join(["A", "C"], every_facet)
    assert spell(clusters.groups()) == "A B C"


@pytest.mark.parametrize(("scope", "groups"), [("idref", "A | B"), ("bnf", "A B")])
def test_values_are_compared_only_within_their_scope(scope, groups):
    clusters = sonatas(
        A=[Discriminator(Facet.AUTHORITY_NUMBER, "1", scope="idref")],
        B=[Discriminator(Facet.AUTHORITY_NUMBER, "2", scope=scope)],
    )
    clusters.join(["A", "B"], every_facet)
    assert spell(clusters.groups()) == groups
