"""Stored records as rows of the schema. Needs no database, so other processes can do it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from publisher.catalogue import search_terms
from publisher.catalogue.loading import mentions
from publisher.marc import stored
from publisher.marc.incoming import Flavour, Repair
from publisher.records import authorities, musical_titles
from publisher.records.description import describe
from publisher.records.identifiers import short_hash
from publisher.records.model import Authority, Claim, Description, Heading
from publisher.records.tables import Tables

STUB = "stub"


class Source(NamedTuple):
    """A record to describe, or the short record of a stub."""

    id: str
    source: str
    flavour: str
    marc: str
    since: int


class Rows:
    def __init__(self) -> None:
        self.tables: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)
        self.mention_keys: dict[int, list[int]] = {}
        """For each heading and citation; those that the catalogue already has will be dropped."""
        self.repairs: list[tuple[str, Repair]] = []

    def add_manifestation(self, id_: str, stub: bool, since: int, found: Description) -> None:
        tables = self.tables
        tables["manifestation"].append((id_, int(stub), *found.manifestation, since))
        repeatable: dict[str, Sequence[tuple[Any, ...]]] = {
            "identifier": found.identifiers,
            "title": found.titles,
            "responsibility": [(text,) for text in found.responsibility],
            "publication": found.publication,
            "series": found.series,
            "coded_value": found.coded,
            "note": found.notes,
            "classification": found.classification,
            "online_access": found.online_access,
            "subject": [
                (tag, self._heading(each), int(whole)) for tag, each, whole in found.subjects
            ],
        }
        for table, values in repeatable.items():
            if values:
                tables[table] += [(id_, position, *each) for position, each in enumerate(values)]
        for key, library, shelf_mark, label in found.items:
            label = label or found.manifestation.label
            tables["item"].append((_within(id_, key), id_, library, shelf_mark, label))
        evidence_of = {}
        for claim in found.claims:
            for position in claim.name.links:
                evidence_of[position] = _within(id_, claim.suffix)
        for position, link in enumerate(found.links):
            citation_id = mentions.citation_id(link.citation)
            if citation_id not in self.mention_keys:
                self.mention_keys[citation_id] = mentions.citation_keys(*link.citation[1:3])
                tables["citation"].append((citation_id, *link.citation, "", ""))
            stated = (link.tag, link.type, citation_id, "", link.text, int(link.noted))
            part = (link.volume, link.volume_key, link.item and _within(id_, link.item))
            tables["link"].append((id_, position, *stated, *part, evidence_of.get(position, "")))
        self._claims(id_, found.claims)
        if not stub:
            for suffix, terms in search_terms.of(found):
                entry = ("manifestation", id_, _within(id_, suffix), "", "", terms)
                tables["search_entry"].append(entry)
            self.repairs += [(id_, repair) for repair in found.repairs]

    def add_authority(self, id_: str, found: Authority) -> None:
        heading_id = self._heading(found.heading) if found.heading else None
        self.tables["authority"].append((id_, found.kind, None, heading_id, *found.attributes))
        names: dict[str, tuple[Any, ...]] = {}
        for name in found.names:
            # A rejected form that only repeats the preferred one would refer to itself.
            if name.preferred or name.text != found.names[0].text:
                fragment = f"nomen-{short_hash(f'{name.text}|{name.language}|{name.script}')}"
                names.setdefault(fragment, (id_, fragment, *name))
        self.tables["name"] += names.values()
        self._claims(id_, found.claims)

    def _heading(self, heading: Heading) -> int:
        id_ = mentions.heading_id(heading)
        if id_ not in self.mention_keys:
            row, self.mention_keys[id_] = _heading_row(id_, heading)
            self.tables["heading"].append(row)
        return id_

    def _claims(self, owner_id: str, claims: list[Claim]) -> None:
        tables = self.tables
        for claim in claims:
            id_, keys = _within(owner_id, claim.suffix), mentions.claim_keys(claim)
            tables["claim"].append(
                (id_, owner_id, claim.role, mentions.write_evidence(claim, keys))
            )
            tables["match_key"] += [(key, id_) for key in keys]
            for position, each in enumerate(claim.contributions):
                tables["contribution"].append(
                    (
                        *(id_, position, each.tag, each.role.code, str(each.level), each.element),
                        *(self._heading(each.agent), each.item and _within(owner_id, each.item)),
                    )
                )
                if not each.role.listed or not each.role.code.isdigit():
                    tables["role"].append(tuple(each.role))


@lru_cache(maxsize=4096)
def _heading_row(id_: int, heading: Heading) -> tuple[tuple[Any, ...], list[int]]:
    whole = mentions.whole_heading(heading.kind, heading.label)
    row = (id_, *heading, whole, mentions.handle(heading), "", "")
    return row, mentions.heading_keys(heading.kind, whole, heading.numbers)


def _within(owner_id: str, suffix: str) -> str:
    return f"{owner_id}--{suffix}" if suffix else owner_id


def derive(records: Iterable[Source], tables: Tables) -> Rows:
    rows = Rows()
    for id_, source, flavour, marc, since in records:
        record = stored.parse(marc)
        if flavour in (Flavour.BIBLIOGRAPHIC, STUB):
            stub = flavour == STUB
            rows.add_manifestation(
                id_, stub, since, describe(record, id_, source, tables, stub=stub)
            )
            continue
        reader = authorities if flavour == Flavour.AUTHORITY else musical_titles
        if authority := reader.describe(record, id_, source, tables):
            rows.add_authority(id_, authority)
        else:
            rows.repairs.append((id_, Repair("an authority record with no heading names nothing")))
    return rows
