"""Public notes (3XX), and the web addresses of the resource (856)."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from pymarc import Field

from publisher.marc.incoming import Repair
from publisher.records.fields import Fields, first, subfields, values, with_subfields
from publisher.records.model import Note, OnlineAccess, WithRepairs
from publisher.records.text import clean, fold, joined, punctuated

# The notes that the manual defines for the public. Any other 3XX may be local, and private.
_PUBLIC_TAGS = frozenset(
    str(tag)
    for tag in (
        *range(300, 309),
        *range(310, 319),
        *range(320, 329),
        330,
        332,
        333,
        334,
        336,
        337,
        359,
        371,
    )
)
# The subfields to show, where there are others than $a.
_SUBFIELDS = {
    "325": "atcdn",
    "326": "ab",
    "327": "abcdefghi",
    "328": "abcdetz",
    "334": "abc",
    "359": "abcdefghi",
}
CONTENTS_TAGS = ("327", "359")
FORM_HEADING_TAG = "503"
_FORM_HEADING_CODES = "bdefghijklmno"
_URL = re.compile(
    r"(?P<scheme>(?i:https?|ftp))://"
    r"(?:[\w.~%-]+(?::[\w.~%-]*)?@)?"  # A password keyed in an address is not for publication.
    r"(?P<host>[^\W_][\w.-]*(?::[0-9]{1,5})?)"
    r"(?P<rest>[/?#].*)?",
    re.DOTALL,
)
# The second indicator of 856: the resource itself; its thumbnail, or its title page or contents.
_RESOURCE_INDICATOR = "0"
_RELATED_INDICATORS = ("1", "2")
_RELATED_WORDS = re.compile(
    r"\b(?:tables? des matieres|sommaires?|couvertures?|vignettes?|resumes?|extraits?"
    r"|bande annonce|(?:site|presentation|notice) de l editeur|contents|covers?|thumbnail"
    r"|abstracts?|excerpt|publisher description|copertina|indice|sommario|riassunto|estratto"
    r"|capa|sumario|resumo|excerto|cubierta|portada|tabla de contenidos?|resumen|extracto"
    r"|cuprins(?:ul)?|coperta|rezumat(?:ul)?|обложка|оглавление|содержание|аннотация|резюме"
    r"|inhalt|inhalts(?:verzeichnis|text|angabe)|umschlag(?:bild)?|titelbild|klappentext"
    r"|zusammenfassung|leseprobe)\b"
)
# Suppliers add these to books and discs, with no word on what they are: a cover, or a few bars.
_PICTURE_OR_SOUND = re.compile(r"(?i)\.(?:jpe?g|png|gif|webp|mp3)\b|get(?:image|blob)")
# Types of record, in the leader: maps, pictures and electronic resources.
_TYPES_OF_FILES = "efkl"
_WHOLE_TEXT = re.compile(
    r"\b(?:integral\w*|full ?text|articles?|te[sx]to completo|volltext|полныи текст)\b"
)
_STRAY_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_NEEDS_NO_ESCAPE = "%/?:@!$&'()*+,;=~"


def public_notes(fields: Fields) -> list[Note]:
    """Return each public note once."""
    notes = []
    for field in fields.block("3"):
        if field.tag in _PUBLIC_TAGS:
            text = _note_text(field)
            if text:
                notes.append(Note(field.tag, text))
    for field in fields[FORM_HEADING_TAG]:
        # Its $a is a genre. The rest says whose festschrift, or which exhibition, it is.
        particulars = joined(", ", values(field, _FORM_HEADING_CODES))
        if particulars:
            notes.append(Note(field.tag, joined(" : ", [first(field, "a"), particulars])))
    return list(dict.fromkeys(notes))


def _note_text(field: Field) -> str:
    if field.tag == "326":
        return _frequency(field)
    parts = []
    previous = ""
    for code, value in subfields(field, _SUBFIELDS.get(field.tag, "a")):
        text = clean(value)
        if text:
            parts.append((_separator(field, previous, code), text))
            previous = code
    return punctuated(parts)


def _frequency(field: Field) -> str:
    """Return `Trimestriel (2002-)`, whether or not the parentheses were keyed."""
    frequency = joined(". ", values(field, "a"))
    dates = joined(", ", values(field, "b"))
    if not (frequency and dates):
        return frequency or dates
    in_parentheses = dates if dates.startswith("(") else f"({dates})"
    return f"{frequency.rstrip(' ,;:')} {in_parentheses}"


def _separator(field: Field, previous: str, code: str) -> str:
    """Return the punctuation between two subfields of a note."""
    if field.tag == "328":
        # Reproduction de : Thèse : Médecine : Amiens : 2019. Title of another edition
        return " : " if previous == "z" or code in "bcde" else ". "
    # $f and $g are the fifth and sixth levels of contents. With none above, they are credits.
    if field.tag == "327" and code in "fg" and "b" not in field and "e" not in field:
        return ", " if previous in "fg" else " / "
    return " ; " if field.tag in CONTENTS_TAGS else ". "


def online_access(fields: Fields) -> WithRepairs[OnlineAccess]:
    """Return each web address once, with the text of its link."""
    by_url: dict[str, OnlineAccess] = {}
    repairs = []
    for field in _with_their_notes(fields["856"]):
        for keyed in values(field, "u"):
            url = web_address(keyed)
            if url:
                label = first(field, "2") or first(field, "z")
                by_url.setdefault(url, OnlineAccess(url, label, _is_related(field, url, fields)))
            else:
                repairs.append(Repair("a web address that is not one was left out", "856", keyed))
    return WithRepairs(tuple(by_url.values()), tuple(repairs))


def _with_their_notes(addresses: Sequence[Field]) -> list[Field]:
    """Give an 856 a note such as `Sommaires depuis 1998` that was keyed in a field after it."""
    joined_up: list[Field] = []
    for field in addresses:
        is_only_note = "u" not in field and _RELATED_WORDS.search(fold(first(field, "z")))
        if is_only_note and joined_up and "z" not in joined_up[-1]:
            address = joined_up.pop()
            joined_up.append(
                with_subfields(address, [*address.subfields, *subfields(field, "z")[:1]])
            )
        else:
            joined_up.append(field)
    return joined_up


def _is_related(field: Field, url: str, fields: Fields) -> bool:
    """Tell whether an 856 leads to something about the resource, such as its cover or contents."""
    if field.indicator2 in _RELATED_INDICATORS:
        return True
    words = fold(" ".join(values(field, "23yz")))
    is_said_to_be_whole = field.indicator2 == _RESOURCE_INDICATOR or _WHOLE_TEXT.search(words)
    may_be_such_a_file = fields.type_of_record in _TYPES_OF_FILES or "135" in fields
    is_sample = _PICTURE_OR_SOUND.search(url) and not may_be_such_a_file
    return bool(_RELATED_WORDS.search(words) or is_sample) and not is_said_to_be_whole


def web_address(keyed: str) -> str:
    """Return an address as a valid IRI that is safe to link to, or nothing."""
    url = _URL.fullmatch(f"http://{keyed}" if keyed.startswith("www.") else keyed)
    if not url:
        return ""
    try:
        host = url["host"].encode("idna").decode()
    except UnicodeError:
        return ""
    path, mark, fragment = _STRAY_PERCENT.sub("%25", url["rest"] or "").partition("#")
    rest = quote(path, _NEEDS_NO_ESCAPE) + mark + quote(fragment, _NEEDS_NO_ESCAPE)
    return f"{url['scheme'].lower()}://{host}{rest}"
