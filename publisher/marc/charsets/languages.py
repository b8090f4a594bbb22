"""The letters beyond ASCII that the languages of UNIMARC catalogues are written with."""

from typing import NamedTuple


class Language(NamedTuple):
    """The small letters of a language. Chinese lists none."""

    letters: str
    rare_letters: str = ""
    model: str = ""
    """The language whose letter frequencies, in charset-normalizer, stand for it."""


CHINESE = "chi"
_CYRILLIC = "абвгдежзиклмнопрстуфхцчш"

# By the codes of field 101.
LANGUAGES = {
    "fre": Language("àçèéê", "âëîïôùûœ"),
    "ita": Language("àèéòù", "ì"),
    "por": Language("áãçéêíóõú", "àâôü"),
    "spa": Language("áéíñóú", "ü"),
    "cat": Language("àçèéíòóú", "ïü"),
    "ger": Language("äöüß"),
    "dut": Language("", "éèëïö"),
    "dan": Language("åæø", "é"),
    "swe": Language("åäö", "é"),
    "fin": Language("äö", "åšž"),
    "ice": Language("áæðéíóöúýþ"),
    "alb": Language("çë"),
    "hrv": Language("čćđšž"),
    "slv": Language("čšž", "ćđ"),
    "cze": Language("áčéěířšůýž", "ďňóťú"),
    "slo": Language("áčéíľšťúýž", "äďĺňóôŕ"),
    "pol": Language("ąćęłńóśżź"),
    "hun": Language("áéíóöőúüű"),
    "rum": Language("ăâîşţșț"),
    "tur": Language("çğıöşüİ", "âîû"),
    "lit": Language("ąčęėįšųūž"),
    "lav": Language("āčēģīķļņšūž"),
    "est": Language("äõöü", "šž"),
    "mlt": Language("ċġħż", "à"),
    "rus": Language(_CYRILLIC + "йщыьэюя", "ёъ", "Russian"),
    "ukr": Language(_CYRILLIC + "йщьюяєії", "ґ", "Ukrainian"),
    "bel": Language(_CYRILLIC.replace("и", "і") + "йыьэюяёў", "", "Kazakh"),
    "bul": Language(_CYRILLIC + "йщъюя", "ь", "Bulgarian"),
    "srp": Language(_CYRILLIC + "ђјљњћ", "џ", "Serbian"),
    "mac": Language(_CYRILLIC + "ѓјљњќ", "ѕџ", "Serbian"),
    "gre": Language("αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώ", "ϊϋΐΰ", "Greek"),
    "heb": Language("אבגדהוזחטיךכלםמןנסעףפץצקרשת", "", "Hebrew"),
    "ara": Language("ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي", "ـ", "Arabic"),
    "per": Language("ءآأئابتثجحخدذرزسشصضطظعغفقكلمنهويپچژکگی", "ؤةى", "Farsi"),
    CHINESE: Language(""),
}

# Other codes for those languages, and languages that are written with the same letters.
_SAME_LETTERS = {
    "fra": "fre", "frm": "fre", "glg": "spa", "deu": "ger", "nld": "dut", "nor": "dan",
    "nob": "dan", "nno": "dan", "isl": "ice", "sqi": "alb", "scr": "hrv", "bos": "hrv",
    "ces": "cze", "slk": "slo", "ron": "rum", "mol": "rum", "scc": "srp", "cnr": "srp",
    "mkd": "mac", "ell": "gre", "grc": "gre", "yid": "heb", "fas": "per", "zho": CHINESE,
}  # fmt: skip


def known_languages(codes: set[str]) -> frozenset[str]:
    """Return the keys of LANGUAGES for the codes that a record gives."""
    languages = {_SAME_LETTERS.get(code, code) for code in codes}
    if "srp" in languages:  # It is also written in Latin letters.
        languages.add("hrv")
    return frozenset(languages & LANGUAGES.keys())
