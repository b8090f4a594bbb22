"""The year of a publication that comes out anew each year, under one title."""

import re
from collections.abc import Sequence

from publisher.records.comparison import significant_words

# These are matched against folded text.
_YEAR = re.compile(r"\b(?:1[6-9]|20)\d\d\b")
_ANNUAL = re.compile(
    r"\b(?:(?:rapport|bilan|compte rendu|comptes?|statistiques?) (?:\w+ )?(?:annuel(?:le)?s?"
    r"|d activites?|de gestion)|annuaire|almanach|annual (?:\w+ )?(?:report|review|accounts)"
    r"|year ?book|jahresbericht|geschaftsbericht|tatigkeitsbericht|jahrbuch|jaarverslag|jaarboek"
    r"|(?:relazione|rapporto) annuale|annuario|(?:informe|memoria|relatorio|raport) anual"
    r"|anuario|anuar|ежегодник|(?:годовои|ежегодныи) (?:отчет|доклад))\b"
)
# With more words, these may be the title of a report that is made once.
_BARE_REPORT = re.compile(r"rapport|report|bilan|budget|compte rendu|statistiques|bericht")


def year_covered(
    titles: Sequence[str], uniform_title: str, published: str, *, is_by_person: bool
) -> str:
    """Return the year that tells one annual from the next, or nothing if this is no annual.

    `titles` are the title proper and its subtitles. A year in them is preferred to that of
    publication. A person's book may be called Annuaire, or bear the year of one of its editions,
    so it is an annual only if it both says so and gives a year.
    """
    words = " ".join([significant_words(title) for title in titles])
    uniform_words = significant_words(uniform_title)
    stated = "-".join(dict.fromkeys(_YEAR.findall(words)))
    if _is_title_of_annual(words) or _is_title_of_annual(uniform_words):
        return stated if stated or is_by_person else published
    only_adds_a_year = bool(uniform_words) and _without_years(words) == uniform_words
    return stated if only_adds_a_year and not is_by_person else ""


def _is_title_of_annual(words: str) -> bool:
    return bool(_ANNUAL.search(words) or _BARE_REPORT.fullmatch(_without_years(words)))


def _without_years(words: str) -> str:
    return " ".join(_YEAR.sub("", words).split())
