"""Describes a bibliographic record, or the short record of a stub, whole."""

from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Record

from publisher.marc import stored
from publisher.marc.incoming import Repair
from publisher.records import parallels
from publisher.records.agents import names
from publisher.records.agents.contributions import cited_contributions, read_contributions
from publisher.records.bibliographic import (
    coded,
    holdings,
    imprint,
    notes,
    scales,
    series,
    sets,
    subjects,
    titles,
)
from publisher.records.bibliographic.identifiers import read_identifiers
from publisher.records.bibliographic.title_area import designation, title_area
from publisher.records.bibliographic.works import claims
from publisher.records.fields import Fields, values
from publisher.records.kinds import Form, Level
from publisher.records.links import stubs
from publisher.records.links.links import CitingRecord, read_links
from publisher.records.links.notes import link_notes
from publisher.records.model import (
    Contribution,
    Description,
    Link,
    Manifestation,
    Publication,
    ShortRecord,
    Title,
)
from publisher.records.provenance import Provenance
from publisher.records.tables import Tables
from publisher.records.text import display_text, punctuated, sort_key


class _Label(NamedTuple):
    text: str
    sort_key: str


def describe(record: Record, record_id: str, source: str, tables: Tables) -> Description:
    """Return all that a bibliographic record says, but for what it says of withheld copies."""
    fields = Fields(record)
    copies = holdings.ListedCopies(fields, tables.withholding)
    if any(copy.is_withheld for copy in copies.copies):
        shown = Record(fields=holdings.without_withheld_copies(record.fields, copies))
        shown.leader = record.leader
        fields = Fields(shown)
    return _describe(fields, copies, record_id, Provenance.of(fields, source), tables, stub=None)


def describe_stub(short_record: ShortRecord, stub_id: str, tables: Tables) -> Description:
    """Return all that links say of a target that has no record."""
    fields = Fields(stored.parse(short_record.marc))
    copies = holdings.ListedCopies(fields, rules=())
    provenance = Provenance.of(fields, "")
    described = _describe(fields, copies, stub_id, provenance, tables, stub=short_record)
    return described._replace(holdings=holdings.without_shelf_marks(described.holdings))


def _describe(
    fields: Fields,
    copies: holdings.ListedCopies,
    id_: str,
    provenance: Provenance,
    tables: Tables,
    stub: ShortRecord | None,
) -> Description:
    form, resource = coded.form(fields), coded.resource_type(fields)
    codes = coded.read_codes(fields, form, tables)
    identifiers, identifier_repairs = read_identifiers(fields, provenance)
    publication = imprint.publication(fields)
    title = titles.title_proper(fields, codes.languages[0] if codes.languages else "", provenance)
    other_titles = sets.without_uniform_titles_of_sets(titles.other_titles(fields, tables), fields)
    if stub:
        dependent_title = sets.title_of_issue(fields, title.text)
        untitled = stubs.untitled_label(identifiers, is_serial=form is Form.SERIAL)
    else:
        dependent_title = sets.dependent_title(fields, title.text, provenance)
        untitled = f"[{identifiers[0].value if identifiers else id_}]"
    label = _label(title, dependent_title, other_titles, untitled)
    manifestation = _manifestation(fields, form, title, label, publication)
    online_access, address_repairs = notes.online_access(fields)

    # If no copy is shown, it does not matter which one a donor gave: the credit goes with it.
    has_one_copy = len(copies.copies) == 1 or copies.are_all_withheld
    contributions, agent_repairs = read_contributions(
        fields, resource, provenance, tables, has_one_copy=has_one_copy
    )
    if copies.are_all_withheld:
        contributions = tuple(credit for credit in contributions if credit.level is not Level.ITEM)
    if stub:
        contributions += cited_contributions(stub.agents, resource, tables)
    volume = sets.volume(fields)
    citing = CitingRecord(
        id=id_,
        fields=fields,
        provenance=provenance,
        is_serial=form is Form.SERIAL,
        title=title.text,
        publisher=next((statement.name for statement in publication if statement.name), ""),
        main_entry=_main_entry(contributions),
        volume=volume,
        year=manifestation.year,
        original_language=codes.original_language,
        own_numbers={identifier.normalised for identifier in identifiers},
    )
    # The 461 in the short record of an issue only completes its title.
    links, link_repairs = ((), ()) if stub else read_links(citing, tables)

    described = claims.Described(
        fields=fields,
        provenance=provenance,
        manifestation=manifestation,
        volume=volume,
        dependent_title=dependent_title,
        codes=codes,
        contributions=contributions,
        links=links,
        identifiers=identifiers,
        stub=stub,
    )
    stated_subjects = subjects.subjects(fields, provenance, tables)
    title_repairs = () if title.text else (Repair("a record with no title proper was kept", "200"),)
    return Description(
        manifestation=manifestation,
        identifiers=identifiers,
        titles=other_titles,
        responsibility=_responsibility(fields),
        publication=imprint.with_distributors_apart(publication),
        series=series.read_series(fields),
        coded_values=codes.values,
        notes=(
            *notes.public_notes(fields),
            *series.series_in_other_scripts(fields),
            *link_notes(links, tables),
        ),
        classification=subjects.classification(fields),
        online_access=online_access,
        subjects=stated_subjects,
        holdings=holdings.holdings(
            copies, _copy_references(contributions, links), provenance.source
        ),
        links=links,
        claims=claims.claims(described, tables),
        subject_claims=subjects.subject_claims(stated_subjects, tables),
        repairs=(
            *codes.repairs,
            *identifier_repairs,
            *title_repairs,
            *agent_repairs,
            *link_repairs,
            *address_repairs,
        ),
    )


