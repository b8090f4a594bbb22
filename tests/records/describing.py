"""Records in the manual's line format, read and described with no file and no database."""

import textwrap
from typing import NamedTuple

from pymarc import Record

from publisher import assets
from publisher.marc import canonical, stored
from publisher.marc.incoming import Flavour, Incoming
from publisher.marc.syntaxes import detection
from publisher.records import identity
from publisher.records.authorities import musical_titles, unimarc
from publisher.records.bibliographic import description
from publisher.records.tables import Tables

TABLES = Tables(assets.MAPPINGS)
DESCRIBERS = {
    Flavour.BIBLIOGRAPHIC: description.describe,
    Flavour.AUTHORITY: unimarc.describe,
    Flavour.MUSICAL_TITLE: musical_titles.describe,
}


class Parsed(NamedTuple):
    id: str
    flavour: Flavour
    record: Record


def parse(*texts):
    """Return the records in these texts, each of which may be indented and hold several."""
    content = "\n\n".join(textwrap.dedent(text).strip() for text in texts) + "\n"
    items = detection.read([content.encode()], "the test", "utf-8")
    records = []
    for reading in canonical.check_all(items, "the test"):
        assert isinstance(reading, Incoming), reading.reason
        id_ = identity.record_id("", reading.flavour, stored.number_of(reading.text), reading.text)
        records.append(Parsed(id_, reading.flavour, stored.parse(reading.text)))
    return records


def describe(parsed, tables=TABLES):
    """Return the `Description` of a bibliographic record, or the `Authority` of any other."""
    return DESCRIBERS[parsed.flavour](parsed.record, parsed.id, "", tables)
