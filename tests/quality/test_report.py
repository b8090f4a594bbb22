import csv
import io
import json

import lxml.html
import pytest

from publisher.errors import UsageError

FAULTY = """
    001 B1
    200 1# $aOndine
    430 #1 $a<script>alert(1)</script>;=cmd
    700 #1 $aFouqué
    702 #1 $aWaquet
"""


def written(report, format):
    out = io.StringIO()
    report.write(out, format)
    return out.getvalue()


def test_counts_come_by_rule_and_the_gravest_first(library):
    library.load(FAULTY)
    report = library.catalogue.check()
    assert list(report.counts.items()) == [("link-no-title", 1), ("function-code-missing", 2)]
    assert report.errors == 1
    lines = written(report, "text").splitlines()
    assert lines[0] == "1 record checked: 1 error, 2 warnings."
    assert lines[2].split()[:3] == ["1", "error", "link-no-title"]
    assert lines[-1].startswith('  record B1, field 702: "Waquet" has no function code. Give')


def test_a_finding_is_plain_text(library):
    library.load(FAULTY)
    for finding in library.catalogue.check().findings:
        assert {type(value) for value in finding} == {str}


def test_json_is_a_list_of_findings(library):
    library.load(FAULTY, source="site")
    report = library.catalogue.check()
    assert json.loads(written(report, "json"))[1] == {
        "rule": "function-code-missing",
        "severity": "warning",
        "source": "site",
        "record": "B1",
        "tag": "700",
        "message": '"Fouqué" has no function code. '
        "Give the function in $4, such as 070 for an author.",
    }


@pytest.mark.parametrize("number", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_no_cell_of_the_csv_is_a_formula(library, number):
    library.load(FAULTY.replace("B1", number))
    rows = list(csv.DictReader(io.StringIO(written(library.catalogue.check(), "csv"))))
    assert [row["record"] for row in rows] == [f"'{number}"] * 3
    assert ";'=cmd" in rows[0]["message"]


def test_the_page_keeps_text_as_text_and_loads_nothing(library):
    library.load(FAULTY)
    page = lxml.html.fromstring(written(library.catalogue.check(), "html"))
    assert not page.xpath("//script | //link | //*[@src]")
    assert page.xpath("//@href") == [f"#{id_}" for id_ in page.xpath("//table/@id")]
    assert len(page.xpath("//details//tbody/tr")) == 3
    assert "<script>alert(1)</script>" in page.text_content()


def test_a_sound_catalogue_has_an_empty_report(library):
    library.load("001 B1\n200 1# $aOndine")
    report = library.catalogue.check()
    assert json.loads(written(report, "json")) == []
    assert written(report, "text") == "1 record checked: no findings.\n"
    assert written(report, "csv") == "rule,severity,source,record,tag,message\n"
    assert "No findings." in written(report, "html")


def test_a_rule_can_be_switched_off(library):
    library.load(FAULTY)
    report = library.catalogue.check(disable=["link-no-title"])
    assert (report.counts, report.errors) == ({"function-code-missing": 2}, 0)
    with pytest.raises(UsageError, match=r"no rule 448\. The rules are .*link-changed-back"):
        library.catalogue.check(disable=["448"])


def test_one_source_can_be_checked(any_library):
    record = "001 B1\n200 1# $aT\n461 #0 $0X$tSet\n700 #1 $aDoe"
    any_library.load(record)
    any_library.load(record, source="bnf")
    check = any_library.catalogue.check
    assert [each.source for each in check().findings] == ["", "bnf", "", "bnf"]
    assert [each.source for each in check(source="bnf").findings] == ["bnf", "bnf"]
    assert [each.source for each in check(source="").findings] == ["", ""]
    with pytest.raises(UsageError, match="Named sources: bnf"):
        check(source="bfn")


def test_a_merged_record_is_not_checked(any_library):
    any_library.load(FAULTY, "001 B2\n035 ## $aB1$9sudoc\n200 1# $aOndine")
    report = any_library.catalogue.check()
    assert (report.checked, list(report.findings)) == (1, [])


def test_a_record_with_no_number_is_named_by_its_title(library):
    library.load("200 1# $aOndine\n700 #1 $aFouqué")
    [finding] = library.catalogue.check().findings
    assert finding.message.endswith('The record has no 001; its title is "Ondine".')


def test_private_fields_are_never_shown(library):
    library.load("""
        001 B1
        200 1# $aOndine
        488 #0 $tOther$1830 secret$1995##secret
        499 ## $1secret
        790 #1 $asecret
        830 ## $asecret
    """)
    report = library.catalogue.check()
    assert report.counts == {"link-malformed-field": 2}
    assert "secret" not in written(report, "json")


def test_real_musical_titles_break_no_rule(library, shared):
    library.catalogue.load([shared / "corpus" / "doremus-tum"], rejects=library.folder / "rejects")
    report = library.catalogue.check()
    assert report.checked > 50
    assert report.counts == {}
