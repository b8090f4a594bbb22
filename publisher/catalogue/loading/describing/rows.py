"""Turns stored records into rows of the schema. It needs no database, so workers can do it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pymarc import Record

from publisher.catalogue.loading.describing import mentions
from publisher.catalogue.loading.describing.mentions import MentionRows, StoredClaim
from publisher.catalogue.search.terms import SearchEntry, manifestation_entries
from publisher.catalogue.storage.row_types import Row
from publisher.marc import stored
from publisher.marc.incoming import Flavour, Repair
from publisher.matching.corrected_names import NameCorrections, corrected, corrected_claim
from publisher.matching.works.evidence import evidence_of
from publisher.matching.works.keys import claim_match_keys, indexed_names
from publisher.records import withholding
from publisher.records.authorities import musical_titles, unimarc
from publisher.records.bibliographic import description
from publisher.records.bibliographic.subjects import claim_suffix
from publisher.records.ids import SUBJECT_PREFIX, nomen_fragment, part_id
from publisher.records.kinds import ClaimRole
from publisher.records.model import (
    Authority,
    Citation,
    Claim,
    Description,
    Heading,
    Holdings,
    ShortRecord,
)
from publisher.records.tables import Tables
from publisher.records.text import abridged

# Each of thousands of copies may repeat it.
_LONGEST_TITLE_OF_ITEM = 1000


class RecordToDescribe(NamedTuple):
    id: str
    source: str
    flavour: Flavour
    marc: str


class Stub(NamedTuple):
    id: str
    short_record: ShortRecord
    since: int


class Assignment(NamedTuple):
    """A batch for a worker."""

    ids: Sequence[str]
    """The records or stubs whose statements are to be replaced. Any that are not below are gone."""
    records: Sequence[RecordToDescribe] = ()
    stubs: Sequence[Stub] = ()
    corrections: Mapping[str, NameCorrections] | None = None
    """The curators' corrections of their agents, by the ID of the record or stub."""


class BatchRows:
    """All that a batch of records or stubs states. A row names each column of its table."""

    def __init__(
        self, ids: Sequence[str], corrections: Mapping[str, NameCorrections] | None = None
    ) -> None:
        self.ids = ids
        self._corrections = corrections or {}
        self.by_table: defaultdict[str, list[Row]] = defaultdict(list)
        # Other records may share these, so they are written only where they are new.
        self.headings: dict[int, MentionRows] = {}
        self.citations: dict[int, MentionRows] = {}
        self.roles: dict[str, Row] = {}
        self.claim_match_keys: dict[str, set[int]] = {}
        self.search_entries: list[SearchEntry] = []
        self.repairs: dict[str, Sequence[Repair]] = {}

    def add_manifestation(
        self, id_: str, described: Description, *, stub: bool, since: int
    ) -> None:
        manifestation = described.manifestation
        row = {"id": id_, "stub": stub, "since": since, **manifestation._asdict()}
        self.by_table["manifestation"].append(row)

        named_values: dict[str, Iterable[NamedTuple]] = {
            "identifier": described.identifiers,
            "title": described.titles,
            "publication": described.publication,
            "series": described.series,
            "coded_value": described.coded_values,
            "note": described.notes,
            "classification": described.classification,
            "online_access": described.online_access,
        }
        for table_name, values in named_values.items():
            for position, value in enumerate(values):
                self._add_element(table_name, id_, position, value._asdict())
        for position, text in enumerate(described.responsibility):
            self._add_element("responsibility", id_, position, {"text": text})

        self._add_subjects(id_, described)
        self._add_items(id_, described)
        self._add_links(id_, described)
        for claim in (*described.claims, *described.subject_claims):
            self._add_claim(id_, claim, described.holdings)

    def add_authority(self, id_: str, authority: Authority) -> None:
        row = {
            "id": id_,
            "kind": authority.kind,
            "entity_id": None,
            "heading_id": self._add_name(id_, authority.heading),
            **authority.attributes._asdict(),
        }
        self.by_table["authority"].append(row)

        names: dict[str, Row] = {}
        preferred_text = authority.names[0].text
        for name in authority.names:
            # A rejected form that only repeats the preferred one would refer to itself.
            if name.preferred or name.text != preferred_text:
                fragment = nomen_fragment(name.text, name.language, name.script)
                row = {"authority_id": id_, "fragment": fragment, **name._asdict()}
                names.setdefault(fragment, row)
        self.by_table["name"] += names.values()

        for claim in authority.claims:
            self._add_claim(id_, claim, Holdings(items=(), item_keys={}))

    def add_withheld(self, record_id: str, *, whole: bool, copies: int = 0) -> None:
        self.by_table["withheld"].append({"record_id": record_id, "whole": whole, "copies": copies})

    def rename_items(self, new_ids: Mapping[str, str]) -> None:
        """Replace these IDs of items, wherever a row has them."""
        for table_name, column in (
            ("item", "id"),
            ("link", "item_id"),
            ("contribution", "item_id"),
        ):
            for position, row in enumerate(self.by_table[table_name]):
                if row[column] in new_ids:
                    self.by_table[table_name][position] = {**row, column: new_ids[row[column]]}

    def _add_element(self, table_name: str, id_: str, position: int, values: Row) -> None:
        """Add a row for one of the repeatable elements of a manifestation."""
        self.by_table[table_name].append({"manifestation_id": id_, "position": position, **values})

    def _add_subjects(self, id_: str, described: Description) -> None:
        for position, subject in enumerate(described.subjects):
            row = {
                "tag": subject.tag,
                "heading_id": self._add_heading(subject.concept),
                "whole": subject.whole,
                "genre": subject.genre,
                "agent_heading_id": self._add_name(id_, subject.agent),
                "claim_id": part_id(id_, claim_suffix(subject.work)) if subject.work else None,
            }
            self._add_element("subject", id_, position, row)

    def _add_items(self, id_: str, described: Description) -> None:
        title = abridged(described.manifestation.label, _LONGEST_TITLE_OF_ITEM)
        for item in described.holdings.items:
            row = {
                "id": part_id(id_, item.key),
                "manifestation_id": id_,
                "library": item.library,
                "shelf_mark": item.shelf_mark,
                "label": item.label or title,
                "barcode": item.barcode,
            }
            self.by_table["item"].append(row)

    def _add_links(self, id_: str, described: Description) -> None:
        claim_ids: dict[int, str] = {}
        for claim in described.claims:
            claim_ids |= dict.fromkeys(claim.name.link_positions, part_id(id_, claim.suffix))
        for link in described.links:
            row = {
                "tag": link.tag,
                "type": link.type,
                "citation_id": self._add_citation(link.citation),
                "target_id": None,
                "text": link.text,
                "noted": link.noted,
                "volume": link.volume,
                "volume_key": link.volume_key,
                "item_id": _item_id(id_, link.copy, described.holdings),
                "claim_id": claim_ids.get(link.position),
            }
            self._add_element("link", id_, link.position, row)

    def _add_claim(self, owner_id: str, claim: Claim, holdings: Holdings) -> None:
        claim = corrected_claim(claim, self._corrections.get(owner_id, {}))
        evidence = evidence_of(claim, owner_id)
        if claim.role is ClaimRole.SUBJECT:
            evidence = evidence._replace(owner_id=SUBJECT_PREFIX + owner_id)
        match_keys = claim_match_keys(evidence, indexed_names(claim.name.creators))
        self.by_table["claim"].append(mentions.claim_row(StoredClaim(evidence, match_keys)))
        self.claim_match_keys[evidence.id] = match_keys
        for position, contribution in enumerate(claim.contributions):
            row = {
                "claim_id": evidence.id,
                "position": position,
                "tag": contribution.tag,
                "role": contribution.role.code,
                "level": contribution.level,
                "element": contribution.element,
                "heading_id": self._add_heading(contribution.agent),
                "item_id": _item_id(owner_id, contribution.copy, holdings),
            }
            self.by_table["contribution"].append(row)
            # An unknown code, or that of an instrument, is not in the look-up table.
            if not contribution.role.listed or not contribution.role.code.isdigit():
                self.roles[contribution.role.code] = contribution.role._asdict()

    def _add_name(self, owner_id: str, heading: Heading | None) -> int | None:
        """Add a heading that is in no claim, with the corrections that cover it, if any do."""
        if heading is None:
            return None
        return self._add_heading(corrected(heading, self._corrections.get(owner_id, {})))

    def _add_heading(self, heading: Heading) -> int:
        for part in heading.parts:
            self._add_heading(part)
        rows = mentions.heading_rows(heading)
        self.headings[rows.row["id"]] = rows
        return int(rows.row["id"])

    def _add_citation(self, citation: Citation) -> int:
        rows = mentions.citation_rows(citation)
        self.citations[rows.row["id"]] = rows
        return int(rows.row["id"])


