import pytest

from publisher.marc.files import read


@pytest.fixture(scope="session")
def readings(tmp_path_factory):
    """What a file with this content gives."""
    path = tmp_path_factory.mktemp("marc") / "export"

    def of(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read([path], **options))

    return of
