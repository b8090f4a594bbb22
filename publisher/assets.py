"""Where the folders that ship beside the code are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a checkout keeps them at its top level.
_ROOT = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent

MAPPINGS = _ROOT / "mappings"
MIGRATIONS = _ROOT / "migrations"
TEMPLATES = _ROOT / "templates"
SAMPLE = _PACKAGE / "sample"
