"""What a 4XX says of its target. Embedded fields are read into the standard subfields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pymarc import Field, Indicators, Subfield

from publisher.records import names, numbers, titles
from publisher.records.fields import values
from publisher.records.model import Heading
from publisher.records.roles import AGENT_TAGS
from publisher.records.text import clean, punctuated, shown

# For an embedded tag: its own subfield codes, and the standard subfield that some of them become.
_EMBEDDED = {
    "010": ("abdz9", {"a": "y"}),
    "011": ("abdfgyz", {"a": "x"}),
    "013": ("abdz", {"a": "m"}),
    "040": ("az", {"a": "z"}),
    "200": ("abcdefghijkrvz3", dict(zip("abcdefghiv", "tbtlofghiv", strict=True))),
    "205": ("abdfg", {"a": "e"}),
    "210": ("abcdefghrs", {"a": "c", "c": "n", "d": "d"}),
    "214": ("abcdrs", {"a": "c", "c": "n", "d": "d"}),
    "215": ("abcdef", {"a": "p"}),
    "225": ("adefhivxz", {}),
    "500": ("abhijklmnqrsuvwxyz23", {"v": "v"}),
    "510": ("aehijnz", {"a": "l"}),
    "530": ("abjv", {"v": "v"}),
    "856": ("abcdefghijklmnopqrsuvwxyz2", {"u": "u"}),
}
# These have no standard subfield, and pass whole into the target's description.
_WHOLE = {
    "101": "abcdefghij2",
    "102": "abc2",
    "123": "abcdefghijkmnop",
    "130": "a",
    "206": "abcdef",
}
_AGENT_CODES = "abcdefghkop34789"
_TAG = re.compile(r"(001|0[1-9]\d|[1-9]\d\d)(.*)", re.DOTALL | re.ASCII)
# In bare parentheses, two years are the dates of the title.
_LABELLED_ISSN = re.compile(
    r"[,. ]{0,3}(?:\(?ISSN:? ?|\((?!(?:1\d|20)\d\d-(?:1\d|20)\d\d))(\d{4}-\d{3}[\dX])\)?", re.ASCII
)
_SHELF_MARK = re.compile(r" ?< [^<>]* >$")


@dataclass
class Cited:
    """A link field in the terms of the standard subfields, whichever technique it uses."""

    subfields: list[tuple[str, str]] = field(default_factory=list)
    agents: list[tuple[Heading, str, list[str]]] = field(default_factory=list)
    """Each with its tag and its function codes."""
    title_numbers: list[str] = field(default_factory=list)
    uniform: str = ""
    key_title: str = ""
    whole: list[Field] = field(default_factory=list)
    malformed: list[str] = field(default_factory=list)
    """Each $1 that does not open a field."""
    title: str = ""
    _shown: list[tuple[str, str]] = field(default_factory=list)
    _by_code: dict[str, list[str]] = field(default_factory=dict)

    def has(self, code: str) -> bool:
        return any(own == code and shown(value) for own, value in self.subfields)

    def close(self) -> None:
        """All the subfields are in, so their texts may be asked for."""
        self._shown = [(code, text) for code, value in self.subfields if (text := shown(value))]
        for code, text in self._shown:
            self._by_code.setdefault(code, []).append(text)
        if "t" in self._by_code:
            self.title = titles.compose([each for each in self._shown if each[0] in "thi"])

    def all(self, codes: str) -> Sequence[str]:
        if len(codes) == 1:
            return self._by_code.get(codes, ())
        return [text for code, text in self._shown if code in codes]

    def one(self, code: str) -> str:
        return self._by_code.get(code, ("",))[0]

    @property
    def authors(self) -> list[Heading]:
        return [agent for agent, tag, _ in self.agents if tag[2] in "01"]


def cited(link: Field, provenance: numbers.Provenance) -> Cited:
    target = Cited()
    standard, embedded = _split(link, target)
    for each in embedded:
        _read_embedded(each, target, provenance)
    embedded_title = embedded and (target.has("t") or target.uniform or target.key_title)
    # Many catalogues put the title in $a, and give no $t.
    if not embedded_title and not any(code == "t" and shown(value) for code, value in standard):
        standard = [Subfield("t" if code == "a" else code, value) for code, value in standard]
    _read_standard(standard, target, provenance)
    if not target.has("t"):
        loose = [text for text in target.malformed if not _is_number(text)]
        target.subfields.insert(0, ("t", target.uniform or target.key_title or "".join(loose[:1])))
    if target.malformed and not target.has("0"):
        target.subfields += [("0", text) for text in target.malformed if _is_number(text)][:1]
    target.close()
    return target


def _is_number(text: str) -> bool:
    return " " not in text and any(map(str.isdigit, text))


def _split(link: Field, target: Cited) -> tuple[list[Subfield], list[Field]]:
    """A subfield that the open embedded field cannot have is a standard one."""
    standard: list[Subfield] = []
    embedded: list[Field] = []
    own = ""
    for subfield in link.subfields:
        code, value = subfield
        if code != "1":
            (embedded[-1].subfields if code in own else standard).append(subfield)
            own = own if code in own or code.isdigit() else ""
            continue
        own, match = "", _TAG.fullmatch(value.lstrip())
        tag, rest = match.groups() if match else ("", "")
        if tag == "001" and rest.strip():
            standard.append(Subfield("0", rest))
        elif tag in ("", "001") or (rest[:3].isdigit() and len(rest) > 2) or not _opens(rest):
            target.malformed.append(clean(value))
        else:
            indicators = rest.replace("#", " ").ljust(2)
            keyed = [Subfield("a", rest[2:])] if rest[2:].strip() else []
            embedded.append(Field(tag, Indicators(indicators[0], indicators[1]), keyed))
            own = _AGENT_CODES if tag in AGENT_TAGS else _WHOLE.get(tag, "")
            own = own or _EMBEDDED.get(tag, ("abcdefghijklmnopqrsuvwxyz2346789",))[0]
    return standard, embedded


def _opens(rest: str) -> bool:
    """Whether what follows a tag can be its indicators."""
    return all(indicator in "0123456789 #|_\\" for indicator in rest[:2])


def _read_embedded(embedded: Field, target: Cited, provenance: numbers.Provenance) -> None:
    tag = embedded.tag
    if tag in _EMBEDDED:
        becomes = _EMBEDDED[tag][1]
        target.subfields += [(becomes[c], v) for c, v in embedded.subfields if c in becomes]
    if tag in ("200", "500"):
        target.title_numbers += [n for v in values(embedded, "3") for n in provenance.authority(v)]
    if tag in _WHOLE:
        target.whole.append(embedded)
    elif tag in AGENT_TAGS and (agent := names.agent(embedded, provenance)):
        target.agents.append((agent, tag, values(embedded, "4")))
    elif tag == "500":
        target.uniform = titles.work_title(embedded, "ahiklnqrsuw")
    elif tag == "530":
        target.key_title = titles.key_title(embedded)
    elif tag == "225":
        series = titles.compose(each for each in embedded.subfields if each.code in "ahi")
        target.subfields.append(("s", series))


def _read_standard(subfields: list[Subfield], target: Cited, origin: numbers.Provenance) -> None:
    waiting: list[str] = []
    for code, value in subfields:
        if code == "3" and "://" in value and not origin.public(clean(value)):
            target.subfields.append(("u", value))
        elif code == "3":
            waiting += origin.authority(clean(value)) if clean(value) else []
        elif code == "a":
            if author := names.from_text(value, waiting):
                target.agents.append((author, "700", []))
            waiting = []
        elif code == "t":
            target.title_numbers += waiting
            waiting = []
            title = _SHELF_MARK.sub("", value)
            # An ISSN keyed at the end of the title.
            issn = _LABELLED_ISSN.search(title)
            if issn and not clean(title[issn.end() :]).strip("."):
                target.subfields.append(("x", issn[1]))
                title = title[: issn.start()]
            target.subfields.append(("t", title))
        else:
            target.subfields.append((code, value))


def as_note(target: Cited) -> str:
    """The target as a note cites it: `Ligand quarterly. ISSN 0199-4797`."""
    parts = [("", target.title)]
    for separator, code in ((" = ", "l"), (" : ", "o")):
        for text in target.all(code):
            parts.append((separator, text))
    responsible = target.all("fg") or [author.label for author in target.authors]
    parts += [(" / ", " ; ".join(responsible)), (". ", target.one("e"))]
    imprint = [("", " ; ".join(target.all("c"))), (" : ", " : ".join(target.all("n")))]
    parts.append((". ", punctuated([*imprint, (", ", target.one("d"))])))
    for scheme, code in (("ISSN", "x"), ("ISBN", "y"), ("ISMN", "m")):
        for text in target.all(code):
            if number := numbers.issn(text) if code == "x" else text:
                parts.append((". ", f"{scheme} {number}"))
    text = punctuated(parts) or target.one("0") or target.one("u") or target.one("z")
    return punctuated([("", text), (", ", target.one("v"))]) if text else ""
