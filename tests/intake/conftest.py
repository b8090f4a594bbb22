from datetime import timedelta

import pytest

from tests.intake.holdings import adds_up
from tests.marc.servers import OaiServer
from tests.release.conftest import release  # noqa: F401


@pytest.fixture
def server():
    with OaiServer() as running:
        yield running


@pytest.fixture
def harvest(any_library, server):
    """Harvests `server`, some days after its last change, so that the next sees only news."""

    def run(url=None, **options):
        server.clock += timedelta(days=10)
        summary = any_library.catalogue.harvest(url or server.url, retries=0, **options)
        assert adds_up(summary)
        return summary

    return run
