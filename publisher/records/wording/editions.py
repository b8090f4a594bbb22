"""Whether an edition statement says that the text was changed."""

import re

from publisher.records.text import fold

_REVISED = re.compile(
    r"\b(?:rev|revue?s?|revis\w+|rived\w+|augm\w*|aument\w+|corr|corrig\w+|corret\w+|refond\w*"
    r"|remani\w+|mise a jour|actualis\w+|atualiz\w+|actualiz\w+|aggiorn\w+|ampl|ampliat?d?[ao]"
    r"|enl|enlarged|expanded|updated|erw|erweitert\w*|\w*bearb\w*|uberarb\w*|verb|revazut\w*"
    r"|adaugit\w*|перераб\w*|доп|дополн\w+|испр\w*)\b"
)
_NUMBER = re.compile(r"\d+")


def revision(statement: str) -> str:
    """Return `revised 2` for `2e éd. revue et augmentée`, and nothing for a mere `2e éd.`."""
    words = fold(statement)
    if not _REVISED.search(words):
        return ""
    return " ".join(["revised", *_NUMBER.findall(words)[:1]])