def _label(
    title: titles.TitleProper,
    dependent_title: sets.DependentTitle | None,
    other_titles: Sequence[Title],
    untitled: str,
) -> _Label:
    """Return the best title. With none at all, it is called `untitled`, and is not filed."""
    if dependent_title:
        return _Label(dependent_title.label, sort_key(dependent_title.label))
    best_title = title.text or (other_titles[0].text if other_titles else "")
    return _Label(best_title or untitled, title.sort_key or sort_key(best_title))


def _manifestation(
    fields: Fields,
    form: Form,
    title: titles.TitleProper,
    label: _Label,
    publication: Sequence[Publication],
) -> Manifestation:
    """Return the elements that do not repeat."""
    years = imprint.years(fields, publication)
    return Manifestation(
        number=fields.control("001"),
        label=label.text,
        sort_key=label.sort_key,
        title=title.text,
        form=form,
        title_area=title_area(fields) if title.text else "",
        designation=designation(fields.first("200", "b")),
        edition=_edition(fields),
        imprint=imprint.imprint(publication, is_serial=form is Form.SERIAL),
        year=years.first,
        end_year=years.last,
        uncertain_year=years.is_uncertain,
        numbering=" ; ".join(fields.texts("207", "a")),
        scale=scales.mathematical_data(fields),
        map_scale=scales.map_scale(fields),
        extent=_transcribed(fields, "215", "a"),
        details=_transcribed(fields, "215", "c"),
        dimensions=_transcribed(fields, "215", "d"),
        accompaniment=_transcribed(fields, "215", "e"),
    )


def _transcribed(fields: Fields, tag: str, codes: str) -> str:
    return " ; ".join([display_text(text) for text in fields.texts(tag, codes)])


def _edition(fields: Fields) -> str:
    """Return the edition statement. One in another script is parallel to the first."""
    parts: list[tuple[str, str]] = []
    for field in fields["205"]:
        text = ", ".join(display_text(value) for value in values(field, "ab"))
        is_parallel = parts and parallels.script_of(text) != parallels.script_of(parts[0][1])
        parts.append((" = " if is_parallel else ", ", text))
    return punctuated(parts)


def _responsibility(fields: Fields) -> tuple[str, ...]:
    statements = [display_text(text) for text in fields.texts("200", "fg")]
    return tuple(statement for statement in dict.fromkeys(statements) if statement)


def _main_entry(contributions: Sequence[Contribution]) -> str:
    agents = [credit.agent for credit in contributions if credit.is_main_entry]
    return names.key_in_likeness(agents[0]) if agents else ""


def _copy_references(contributions: Sequence[Contribution], links: Sequence[Link]) -> list[str]:
    references = [credit.copy for credit in contributions] + [link.copy for link in links]
    return [reference for reference in references if reference is not None]
