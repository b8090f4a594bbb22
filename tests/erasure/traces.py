"""Searches all that a catalogue keeps for a name."""

import gzip
import re
from pathlib import Path

from publisher.catalogue import schema

# The index cuts off what a term shares with the one before, so only the end of the name is sought.
NAME = "rasemeson"
HER_HEADING = "700 #1 $aErasemeson$bJeanne$f1990-....$4070"
HER_BOOK = f"001 B1\n200 1# $aSouvenirs\n{HER_HEADING}"
OTHER_BOOK = "001 B9\n200 1# $aOndine\n700 #1 $aFouqué$bFriedrich$4070"
HIDDEN = "\n942 ## $n1"


def deleted(number):
    return f"LDR 00000dam##2200000###450#\n001 {number}"


def her_path(library):
    [(id_,)] = library.rows(
        "SELECT DISTINCT entity_id FROM change WHERE kind = 'agent' AND entity_id > 'erasemeson' "
        "AND entity_id < 'erasemesoo'"
    )
    return f"agent/{id_}"


def traces(library, name=NAME):
    """The tables, statistics and files that hold the name, in any case."""
    holders = []
    for table in schema.metadata.tables:
        if name in str(library.rows(f'SELECT * FROM "{table}"')).lower():
            holders.append(table)
    if library.settings.db.startswith("postgresql"):
        statistics = library.rows("SELECT tablename, CAST(pg_stats AS text) FROM pg_stats")
        holders += [f"statistics of {table}" for table, row in statistics if name in row.lower()]
    return holders + files_holding(library, name)


def files_holding(library, name):
    files = []
    if not library.settings.db.startswith("postgresql"):
        database = Path(library.settings.db)
        files += database.parent.glob(f"{database.name}*")
        files += database.parent.glob(f"{database.name}.cache/**/*")
    if library.settings.cache:
        files += Path(library.settings.cache).rglob("*")
    holders = []
    for path in files:
        if path.is_file():
            data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            if re.search(name.encode(), data, re.IGNORECASE):
                holders.append(path.name)
    return holders
