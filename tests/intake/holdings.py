"""Records to serve or to load, and what a catalogue then holds."""

from tests.marc import forms

AUTHORITY_LEADER = "00000nx  a2200000   45  "


def book(number, title="Ondine"):
    return forms.xml(forms.book(number, title))


def authority(number, name="Hugo"):
    return forms.xml([("001", number), ("200", " 1", [("a", name)])], AUTHORITY_LEADER)


def book_text(number, title="Ondine"):
    return f"001 {number}\n200 1# $a{title}"


def authority_text(number, heading="200 #1 $aHugo$bVictor"):
    return f"LDR {AUTHORITY_LEADER}\n001 {number}\n{heading}"


def ids(library):
    return sorted(id_ for (id_,) in library.rows("SELECT id FROM record"))


def titles(library):
    """The title of each published record, by its ID."""
    return dict(library.rows("SELECT id, label FROM manifestation WHERE NOT stub"))


def adds_up(summary):
    outcomes = (summary.added, summary.updated, summary.unchanged, summary.deleted)
    return summary.read + summary.absent == sum(outcomes) + summary.rejected
