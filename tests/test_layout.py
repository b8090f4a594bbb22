"""No folder holds more modules than a reader can take in."""

from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MOST_MODULES = 15


@pytest.mark.parametrize("top", ["publisher", "tests"])
def test_no_folder_has_more_than_15_modules(top):
    modules = [path for path in (ROOT / top).rglob("*.py") if path.name != "__init__.py"]
    assert modules
    counts = Counter(str(path.parent.relative_to(ROOT)) for path in modules)
    crowded = {folder: count for folder, count in counts.items() if count > MOST_MODULES}
    assert not crowded, "Move the modules that share a job into a folder of their own."
