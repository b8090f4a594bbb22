"""The words under which things are found. Both databases index them just as they are given."""

from publisher.records.model import Description
from publisher.records.text import fold

_NUMBERED = ("isbn", "issn", "ismn", "ean", "ppn", "publisher", "record")


def of(found: Description) -> tuple[str, str, str, str]:
    """The title, names, words and facets of a manifestation's search entry."""
    manifestation = found.manifestation
    agents = [each.agent.label for claim in found.claims for each in claim.contributions]
    words = [each.text for each in found.titles]
    words += [each.concept.label for each in found.subjects if each.whole]
    words += [title for title, _, _ in found.series]
    words += [each.normalised for each in found.identifiers if each.scheme in _NUMBERED]
    facets = [f"form{manifestation.form}", f"year{manifestation.year}"]
    facets += [f"language{code}" for kind, code in found.coded if kind == "language"]
    return (
        fold(manifestation.label),
        fold(" ".join(agents)),
        fold(" ".join(words)),
        " ".join(facets),
    )
