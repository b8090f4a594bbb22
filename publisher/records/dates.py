"""Dates as cataloguers key them, in a name or in an imprint, and how much each really says."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Precision(Enum):
    EXACT = auto()
    UNCERTAIN = auto()
    """About that year, or one of two: `1769?`, `ca 1895`, `1791 ou 1792`."""
    VAGUE = auto()
    """Some year of a period: `19..`, `avant 1955`, `entre 1850 et 1855`."""


class Year(NamedTuple):
    number: int | None
    """In the Christian calendar, and negative if BC. None where digits are missing."""
    precision: Precision = Precision.EXACT

    @property
    def exact(self) -> int | None:
        return self.number if self.precision is Precision.EXACT else None

    @property
    def estimate(self) -> int | None:
        return None if self.precision is Precision.VAGUE else self.number


UNKNOWN = Year(None, Precision.VAGUE)


class Dates(NamedTuple):
    """A year, or a range of them. What is not given is `UNKNOWN`."""

    start: Year = UNKNOWN
    end: Year = UNKNOWN
    is_range: bool = False
    """Either end may be open. `b. 1950` and `m. 1950` are ranges too."""
    is_activity: bool = False
    """The years in which a person worked or reigned."""
    foreign_years: tuple[int, ...] = ()
    """The numbers that it shows to be of another calendar, or to be misprints."""
    has_year: bool = False
    """It gives a year of the Christian calendar, however vaguely."""


class LifeYears(NamedTuple):
    birth: int | None = None
    death: int | None = None


LATEST_YEAR = 2099
HIJRI_LAG = range(570, 626)
"""By how many years the Islamic calendar has been behind the Christian one."""
# An imprint may run on with the size, the price and the legal deposit number.
_LONGEST_READ = 200
_LONGEST_LIFE = 125
_DASHES = re.compile("[‐‑‒–—−]")
# Four digits; or fewer, and signs for the rest, as in 19.., 199?, 19XX and [19--]; or fewer alone.
_YEAR = re.compile(
    r"(?<![\d.]\d)(?<!\d)(?:(?P<whole>\d{4})(?!\d)"
    r"|(?P<partial>\d\d[.?x_u]{2}|\d{3}[.x_u](?![a-z])|\d[.x]{2,3}|\d\d--|\d{3}-(?=[-?\]])"
    r"|(?:1\d|20)\d\?|\d\d?(?=\s?(?:e|eme|th|o)?\.? ?(?:siecle|cent|sec|s\.|в\.)))"
    r"|(?P<short>\d{1,3})(?!\d))",
    re.ASCII,
)
# These stand just before a year,
_UP_TO_YEAR = r"(?: (?:de|del|dell'|di|do|il|l'|al|el|le|a|anul|roku))?[\s\[]*$"
_ABOUT = re.compile(
    r"(?<!\w)(?:c?ca\.?|c\.|circa|cerca|vers|verso|env\.?|environ|app?rox\w*\.?|about|around|um"
    rf"|gegen|etwa|intorno|hacia|por volta|ok\.?|okolo|kolem|ок\.?|около|~){_UP_TO_YEAR}"
)
_BOUND = re.compile(
    r"(?<!\w)(?:av\.?|avant|ap\.?|apr\.?|apres|before|after|ante|post|entre|between|tra|fra"
    r"|prima|dopo|antes|depois|apos|despues|inainte|dupa|intre|zwischen|vor|nach|przed|pred|po"
    r"|до|после|между|ранее|раньше|позднее|позже"
    rf"|annees|anni|anos|anii|decada|decennie|lata){_UP_TO_YEAR}"
)
_CORRECTION = re.compile(
    r"(?<!\w)(?:i\. ?e\.?|c'est-a-dire|c\.-a-d\.?|sic pour|recte|cioe|isto e|ou seja|es decir"
    r"|adica|vielmehr|т\. ?е\.|то есть)"
    r"|\[(?:ma|mas|mais|but|sic|pour|vere|in realta|en realite|d\. ?[hi])\b[^\]]*$"
)
_BORN = re.compile(r"(?<!\w)(?:n\.|nee?|b\.|born|geb\.|nat[oa]|род\.|р\.)|\*")
_DIED = re.compile(r"(?<!\w)(?:m\.|morte?|morto|d\.|died|gest\.|ум\.)|[†+]")
_FOREIGN_BEFORE = re.compile(r"(?:^|[\[(,=/] ?)(?:a\. ?h\.|ah|hegire) ?$")
# and these just after.
_BEFORE_CHRIST = r"(?:av\w*\.? ?j\.?[- ]?c|b\. ?c(?:\. ?e)?|bce?|a\. ?c|v\. ?chr|до н\.? ?э)\b\.?"
_BC = re.compile(rf"[\s?\]]*{_BEFORE_CHRIST}")
_DOUBT = re.compile(
    rf"[\s\]]*(?:{_BEFORE_CHRIST} ?)?"
    r"(?:\(?\?|(?:ca|circa)\b(?!\.? ?\d)|(?:ou|or|o|oder|или) \[?\d|/\d\d?(?!\d))"
)
_DECADE = re.compile(r"(?:'?s|er|-?(?:е|х|ые|ых))\b")
_OR_NEXT_YEAR = re.compile(r"\s*/\s*\d")
_FOREIGN_AFTER = re.compile(
    r"[\s\](]*(?:(?:a\. ?h|ah|h|hg|sh|s\. ?h|b\. ?e|a\. ?m)\b|heg|de l'heg|hij|ه)"
)
_ACTIVITY = re.compile(
    r"(?<!\w)(?:fl\b|flor|activ|actif|act\.|attiv|tatig|wirk|regn|reign|epoque|деят"
    r"|ativ|czynn|работ|твори|правил|правлен)"
)
# Words that leave the year after them exact. In a name, these and those of birth and death;
_IN_A_LIFE = re.compile(rf"{_BEFORE_CHRIST}|{_BORN.pattern}|{_DIED.pattern}|\b(?:a|to|en|in|гг?)\b")
# in an imprint, those of a legal deposit, a copyright or a printing, and months and seasons.
_IN_AN_IMPRINT = re.compile(
    r"[cpdls]|dl|sd|en|in|im|de|di|do|del|le|il|of|er|st|nd|rd|th|an|ann?o|annee|ad|ed|cop|copyr\w*"
    r"|(?:re)?imp\w*|(?:re)?print\w*|publ\w*|prod\w*|distr\w*|enr\w*|compil\w*|dep\w?t?|leg(?:al)?"
    r"|tir\w*|stampa|druck|tipar\w*|печ|ценз"
    r"|(?:jan|gen|ene|ian|fe[bv]|mar|a[bpv]r|ma[gijy]|ju[iln]|giu|lug|iu[ln]|ago|aou|aug|se[pt]"
    r"|o[cktu]t|no[iv]|d[ei][cz]|янв|фев|мар|апр|ма[ия]|ию[нл]|авг|сен|окт|ноя|дек)\w*"
    r"|ete|automne|hiver|spring|summer|autumn|fall|winter"
)
_WORD = re.compile(r"[^\W\d_]+")
_SUPPLIED_WORDS = re.compile(r"\[(?:[^\[\]]*[,:;])?(?P<words>[^\[\],:;]*)$")
# Years before Christ, as some systems export them: -0427--0347, or -0063-0014.
_SIGNED_YEARS = re.compile(
    r"[\s(]*-(?P<start>\d{1,4}\??) ?- ?(?P<sign>-?)(?P<end>\d{1,4}\??)[\s).]*", re.ASCII
)
# What lies between the two years of a range, and between a year and its equivalent.
_UP_TO_HYPHEN = rf"[\s?\]()]*(?:(?:{_BEFORE_CHRIST}|circa|ca\b\.?)[\s?\]]*)?-"
_RANGE = re.compile(rf"{_UP_TO_HYPHEN}[^\d,;(]{{0,8}}|\s(?:a|to)\s")
_OPEN_RANGE = re.compile(rf"{_UP_TO_HYPHEN}(?!\d\d-)")
_EQUIVALENT = re.compile(r"\.?\s*(?:\[|=\s*)")
_OPEN_START = re.compile(r"[\s\[(<.?x]*-[^-]*")
_ALTERNATIVE = re.compile(r"\s*(?:ou|or|o|oder|или|/)\s*")
# Systems key 0001 where they have no date, and hardly anyone with known dates lived before 1000 BC.
_MILLENNIUM = 1000


class _Mention(NamedTuple):
    """One number in a date, with the text since the last number, and all that follows."""

    number: int | None
    is_short: bool
    before: str
    after: str
    best_precision: Precision = Precision.EXACT
    """Less than exact if a word that is not understood may qualify it."""


@lru_cache(maxsize=4096)
def read_imprint_date(text: str) -> Dates:
    """Return what a date of publication says. A number of under four digits is a day or a page."""
    mentions = []
    for mention in _mentions(text, with_short=False):
        if mention.number is None or mention.number >= _MILLENNIUM:
            mentions.append(_in_imprint(mention))
    return _dates(mentions)


@lru_cache(maxsize=4096)
def read_name_dates(text: str) -> Dates:
    """Return what the dates in a name say, such as `0427?-0348? av. J.-C.` or `fl. 1620-1650`."""
    mentions = _in_name(_mentions(_with_signs_as_eras(text), with_short=True))
    dates = _dates(mentions)
    if not dates.has_year:
        return dates
    if _ACTIVITY.search(_plain(text)):
        return dates._replace(is_activity=True)
    if not dates.is_range:
        if _DIED.search(mentions[0].before):
            dates = dates._replace(start=UNKNOWN, end=dates.start, is_range=True)
        elif _BORN.search(mentions[0].before):
            dates = dates._replace(is_range=True)
    dates = _with_era(dates)
    # 19-.... is a century that has lost its dots, but 354-430 is a life.
    is_whole_life = dates.start.number and dates.end.number
    if any(mention.is_short for mention in mentions) and not is_whole_life:
        return dates._replace(start=_if_unmistakable(dates.start), end=_if_unmistakable(dates.end))
    return dates


def life_years(text: str) -> LifeYears:
    """Return the years of birth and death that the dates in a name give exactly."""
    dates = _life(text)
    return LifeYears(dates.start.exact, dates.end.exact)


def estimated_life_years(text: str) -> LifeYears:
    """Return the years of birth and death, certain or not. They serve to tell namesakes apart."""
    dates = _life(text)
    return LifeYears(dates.start.estimate, dates.end.estimate)


def _life(text: str) -> Dates:
    """Return the dates in a name if they can be those of a life, and otherwise none."""
    dates = read_name_dates(text)
    birth, death = dates.start.number, dates.end.number
    is_impossible = birth and death and not 0 <= death - birth <= _LONGEST_LIFE
    return dates if dates.is_range and not (dates.is_activity or is_impossible) else Dates()


def _plain(text: str) -> str:
    """Return a text in lower case, without accents, and with one kind of dash and of dot."""
    decomposed = unicodedata.normalize("NFKD", text[:_LONGEST_READ].casefold())
    letters = "".join(one for one in decomposed if not unicodedata.combining(one))
    return _DASHES.sub("-", letters).replace("’", "'")


def _mentions(text: str, *, with_short: bool) -> list[_Mention]:
    plain = _plain(text)
    matches = [match for match in _YEAR.finditer(plain) if with_short or not match["short"]]
    mentions = []
    previous_end = 0
    for match in matches:
        digits = match["whole"] or match["short"]
        number = (int(digits) or None) if digits else None
        before, after = plain[previous_end : match.start()], plain[match.end() :]
        mentions.append(_Mention(number, bool(match["short"]), before, after))
        previous_end = match.end()
    return mentions


def _in_imprint(mention: _Mention) -> _Mention:
    """Make a year an estimate if the cataloguer supplied it after a word that is not understood.

    Outside square brackets the words are those of the title page, and seldom express a doubt.
    """
    supplied = _SUPPLIED_WORDS.search(mention.before)
    if not supplied or _CORRECTION.search(mention.before):
        return mention
    if all(_IN_AN_IMPRINT.fullmatch(word) for word in _WORD.findall(supplied["words"])):
        return mention
    return mention._replace(best_precision=Precision.UNCERTAIN)


def _in_name(mentions: list[_Mention]) -> list[_Mention]:
    """Make vague the years that follow a word that is not understood, and doubt `1524/1525`.

    Such a word may mean "active", so it tells on every year after it.
    """
    judged = []
    is_understood = True
    for mention in mentions:
        is_understood = is_understood and _is_understood_in_name(mention.before)
        if not is_understood:
            judged.append(mention._replace(best_precision=Precision.VAGUE))
        elif _OR_NEXT_YEAR.match(mention.after):
            judged.append(mention._replace(best_precision=Precision.UNCERTAIN))
        else:
            judged.append(mention)
    return judged


def _is_understood_in_name(before: str) -> bool:
    if _ALTERNATIVE.fullmatch(before) or _CORRECTION.search(before):
        return True
    # What stands before a hyphen belongs to the year before it.
    words = _IN_A_LIFE.sub("", _ABOUT.sub("", _BOUND.sub("", before))).rpartition("-")[2]
    return not _WORD.search(words)


def _with_signs_as_eras(text: str) -> str:
    """Spell `-0427--0347` as `0427 BC-0347 BC`."""
    signed = _SIGNED_YEARS.fullmatch(_plain(text))
    if not signed:
        return text
    end_era = " BC" if signed["sign"] else ""
    return f"{signed['start']} BC-{signed['end']}{end_era}"


def _dates(mentions: list[_Mention]) -> Dates:
    """Return the first year or range of the Christian calendar."""
    is_foreign = _which_are_foreign(mentions)
    own, foreign_years = [], []
    for mention, foreign in zip(mentions, is_foreign, strict=True):
        if not foreign:
            own.append(mention)
        elif mention.number:
            foreign_years.append(mention.number)
    dates = Dates(foreign_years=tuple(foreign_years), has_year=bool(own))
    if not own:
        return dates

    first, *others = own
    if first is mentions[0] and _OPEN_START.fullmatch(first.before):
        return dates._replace(end=_year(first), is_range=True)
    # The second of `1791 ou 1792` is no year of its own.
    if others and _ALTERNATIVE.fullmatch(others[0].before):
        others = others[1:]
    start = _year(first)
    if others and _RANGE.fullmatch(others[0].before):
        return dates._replace(start=start, end=_year(others[0]), is_range=True)
    return dates._replace(start=start, is_range=bool(_OPEN_RANGE.match(first.after)))


def _which_are_foreign(mentions: list[_Mention]) -> list[bool]:
    """Tell, for each number, whether it is of another calendar, or is corrected by what follows."""
    verdicts: list[bool] = []
    following: _Mention | None = None
    for mention in reversed(mentions):
        is_foreign = bool(
            (mention.number or 0) > LATEST_YEAR
            or _FOREIGN_BEFORE.search(mention.before)
            or _FOREIGN_AFTER.match(mention.after)
        )
        if following and _RANGE.fullmatch(following.before):
            is_foreign = is_foreign or verdicts[-1]  # 1420-1422 H.
        elif following and not verdicts[-1]:
            is_foreign = is_foreign or _is_replaced(mention, following)
        verdicts.append(is_foreign)
        following = mention
    return verdicts[::-1]


def _is_replaced(mention: _Mention, following: _Mention) -> bool:
    """Tell whether a year is followed by the true one: `1697 [i.e. 1967]`, `1422 [2001]`."""
    if _CORRECTION.search(following.before):
        return True
    if not (mention.number and following.number):
        return False
    if mention.number - following.number in HIJRI_LAG:  # 2001 [1422]
        return False
    is_hijri = following.number - mention.number in HIJRI_LAG
    # A number in brackets may be that of a legal deposit, long after the date.
    return is_hijri or bool(_EQUIVALENT.fullmatch(following.before))


def _year(mention: _Mention) -> Year:
    if mention.number is None:
        return UNKNOWN
    number = -mention.number if _BC.match(mention.after) else mention.number
    is_period = _BOUND.search(mention.before) or _DECADE.match(mention.after)
    if is_period or mention.best_precision is Precision.VAGUE:
        return Year(number, Precision.VAGUE)
    if _ABOUT.search(mention.before) or _DOUBT.match(mention.after):
        return Year(number, Precision.UNCERTAIN)
    return Year(number, mention.best_precision)


def _with_era(dates: Dates) -> Dates:
    """Put a life before Christ if its end says so, or if its years run backwards: 0497-0406."""
    start, end = dates.start.number, dates.end.number
    if not start or not end or start < 0:
        return dates
    if start > _MILLENNIUM > end > 0:  # 1850-98
        return dates._replace(end=UNKNOWN)
    runs_backwards = _MILLENNIUM > start > end > 0
    if end < 0 or runs_backwards:
        return dates._replace(
            start=dates.start._replace(number=-start), end=dates.end._replace(number=-abs(end))
        )
    return dates


def _if_unmistakable(year: Year) -> Year:
    """Return a year unless it may be the first digits of another."""
    return UNKNOWN if year.number and 0 < year.number <= LATEST_YEAR // 10 else year
