"""Any sequence of loads gives the graph of one fresh load, up to the URIs that were kept."""

import io
from contextlib import closing
from functools import cache

import pyoxigraph as ox
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from publisher import Settings
from publisher.catalogue import addresses, schema
from publisher.catalogue.storage.database import Database
from publisher.rdf.publication import Publication
from tests.library import BASE, Library

HISTORY = {"load", "change", "retired", "trait", "former_mention", "tally"}


def some(*choices, most=1):
    return st.lists(st.sampled_from(choices), max_size=most, unique=True).map("\n".join)


# Few values, so that records keep meeting in numbers, names, titles and links.
BIBLIOGRAPHIC = st.tuples(
    st.sampled_from(["am", "am", "am", "gm", "as"]),
    some("010 ## $a2-253-11517-7", "011 ## $a0035-5666",
         "035 ## $aB1$9sudoc", "035 ## $aB2$9sudoc"),
    some("101 0# $afre", "101 1# $afre$cger", "101 0# $ager"),
    st.sampled_from(["$aOndine", "$aOndine", "$aUndine", "$aOndine$h2", "$aOndine$aSintram"]).map(
        "200 1# {}".format
    ),
    some(
        "410 #0 $tFolio$v2", "410 #0 $tFolio$x0035-5666", "430 #1 $0B2", "430 #1 $0B3$tOld",
        "440 #1 $x0035-5666", "454 #1 $tUndine", "454 #1 $0B1", "451 #0 $y2253115177$tOndine",
        "452 #0 $0B4", "464 #1 $aFouqué, F.$tSintram", "481 #0 $0B3$5MED:A",
        "430 #1 $tOndine", "440 #1 $tOndine", "440 #1 $tUndine", most=2,
    ),
    some("500 10 $aUndine", "500 10 $3W1$aUndine", "500 10 $3W2$aOndine", "500 10 $3W1$aFeu"),
    some("606 ## $aEau", "606 ## $9T1$aEau", "606 ## $3T1$aEaux$xMythe", "606 ## $3T1$aEau",
         "606 ## $3T1$aFeu", "608 ## $aEau", "600 #1 $91$aFouqué$bF.$xCritique",
         "604 ## $aFouqué$bF.$tOndine", "605 ## $3W1$aUndine", most=2),
    some(
        "700 #1 $aFouqué$bF.$4070", "700 #1 $aFouqué$bF.$4070", "700 #1 $91$aFouqué$bF.$4070",
        "700 #1 $92$aFouqué$bF.$4070", "700 #1 $3027783375$91$aLa Motte$4070",
        "700 #1 $aFouqué$bF.$f1777-1843$4070", "702 #1 $aWaquet$4730", "702 #1 $aX$4999",
        "701 #1 $91$aZola$bÉmile", "701 #1 $3027783375$aFouqué$bF.$f1777-1843",
        "701 #1 $6a01$aФуке\n701 #1 $6a01$aFouqué$bF.", most=2,
    ),
    some("995 ## $bMED$kA", "995 ## $bMED$kB", most=2),
)  # fmt: skip
AUTHORITY = st.tuples(
    st.just("x#"),
    st.sampled_from([
        "200 #1 $aFouqué$bF.\n400 #1 $aLa Motte", "035 ## $a027783375$9sudoc\n200 #1 $aFouqué",
        "240 ## $aFouqué$bF.$tUndine\n440 ## $aFouqué$tOndine", "250 ## $aEaux",
    ]),
)  # fmt: skip
LOAD = st.tuples(
    st.dictionaries(
        st.sampled_from(["B1", "B2", "B3", "B4", "B5"]),
        st.one_of(BIBLIOGRAPHIC, BIBLIOGRAPHIC, BIBLIOGRAPHIC, st.just(("am",))),
        min_size=1,
    ),
    st.dictionaries(st.sampled_from(["1", "W1", "T1"]), AUTHORITY | st.just(("x#",)), max_size=2),
).map(lambda both: both[0] | both[1])


def text(number, record):
    kind, *fields = record
    leader = f"LDR 00000{'n' if fields else 'd'}{kind}##2200000###450#"
    return "\n".join(filter(None, [leader, f"001 {number}", *fields]))


@cache
def publication():
    return Publication(Settings(base_uri=BASE))


def state(library, earlier=()):
    """The dump, and how many rows each table has. Checks that each earlier URI answers."""
    out = io.BytesIO()
    with closing(Database(library.settings.db)) as database, database.read() as connection:
        publication().dump(connection, out, format="ntriples")
        for kind, id_ in earlier:
            assert addresses.follow_redirects(connection, kind, id_).known, (kind, id_)
        sizes = {
            name: connection.exec_driver_sql(f'SELECT COUNT(*) FROM "{name}"').scalar()
            for name in schema.metadata.tables.keys() - HISTORY
        }
        tally = dict(connection.exec_driver_sql("SELECT kind, total FROM tally").all())
    assert {kind: tally.get(kind, 0) for kind in addresses.KINDS}.items() <= sizes.items()
    triples = ox.parse(out.getvalue(), ox.RdfFormat.N_TRIPLES)
    return {t for t in triples if not t.subject.value.startswith(f"{BASE}dataset")}, sizes


def resources(triples):
    paths = (t.subject.value.removeprefix(BASE).partition("#")[0].split("/") for t in triples)
    return {tuple(each) for each in paths if each[0] in addresses.KINDS}


def up_to_uris(triples):
    def blank(node):
        path = node.value.removeprefix(BASE)
        minted = isinstance(node, ox.NamedNode) and path.partition("/")[0] in addresses.KINDS
        return ox.BlankNode(f"b{path.encode().hex()}") if minted else node

    dataset = ox.Dataset(ox.Quad(blank(t.subject), t.predicate, blank(t.object)) for t in triples)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


# No shrinking: at several loads an example, it would take minutes.
@settings(max_examples=10, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(loads=st.lists(LOAD, min_size=2, max_size=5))
def test_steps_give_the_graph_of_one_fresh_load(tmp_path_factory, empty_db, loads):
    stepwise = Library(tmp_path_factory.mktemp("steps"), empty_db())
    final, published = {}, set()
    for records in loads:
        summary = stepwise.load(*(text(*each) for each in records.items()))
        assert summary.added + summary.updated + summary.unchanged + summary.deleted == summary.read
        final |= records
        triples, sizes = state(stepwise, published)
        published |= resources(triples)

    fresh = []
    for order in (1, -1):
        library = Library(tmp_path_factory.mktemp("fresh"))
        library.load(*(text(*each) for each in sorted(final.items())[::order]))
        fresh.append(state(library))
    assert fresh[0] == fresh[1]
    assert sizes == fresh[0][1]
    assert up_to_uris(triples) == up_to_uris(fresh[0][0])
