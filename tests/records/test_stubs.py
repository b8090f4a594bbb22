"""What a link says of its target is kept as plain MARC, with its agents and numbers beside it."""

from publisher.marc import stored
from publisher.records.bibliographic.description import describe_stub
from publisher.records.links.stubs import combined
from tests.records.describing import TABLES, describe, parse

TRANSLATION = """
    001 A
    200 1# $aOndine
    454 #1 $12001#$aUndine$150010$3W1$aUndine$1700#1$312$aFouqué$bF.$4070$4440$1702#1$aAlt
"""


def test_a_stub_credits_the_agents_of_its_link():
    (record,) = parse(TRANSLATION)
    (link,) = describe(record).links
    stub = describe_stub(link.citation.short_record, "S", TABLES)
    credits = [(credit.agent.label, credit.role.code) for credit in stub.claims[0].contributions]
    assert credits == [("Fouqué, F.", "070"), ("Fouqué, F.", "440"), ("Alt", "000")]


def test_a_citation_is_stored_as_marc_with_no_json_and_its_agents_as_rows(any_library):
    any_library.load(TRANSLATION)

    [(marc,)] = any_library.rows("SELECT marc FROM citation")
    fields = [str(field) for field in stored.parse(marc).fields]
    assert fields == [r"=200  \\$aUndine"]
    assert any_library.rows(
        "SELECT tag, label, numbers, function_code FROM cited_agent "
        "ORDER BY position, code_position"
    ) == [
        ("700", "Fouqué, F.", "local@:12", "070"),
        ("700", "Fouqué, F.", "local@:12", "440"),
        ("702", "Alt", "", None),
    ]
    assert any_library.rows("SELECT level, value FROM cited_number") == [("Work", "W1")]


def test_a_stub_takes_its_agents_from_a_link_that_is_not_the_fullest():
    (record,) = parse("001 A\n200 1# $aT\n488 #0 $0Z$tT$cParis$e2e$p3 p.\n488 #0 $0Z$aAlt, R.$tT")
    short_records = [link.citation.short_record for link in describe(record).links]
    stub = combined(short_records)
    assert stub == combined(short_records[::-1])
    assert stub.marc == short_records[0].marc
    assert [agent.heading.label for agent in stub.agents] == ["Alt, R."]
