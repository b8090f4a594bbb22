"""The source of each release, taken from the history of this repository."""

import shutil
import subprocess

import pytest

from tests.release.versions import CHECKOUT, RELEASES, Version


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    commit = request.param
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = tmp_path_factory.mktemp(f"release-{commit}")
    archive = folder / "source.zip"
    command = ["git", "-C", CHECKOUT, "archive", "--output", archive, commit]
    archiving = subprocess.run(command, capture_output=True, check=False)
    if archiving.returncode != 0:
        pytest.skip(f"the release {commit} is not in the history of this checkout")
    shutil.unpack_archive(archive, folder)

    version = Version(folder)
    # If an installed copy won, every test would compare today's code with itself.
    imported = version.python(
        "-c", "import publisher; print(publisher.__file__)", cwd=folder.parent
    )
    assert imported.startswith(str(folder))
    return version