def describe_batch(assignment: Assignment, tables: Tables, load_id: int) -> BatchRows:
    """Return the rows of the records and stubs in an assignment."""
    rows = BatchRows(assignment.ids, assignment.corrections)
    for record in assignment.records:
        parsed = stored.parse(record.marc)
        if withholding.hides_record(parsed, tables.withholding):
            rows.add_withheld(record.id, whole=True)
        elif record.flavour is Flavour.BIBLIOGRAPHIC:
            _add_bibliographic_record(rows, record, parsed, tables, load_id)
        else:
            _add_authority_record(rows, record, parsed, tables)
    for stub in assignment.stubs:
        described = description.describe_stub(stub.short_record, stub.id, tables)
        rows.add_manifestation(stub.id, described, stub=True, since=stub.since)
    return rows


def _add_bibliographic_record(
    rows: BatchRows, record: RecordToDescribe, parsed: Record, tables: Tables, load_id: int
) -> None:
    described = description.describe(parsed, record.id, record.source, tables)
    rows.add_manifestation(record.id, described, stub=False, since=load_id)
    rows.search_entries += manifestation_entries(record.id, described)
    if described.holdings.withheld:
        rows.add_withheld(record.id, whole=False, copies=described.holdings.withheld)
    if described.repairs:
        rows.repairs[record.id] = described.repairs


def _add_authority_record(
    rows: BatchRows, record: RecordToDescribe, parsed: Record, tables: Tables
) -> None:
    describe = unimarc.describe if record.flavour is Flavour.AUTHORITY else musical_titles.describe
    authority = describe(parsed, record.id, record.source, tables)
    if authority:
        rows.add_authority(record.id, authority)
    else:
        rows.repairs[record.id] = [Repair("an authority record with no heading names nothing")]


def _item_id(manifestation_id: str, copy: str | None, holdings: Holdings) -> str | None:
    if copy is None or copy not in holdings.item_keys:
        return None
    return part_id(manifestation_id, holdings.item_keys[copy])
