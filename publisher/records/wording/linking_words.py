"""The words that join the titles of a collection, such as `suivi de`."""

import re

_PHRASE = (
    r"(?:(?:et|and|e|y|und) )?(?:"
    r"(?:suivi|pr[ée]c[ée]d[ée]|accompagn[ée]|augment[ée])e?s? (?:d['’]|(?:de|du|des|par)\b)"
    r"|(?:(?:followed|preceded) by|together with|to which (?:is|are) added"
    r"|(?:seguit|precedut)[oaie] da(?:l|ll[aeo])?|(?:seguid|precedid)[oa]s? (?:del?|por)"
    r"|(?:seguit|seguida|precedit) de|(?:urmat|precedat)[aăe]? de|gefolgt von"
    r"|gevolgd door|voorafgegaan door)\b)"
)
_CONJUNCTION = r"(?:et|avec|puis|and|with|und|mit|sowie|e|ed|con|y|en|met|i|oraz|și|şi|и|και)"
_BRACKETED = re.compile(rf"[(\[] ?(?:{_PHRASE}|{_CONJUNCTION}) ?:? ?[)\]][ ,:]*", re.IGNORECASE)
_BARE_PHRASE = re.compile(rf"{_PHRASE}[ ,:]*", re.IGNORECASE)
# With a capital, it is the first word of the title: Et la lumière fut.
_BARE_CONJUNCTION = re.compile(rf"{_CONJUNCTION}(?:[ ,:]+|$)")
_AT_THE_END = re.compile(rf"[ ,;.][(\[]?{_PHRASE}[)\]]?$", re.IGNORECASE)
_INDEFINITE_ARTICLES = ("un ", "une ")
_AND_OTHERS = re.compile(
    r"[(\[]?(?:et (?:d['’])?autres|and other|und andere|ed? altr[ie]|y otr[oa]s|e outr[oa]s"
    r"|en andere|и другие)\b",
    re.IGNORECASE,
)


def without_opening_link(title: str) -> str:
    """Return `Pas moi` for `(suivi de) Pas moi`. `Suivi de chantier` is a title, and stays."""
    bracketed = _BRACKETED.match(title)
    if bracketed:
        return title[bracketed.end() :]
    phrase = _BARE_PHRASE.match(title)
    if phrase:
        rest = title[phrase.end() :]
        if title[0].islower() or not rest[:1].islower() or rest.startswith(_INDEFINITE_ARTICLES):
            return rest
    conjunction = _BARE_CONJUNCTION.match(title)
    if conjunction and not title[conjunction.end() :][:1].islower():
        return title[conjunction.end() :]
    return title


def without_closing_link(title: str) -> str:
    """Return `Dracula` for `Dracula, suivi de`."""
    closing = _AT_THE_END.search(title)
    return title[: closing.start()].rstrip(" ,;.") if closing else title


def names_no_work(title: str) -> bool:
    """Tell whether a title is only such as `et autres nouvelles`."""
    return bool(_AND_OTHERS.match(title))
