"""Headings, citations and claims as rows, and back again.

No function here touches a database, so worker processes can call them.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from publisher.catalogue.storage.row_types import Row, StoredRow
from publisher.errors import CatalogueError
from publisher.matching.heading_keys import heading_match_keys, whole_headings
from publisher.matching.headings import heading_id
from publisher.matching.targets import citation_match_keys
from publisher.matching.works.evidence import Evidence, WorkNumber
from publisher.matching.works.keys import handle
from publisher.records.ids import nomen_fragment
from publisher.records.kinds import (
    AgentType,
    ClaimRole,
    ConceptType,
    Facet,
    Form,
    HeadingKind,
    Level,
    TitleSource,
    WorkKind,
)
from publisher.records.links.reciprocals import Exchange
from publisher.records.model import Citation, CitedAgent, Discriminator, Heading, ShortRecord
from publisher.records.numbers import Number, read_numbers, write_numbers
from publisher.records.parallels import script_of
from publisher.records.text import digest

# The mark that opens a subfield, and so can be in no label.
_BETWEEN_LABELS = "\x1f"
_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class MentionRows(NamedTuple):
    """A heading or a citation, ready to be stored unless the catalogue has it already."""

    row: Row
    """Without the columns that say what it was found to mean."""
    match_keys: Collection[int]
    details: Mapping[str, list[Row]]
    """Its rows in other tables, by the name of the table."""


class StoredClaim(NamedTuple):
    evidence: Evidence
    match_keys: Collection[int]


@lru_cache(maxsize=4096)
def heading_rows(heading: Heading) -> MentionRows:
    """Return what is stored of a heading. Its parts are headings too, and are stored apart."""
    id_ = heading_id(heading)
    row = heading._asdict() | {
        "id": id_,
        "numbers": write_numbers(heading.numbers),
        "parallel_labels": _BETWEEN_LABELS.join(heading.parallel_labels),
        "entry_numbers": write_numbers(heading.entry_numbers),
        "corrections": " ".join(str(number) for number in heading.corrections),
        "last_split": heading.last_split or None,
        "whole": whole_headings(heading)[0],
        "handle": handle(heading),
    }
    del row["parts"]
    parts: list[Row] = [
        {"heading_id": id_, "position": position, "part_id": heading_id(part)}
        for position, part in enumerate(heading.parts)
    ]
    details = {"heading_part": parts, "parallel_name": _parallel_name_rows(heading, id_)}
    return MentionRows(row, heading_match_keys(heading), details)


def _parallel_name_rows(heading: Heading, id_: int) -> list[Row]:
    """Return a Nomen for each script, if a heading is given in several."""
    if not heading.parallel_labels:
        return []
    rows: list[Row] = []
    for text in dict.fromkeys((heading.label, *heading.parallel_labels)):
        script = script_of(text)
        fragment = nomen_fragment(text, language="", script=script)
        rows.append({"heading_id": id_, "fragment": fragment, "text": text, "script": script})
    return rows


def read_heading(row: StoredRow) -> Heading:
    """Return the heading in a row of `heading`, without its parts."""
    kind = HeadingKind(row.kind)
    type_ = AgentType(row.type) if kind is HeadingKind.AGENT else ConceptType(row.type)
    return read_former_heading(row)._replace(kind=kind, type=type_)


def read_former_heading(row: StoredRow) -> Heading:
    """Return a heading that other rules may have stored, with its kind and type as mere texts."""
    return Heading(
        kind=row.kind,
        type=row.type,
        label=row.label,
        sort_key=row.sort_key,
        name_key=row.name_key,
        dates=row.dates,
        depth=row.depth,
        numbers=read_numbers(row.numbers),
        authority_id=row.authority_id or "",
        parallel_labels=tuple(filter(None, (row.parallel_labels or "").split(_BETWEEN_LABELS))),
        entry_numbers=read_numbers(row.entry_numbers or ""),
        corrections=tuple(int(number) for number in re.findall(r"\d+", row.corrections or "")),
        last_split=row.last_split or 0,
    )


def heading_row_keys(row: StoredRow) -> set[int]:
    """Return the match keys of a row of `heading`."""
    return heading_match_keys(read_former_heading(row))


def citation_rows(citation: Citation) -> MentionRows:
    """Return what is stored of a citation. Its ID is a digest of all that."""
    short_record = citation.short_record
    row = {
        "source": citation.source,
        "numbers": write_numbers(citation.numbers),
        "likeness": citation.likeness,
        "title_key": citation.title_key,
        "marc": short_record.marc,
        "citing_id": citation.exchange.record_id,
        "says": citation.exchange.says,
        "expects": citation.exchange.expects,
    }
    details = {
        "cited_agent": _cited_agent_rows(short_record.agents),
        "cited_number": _cited_number_rows(Level.WORK, short_record.work_numbers)
        + _cited_number_rows(Level.EXPRESSION, short_record.expression_numbers),
    }
    contents = [row["source"], row["numbers"], row["likeness"], row["marc"]]
    contents += filter(None, citation.exchange)
    contents += [_to_json(rows) for rows in details.values() if rows]
    id_ = digest("\x1d".join(contents))
    for table_name, rows in details.items():
        details[table_name] = [{"citation_id": id_, **detail} for detail in rows]
    keys = citation_match_keys(citation.numbers, citation.likeness, citation.exchange)
    return MentionRows({"id": id_, **row}, keys, details)


def citation_row_keys(row: StoredRow) -> set[int]:
    """Return the match keys of a row of `citation`."""
    return citation_match_keys(read_numbers(row.numbers), row.likeness, read_exchange(row))


def read_exchange(row: StoredRow) -> Exchange:
    """Return the exchange in a row of `citation`."""
    return Exchange(row.citing_id or "", row.says or "", row.expects or "")


def read_short_record(
    citation: StoredRow, agent_rows: Iterable[StoredRow], number_rows: Iterable[StoredRow]
) -> ShortRecord:
    """Return the short record of a citation, given its rows of `cited_agent` and `cited_number`."""
    rows_by_agent = defaultdict(list)
    for row in sorted(agent_rows, key=lambda row: (row.position, row.code_position)):
        rows_by_agent[row.position].append(row)
    numbers = defaultdict(list)
    for row in sorted(number_rows, key=lambda row: row.position):
        numbers[row.level].append(Number(row.scheme, row.value, row.source))
    return ShortRecord(
        marc=citation.marc,
        agents=tuple(_read_cited_agent(rows) for rows in rows_by_agent.values()),
        work_numbers=tuple(numbers[Level.WORK]),
        expression_numbers=tuple(numbers[Level.EXPRESSION]),
    )


def _cited_agent_rows(agents: Iterable[CitedAgent]) -> list[Row]:
    rows: list[Row] = []
    for position, agent in enumerate(agents):
        for code_position, function_code in enumerate(agent.function_codes or [""]):
            row = {
                "position": position,
                "code_position": code_position,
                "function_code": function_code,
                "tag": agent.tag,
                "type": agent.heading.type,
                "label": agent.heading.label,
                "sort_key": agent.heading.sort_key,
                "name_key": agent.heading.name_key,
                "dates": agent.heading.dates,
                "numbers": write_numbers(agent.heading.numbers),
            }
            rows.append(row)
    return rows


def _read_cited_agent(rows: list[StoredRow]) -> CitedAgent:
    """Return one agent from its rows, which differ only in their function codes."""
    first = rows[0]
    heading = Heading(
        kind=HeadingKind.AGENT,
        type=AgentType(first.type),
        label=first.label,
        sort_key=first.sort_key,
        name_key=first.name_key,
        dates=first.dates,
        numbers=read_numbers(first.numbers),
    )
    function_codes = tuple(row.function_code for row in rows if row.function_code)
    return CitedAgent(heading, first.tag, function_codes)


def _cited_number_rows(level: Level, numbers: Iterable[Number]) -> list[Row]:
    rows: list[Row] = []
    for position, number in enumerate(numbers):
        rows.append({"level": level, "position": position, **number._asdict()})
    return rows


class _JsonCodec(NamedTuple):
    """How a field of `Evidence` goes into JSON and comes back."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def _write_named(values: Iterable[NamedTuple]) -> list[dict[str, Any]]:
    return [value._asdict() for value in values]


