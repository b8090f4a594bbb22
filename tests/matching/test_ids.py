"""Which cluster of mentions gets which ID, so that a published URI goes on naming one thing."""

from publisher.matching import ids
from publisher.matching.ids import Candidate, Published, count_former_ids, sole_successor
from publisher.matching.likeness import Likeness


def assign_ids(candidates, published, taken, unlike=None):
    """Each candidate is the same as what each ID named, unless `unlike` says otherwise."""
    likenesses = {(one.key, id_): Likeness.SAME for one in candidates for id_ in published}
    return ids.assign_ids(candidates, published, likenesses | (unlike or {}), taken)


def published(**load_by_id):
    return {id_: Published(since, is_retired=False) for id_, since in load_by_id.items()}


def test_a_new_thing_takes_its_best_id():
    work = Candidate("work", own_ids=["A", "B"], former_id_counts={})
    assigned = assign_ids([work], published(), taken=set())
    assert (assigned.ids, assigned.redirects) == ({"work": "A"}, {})


def test_an_id_that_something_else_has_is_passed_over():
    work = Candidate("work", own_ids=["A", "B"], former_id_counts={})
    assert assign_ids([work], published(), taken={"A"}).ids == {"work": "B"}
    assert assign_ids([work], published(), taken={"A", "B"}).ids["work"].startswith("a--")


def test_a_published_id_is_kept_though_a_new_catalogue_would_give_another():
    work = Candidate("work", own_ids=["A", "B"], former_id_counts={"B": 1})
    assigned = assign_ids([work], published(B=1), taken=set())
    assert (assigned.ids, assigned.redirects) == ({"work": "B"}, {})


def test_when_two_things_become_one_the_younger_id_redirects_to_the_older():
    work = Candidate("work", own_ids=["A", "B"], former_id_counts={"A": 5, "B": 1})
    assigned = assign_ids([work], published(A=2, B=1), taken=set())
    assert (assigned.ids, assigned.redirects) == ({"work": "B"}, {"A": "B"})


def test_of_two_ids_of_one_age_the_one_in_use_survives():
    work = Candidate("work", own_ids=["A", "B"], former_id_counts={"B": 1})
    before = published(B=1) | {"A": Published(since=1, is_retired=True)}
    assert assign_ids([work], before, taken=set()).ids == {"work": "B"}


def test_in_a_split_the_id_follows_the_record_that_it_was_made_from():
    alone = Candidate("alone", own_ids=["A"], former_id_counts={"A": 1})
    others = Candidate("others", own_ids=["B", "C"], former_id_counts={"A": 2})
    assigned = assign_ids([others, alone], published(A=1), taken=set())
    assert (assigned.ids, assigned.redirects) == ({"alone": "A", "others": "B"}, {})


def test_if_that_record_is_gone_the_id_follows_most_of_the_others():
    alone = Candidate("alone", own_ids=["B"], former_id_counts={"A": 1})
    others = Candidate("others", own_ids=["C", "D"], former_id_counts={"A": 2})
    assigned = assign_ids([alone, others], published(A=1), taken=set())
    assert assigned.ids == {"alone": "B", "others": "A"}


def test_another_number_in_the_same_authority_file_is_another_thing():
    before = {"idref-1": Published(since=1, is_retired=False)}
    renumbered = Candidate("agent", own_ids=["idref-2"], former_id_counts={"idref-1": 1})
    assigned = assign_ids([renumbered], before, taken=set())
    assert (assigned.ids, assigned.redirects) == ({"agent": "idref-2"}, {})

    in_another_file = renumbered._replace(own_ids=["bnf-2"])
    assert assign_ids([in_another_file], before, taken=set()).ids == {"agent": "idref-1"}


def test_a_stub_redirects_to_its_record():
    cited = Candidate("cited", own_ids=["stub"], former_id_counts={"stub": 1}, record_id="R")
    assigned = assign_ids([cited], published(stub=1), taken=set())
    assert (assigned.ids, assigned.redirects) == ({"cited": "R"}, {"stub": "R"})


def test_an_id_does_not_follow_its_record_to_another_thing():
    overwritten = Candidate("overwritten", own_ids=["A"], former_id_counts={"A": 1})
    others = Candidate("others", own_ids=["B"], former_id_counts={"A": 1})
    unlike = {("overwritten", "A"): Likeness.DIFFERENT}
    assigned = assign_ids([overwritten, others], published(A=1), taken=set(), unlike=unlike)
    assert assigned.ids["others"] == "A"
    assert assigned.ids["overwritten"].startswith("a--")


def test_a_like_name_keeps_an_id_but_is_too_little_to_take_one():
    similar = {("agent", "auth-1"): Likeness.SIMILAR}
    before = {"auth-1": Published(since=1, is_retired=False)}
    holder = Candidate("agent", own_ids=["auth-1", "other"], former_id_counts={"auth-1": 1})
    newcomer = holder._replace(former_id_counts={})
    assert assign_ids([holder], before, set(), similar).ids == {"agent": "auth-1"}
    assert assign_ids([newcomer], before, set(), similar).ids == {"agent": "other"}


def test_between_equals_an_id_stays_with_its_holder():
    holder = Candidate("holder", own_ids=["B"], former_id_counts={"A": 1})
    newcomer = Candidate("newcomer", own_ids=["A", "C"], former_id_counts={})
    assigned = assign_ids([newcomer, holder], published(A=1), taken=set())
    assert assigned.ids == {"holder": "A", "newcomer": "C"}


def test_former_ids_count_the_mentions_that_led_to_each():
    assert count_former_ids(led_to=["A", None, "A", "B"]) == {"A": 2, "B": 1}


def test_the_successor_is_the_one_that_is_most_alike():
    assert sole_successor({"A": Likeness.SIMILAR, "B": Likeness.SAME}) == "B"
    assert sole_successor({"A": Likeness.SAME, "B": Likeness.SAME}) == ""
    assert sole_successor({"A": Likeness.UNKNOWN, "B": Likeness.DIFFERENT}) == ""
