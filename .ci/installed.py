"""Uses an installed package as a newcomer would. Its argument is the checkout to compare with."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from publisher import assets

COMMAND = Path(sys.executable).with_name("publisher")
PAGES = {
    "": "Sample catalogue",
    "search?q=concerto+de+chambre": "Kammerkonzert",
    "manifestation/ondine-2011.html": "Waquet",
    "manifestation/ondine-2011.ttl": "Ondine",
}

assert assets.MAPPINGS.is_relative_to(sys.prefix), "this is not the installed package"
for name, folder in {
    "mappings": assets.MAPPINGS,
    "migrations": assets.MIGRATIONS,
    "templates": assets.TEMPLATES,
    "publisher/sample": assets.SAMPLE,
}.items():
    listing = ["git", "-C", Path(sys.argv[1], name), "ls-files"]
    files = subprocess.check_output(listing, text=True).splitlines()
    missing = [file for file in files if not (folder / file).is_file()]
    assert files and not missing, f"the package lacks {missing} of {name}"

with TemporaryDirectory() as folder:
    for arguments in (
        ["mappings", "mine"],
        ["load", assets.SAMPLE],
        ["export", "-o", "sample.ttl", "--mappings", "mine", "--base-uri", "https://example.org/"],
        ["check", "-o", "report.html"],
    ):
        subprocess.run([COMMAND, *arguments], cwd=folder, check=True)
    demo = [COMMAND, "demo", "--port", "0"]
    with subprocess.Popen(demo, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            for path, words in PAGES.items():
                page = httpx.get(address + path, timeout=60, trust_env=False)
                assert words in page.raise_for_status().text, path
        finally:
            server.terminate()
    assert server.returncode == 0
print("The installed package works.")