def _read_numbers(objects: Iterable[dict[str, str]]) -> list[Number]:
    return [Number(**fields) for fields in objects]


def _write_work_numbers(numbers: Iterable[WorkNumber]) -> list[dict[str, Any]]:
    """Write only the numbers. Which of them a claim owns is decided anew at each grouping."""
    return _write_named(work_number.number for work_number in numbers)


def _read_work_numbers(objects: Iterable[dict[str, str]]) -> list[WorkNumber]:
    return [WorkNumber(number) for number in _read_numbers(objects)]


def _read_discriminators(objects: Iterable[dict[str, str]]) -> list[Discriminator]:
    return [Discriminator(Facet(one["facet"]), one["value"], one["scope"]) for one in objects]


# Any other field is a text, a number, a truth value or a list of those, and goes in as it is.
_JSON_CODECS = {
    "title_source": _JsonCodec(str, TitleSource),
    "kind": _JsonCodec(str, WorkKind),
    "form": _JsonCodec(str, Form),
    "numbers": _JsonCodec(_write_work_numbers, _read_work_numbers),
    "expression_numbers": _JsonCodec(_write_named, _read_numbers),
    "discriminators": _JsonCodec(_write_named, _read_discriminators),
}


def claim_row(claim: StoredClaim) -> Row:
    """Return the row of a claim. All that has no column goes into `evidence`, by name."""
    fields = {name: value for name, value in claim.evidence._asdict().items() if value}
    row = {name: fields.pop(name) for name in ("id", "owner_id", "role")}
    for name, codec in _JSON_CODECS.items():
        if name in fields:
            fields[name] = codec.write(fields[name])
    fields["match_keys"] = sorted(claim.match_keys)
    return {**row, "evidence": _to_json(fields)}


def read_claim(row: StoredRow) -> StoredClaim:
    """Return the claim in a row of `claim`. A field that it was stored without has its default."""
    try:
        fields = json.loads(row.evidence)
        match_keys = fields.pop("match_keys")
        for name, codec in _JSON_CODECS.items():
            if name in fields:
                fields[name] = codec.read(fields[name])
        evidence = Evidence(id=row.id, owner_id=row.owner_id, role=ClaimRole(row.role), **fields)
    except (KeyError, TypeError, ValueError) as error:
        raise CatalogueError(
            f"The works of {row.owner_id} were derived by other rules than this version has, so "
            "nothing was changed. Run `publisher rebuild`, and then try again."
        ) from error
    return StoredClaim(evidence, match_keys)
