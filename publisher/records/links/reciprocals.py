"""How two serials that name each other find each other, where a link has no number that helps."""

from typing import NamedTuple

from publisher.records.links.likenesses import likeness_of

# For a tag, or the first two digits of one, the same of the link that answers it.
_ANSWERS = {
    "43": "44",
    "44": "43",
    "421": "422",
    "422": "421",
    "451": "451",
    "452": "452",
    "453": "454",
    "454": "453",
}


class Exchange(NamedTuple):
    """What one link says of two titles, and what the link back would say."""

    record_id: str = ""
    """That of the citing record."""
    says: str = ""
    expects: str = ""


def exchange(tag: str, record_id: str, own_title_key: str, cited_title_key: str) -> Exchange:
    """Return the exchange of a serial's link. It is empty if no link could answer this one."""
    kind = tag if tag in _ANSWERS else tag[:2]
    if kind not in _ANSWERS or not (own_title_key and cited_title_key):
        return Exchange()
    return Exchange(
        record_id,
        says=likeness_of(own_title_key, kind, cited_title_key),
        expects=likeness_of(cited_title_key, _ANSWERS[kind], own_title_key),
    )
