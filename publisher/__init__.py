"""Publish a UNIMARC catalogue as linked data. The public names are listed in docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from publisher.api import Catalogue
    from publisher.errors import PublisherError
    from publisher.settings import Settings

__all__ = ["Catalogue", "PublisherError", "Settings"]
_MODULES = {"Catalogue": "api", "PublisherError": "errors", "Settings": "settings"}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `publisher --help` starts at once."""
    if name not in _MODULES:
        raise AttributeError(f"module 'publisher' has no attribute {name!r}")
    return getattr(import_module(f"publisher.{_MODULES[name]}"), name)
