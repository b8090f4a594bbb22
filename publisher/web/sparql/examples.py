"""The example queries: the files in templates/queries, each with its title on its first line."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from publisher import assets
from publisher.web.sparql.guard import prologue


class Example(NamedTuple):
    name: str
    title: str
    query: str


def examples(base_uri: str, folders: Sequence[Path] = (assets.TEMPLATES,)) -> list[Example]:
    """Return the examples by name, each with its prefixes declared, so that any store can run it.

    A file in an earlier folder replaces one of its name in a later folder, or if empty removes it.
    """
    paths: dict[str, Path] = {}
    for folder in folders:
        for path in folder.glob("queries/*.rq"):
            paths.setdefault(path.stem, path)
    offered = []
    for name, path in sorted(paths.items()):
        text = path.read_text("utf-8-sig", "replace").strip()
        if text:
            offered.append(_example(name, text, base_uri))
    return offered


def _example(name: str, text: str, base_uri: str) -> Example:
    if text.startswith("#"):
        title, _, query = text.partition("\n")
    else:
        title, query = name, text
    whole_query = f"{prologue(query, base_uri)}\n{query}"
    return Example(name=name, title=title.lstrip("# "), query=whole_query)
