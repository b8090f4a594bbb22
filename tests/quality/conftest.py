import pytest

from tests.library import Library

BETWEEN_NAMES = ("agent-look-alike", "authority-number-conflict")


@pytest.fixture(scope="module")
def findings_of(empty_db, tmp_path_factory):
    """Checks many cases in one load. Each is a list of records whose numbers start with @."""

    def check(cases):
        library = Library(tmp_path_factory.mktemp("quality"), empty_db())
        records = [
            record.replace("@", f"c{number}-")
            for number, case in enumerate(cases)
            for record in case
        ]
        assert library.load(*records).added == len(records)
        found = [[] for _ in cases]
        for finding in library.catalogue.check().findings:
            case, _, record = finding.record.partition("-")
            message = finding.message.replace(f"{case}-", "")
            # The cases share their Does and their local numbers, but for those about just that.
            if finding.rule not in BETWEEN_NAMES or "Ambigu" in message:
                found[int(case[1:])].append(finding._replace(record=record, message=message))
        return found

    return check
