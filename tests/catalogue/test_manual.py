import re
from pathlib import Path

from publisher import assets
from publisher.catalogue import schema

MANUAL = (Path(__file__).parents[2] / "docs" / "schema.md").read_text(encoding="utf-8")


def test_the_manual_names_every_table():
    assert [name for name in schema.metadata.tables if f"`{name}`" not in MANUAL] == []


def test_its_queries_answer_on_the_sample(any_library):
    any_library.catalogue.load([assets.SAMPLE])
    queries = re.findall(r"```sql\n(.*?)```", MANUAL, re.DOTALL)
    assert len(queries) == 2
    assert all(map(any_library.rows, queries))
