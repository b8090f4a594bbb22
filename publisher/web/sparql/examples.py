"""The example queries: the files in templates/queries, each with its title on its first line."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from publisher import assets
from publisher.web.sparql.guard import prologue


class Example(NamedTuple):
    name: str
    title: str
    query: str


def examples(base_uri: str, folders: Iterable[Path] = (assets.TEMPLATES,)) -> list[Example]:
    """Whole queries, for any store. A library's file replaces ours; an empty one removes it."""
    files = {p.stem: p for folder in reversed([*folders]) for p in folder.glob("queries/*.rq")}
    found = []
    for name, path in sorted(files.items()):
        if text := path.read_text("utf-8-sig", "replace").strip():
            title, _, query = text.partition("\n") if text.startswith("#") else (name, "", text)
            found.append(Example(name, title.lstrip("# "), f"{prologue(query, base_uri)}\n{query}"))
    return found
