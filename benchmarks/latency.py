"""How long the site takes to answer, on a small catalogue and on a large one.

The application is called in this process, so that no fixed cost of HTTP hides a difference.
"""

import random
import re
import statistics
import time
from collections import Counter
from contextlib import closing, contextmanager
from itertools import zip_longest
from typing import NamedTuple
from urllib.parse import urlencode

from sqlalchemy import event, select

from benchmarks.measure import Failed, Line, note, verdict
from publisher import Settings
from publisher.catalogue import schema
from publisher.catalogue.storage.database import Database
from publisher.web import create_app

EACH, VISITS = 50, 3
# These come first to their rows, which a large catalogue may have to read from the disk.
FRESH = ("Pages", "Search")
BUSIEST = """
    SELECT heading.{0}_id FROM {1} JOIN heading ON heading.id = {1}.heading_id
    GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1
"""


class Answer(NamedTuple):
    milliseconds: float
    queries: int


def paths(db):
    """What to ask for, by kind of request: a seeded sample, with the busiest agent and subject."""
    chance, labels, busiest = random.Random(0), {}, {}
    with closing(Database(db)) as database, database.read() as connection:
        for kind, use in (("agent", "contribution"), ("concept", "subject")):
            if id_ := connection.exec_driver_sql(BUSIEST.format(kind, use)).scalar():
                busiest[kind] = id_
        for table in (schema.work, schema.manifestation, schema.agent, schema.concept):
            ids = connection.scalars(select(table.c.id).order_by(table.c.id)).all()
            ids = [*chance.sample(ids, min(EACH, len(ids))), busiest.get(table.name, "")]
            found = select(table.c.id, table.c.label).where(table.c.id.in_(ids))
            rows = connection.execute(found.order_by(table.c.id))
            labels |= {f"/{table.name}/{id_}": label for id_, label in rows}
    words = [re.findall(r"\w+", label.lower()) for label in labels.values()]
    commonest = Counter(word for each in words for word in each if word[3:]).most_common(10)
    common = [_search(word) for word, _ in commonest]
    asked = {
        "Pages": ["/", "/browse/", *(f"{path}.html" for path in labels)],
        "RDF": [f"{path}.ttl" for path in labels],
        "Search": [_search(" ".join(each[:2])) for each in words] + common,
        "Search for the commonest words": common * 2,
    }
    for kind, id_ in busiest.items():
        name = "subject" if kind == "concept" else kind
        asked[f"Page of the busiest {name}"] = [f"/{kind}/{id_}.html"] * 20
    return asked


def _search(query):
    return f"/search?{urlencode({'q': query})}"


@contextmanager
def site(db):
    """Yields a function that asks for a path."""
    app, queries = create_app(Settings(db=db)), []
    app.extensions["cache"].close()  # Building the dump meanwhile would take a core.
    database, client = app.extensions["publisher"].database, app.test_client()
    event.listen(database.engine, "before_cursor_execute", lambda *_: queries.append(1))

    def answer(path):
        queries.clear()
        start = time.perf_counter()
        if (status := client.get(path, follow_redirects=True).status_code) != 200:
            raise Failed(f"{path} answered {status}.")
        return Answer((time.perf_counter() - start) * 1000, len(queries))

    with closing(database):
        yield answer


def in_turn(sites, groups):
    """Each site's answers to its paths. They take turns, so a slow spell falls on both."""
    pairs = zip_longest(*(map(ask, group) for ask, group in zip(sites, groups, strict=True)))
    return [list(filter(None, answers)) for answers in zip(*pairs, strict=True)]


def percentiles(catalogues):
    small, _, large = catalogues.options.sizes
    dbs = catalogues.db(small), catalogues.db(large)
    note("Asking for pages")
    few, many = map(paths, dbs)

    def compared(work, answers):
        before, after = (
            statistics.quantiles([a.milliseconds for a in each], n=20, method="inclusive")[-1]
            for each in answers
        )
        return Line(
            f"{work}, 95th percentile",
            f"at {large:,}, at most twice that at {small:,}",
            f"{after / before:.1f} times: {before:.0f} ms, then {after:.0f} ms",
            verdict(after <= 2 * before),
        )

    with site(dbs[0]) as ask_few, site(dbs[1]) as ask_many:
        sites, later = (ask_few, ask_many), {}
        for name in [name for name in few if name in many]:
            groups = few[name], many[name]
            in_turn(sites, [group[::10] for group in groups])  # Compiles templates and statements.
            if name in FRESH:
                yield compared(f"{name}, first visit", in_turn(sites, groups))
            later[name] = in_turn(sites, [group * VISITS for group in groups])
            yield compared(f"{name}, later visits", later[name])
    before, after = (max(answer.queries for answer in each) for each in later["Pages"])
    yield Line(
        "Queries for a page, at most",
        "a fixed number",
        f"{before} at {small:,}, and {after} at {large:,}",
        verdict(after <= before),
    )
