"""What a catalogue's URIs lead to."""

from contextlib import closing

from publisher.catalogue import addresses
from publisher.catalogue.storage.database import Database

GONE = "gone"


def fates(library, paths):
    """For each path, the ID that answers for it now; or gone, or unknown."""
    found = {}
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        for path in paths:
            known, current = addresses.follow_redirects(connection, *path.split("/"))
            found[path] = (current or GONE) if known else "unknown"
    return found


def fate(library, path):
    return fates(library, [path])[path]


def labels(library):
    """The label of each published resource, by its path."""
    selects = [f"SELECT '{kind}/' || id, label FROM {kind}" for kind in addresses.KINDS]
    return dict(library.rows(" UNION ALL ".join(selects)))


def destinations(library, paths):
    """For each path, the label of what it leads to now; or gone."""
    published = labels(library)
    found = {}
    for path, id_ in fates(library, paths).items():
        found[path] = published.get(f"{path.partition('/')[0]}/{id_}", id_)
    return found


def feed(library):
    """The last load's entries, as in ("Move", "agent/a", "b")."""
    return library.rows(
        "SELECT activity, kind || '/' || entity_id, successor FROM change "
        "WHERE load_id = (SELECT max(id) FROM load) ORDER BY id"
    )
