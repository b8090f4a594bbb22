"""Languages, branding, and what the site does when things go wrong."""

import sqlite3
from contextlib import closing
from urllib.parse import quote

import pytest
from babel.messages.extract import extract_from_file
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import text

from publisher import assets
from publisher.catalogue.storage.database import Database
from publisher.errors import UsageError
from tests.library import Library
from tests.web.reader import record

ROUTES = ["search", "browse/titles", "changes", "work/B1"]
PAGED = ["manifestation/B1.html", "work/B1.html"]
PAGED += ["agent/idref-027783375.html", "concept/idref-027226794.html"]
ARGUMENTS = "q page from to kind form language start after before members citing role lang".split()  # noqa: SIM905
ODD = ["%00", "%ff%fe", "%ed%a0%80", "9" * 30, "-1", "0", "999999999", "²", "%22*%27", "a" * 5000]
ODD += ["%0d%0aX:y", "..%2f..%2fx"]
# To a paged list, whatever is not a cursor is the same first page.
CURSORS = ["1,%2500,a", "1,9223372036854775808,a,b", "99,410,%25ff,B1", "²,%00%ed%a0%80"]


@pytest.mark.parametrize(
    ("header", "language"),
    [("fr-CA,en;q=0.5", "fr"), ("de,en;q=0.8,fr;q=0.5", "en"), ("fr;q=0", "en"), ("", "en")],
)
def test_the_language_follows_the_browser(reader, header, language):
    response = reader.get("", accept_language=header)
    assert response.headers["Content-Language"] == language
    assert "Accept-Language" in response.vary
    assert ("Rechercher" in response.text) == (language == "fr")


def test_the_switch_keeps_the_page_and_is_remembered(library, visit):
    library.load(record("B1", "Assays"), record("B2", "More assays"))
    reader = visit(library)
    (switch,) = reader.page("search?q=assays").xpath("//a[@hreflang='fr']/@href")
    assert " résultats" in reader.text(switch)
    assert reader.page("work/B1.html").get("lang") == "fr"


def test_every_message_is_in_french(reader):
    pages = [path for path in assets.TEMPLATES.glob("*.html") if path.name != "report.html"]
    messages = {
        message if isinstance(message, str) else message[0]
        for path in pages
        for _, message, *_ in extract_from_file("jinja2.ext:babel_extract", path)
    }
    french = reader.app.extensions["babel"].instance.domain_instance.translations["fr"]._catalog
    assert len(messages) > 200
    assert messages <= {key if isinstance(key, str) else key[0] for key in french}


def test_a_library_brands_the_site(library, visit, tmp_path):
    library.load(record("A", "Title"))
    for name, content in {
        "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
        "own/footer.html": "<footer>{{ _('Opening hours') }}</footer>",
        "own/static/local.css": "h1 { color: teal }",
        "own/translations/fr/own.po": 'msgid "Opening hours"\nmsgstr "Horaires"\n\n'
        'msgid "Search"\nmsgstr "Trouver"\n',
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    reader = visit(library, title="A & <B>", logo="logo.svg", colour="#ff0", templates="own")
    assert reader.texts("", "//h1 | //button | //footer", "fr") == [
        "A & <B>",
        "Trouver",
        "Horaires",
    ]
    assert reader.get(reader.page("").xpath("//img/@src")[0]).mimetype == "image/svg+xml"
    assert "teal" in reader.get("static/local.css").text
    assert reader.get("static/site.css").status_code == 200
    # Yellow decorates, but text needs a darker shade.
    assert "--brand: #ff0; --accent: #6" in reader.get("theme.css").text


@pytest.mark.parametrize("setting", ["logo", "templates"])
def test_a_missing_logo_or_folder_is_named(library, visit, setting):
    with pytest.raises(UsageError, match=r"absent\.png"):
        visit(library, **{setting: "absent.png"})


def test_a_missing_or_newer_catalogue_is_explained_without_its_path(new_library, visit):
    reader = visit(new_library)
    response = reader.get("")
    assert response.status_code == 503
    assert "publisher load FILE" in response.text
    assert str(new_library.folder) not in response.text
    new_library.load(record("A", "Title"))
    assert reader.get("").status_code == 200
    with closing(sqlite3.connect(new_library.settings.db)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "newer release" in visit(new_library).get("work/A", accept="text/turtle").text


def test_an_emptied_catalogue_still_has_its_pages(library, visit):
    library.load(record("A", "Title"))
    library.load(record("A", "Title", leader="LDR 00000dam  2200000   450"))
    reader = visit(library)
    for path in ("", "model", "dataset.html", "browse/titles", "sitemap.xml", "changes"):
        assert reader.get(path).status_code == 200


def test_the_site_answers_from_the_last_state_during_a_load(stocked, reader):
    with closing(Database(stocked.settings.db)) as database, pytest.raises(InterruptedError):  # noqa: SIM117
        with database.write() as connection:
            connection.execute(text("UPDATE manifestation SET label = 'Half done'"))
            assert reader.texts("manifestation/B1.html", "//h1") == ["Ondine"]
            raise InterruptedError


def test_a_read_only_role_is_enough(cluster, tmp_path, visit):
    library = Library(tmp_path, cluster.create_database("served"))
    library.load(record("A", "Title"))
    cluster.execute("CREATE ROLE visitor LOGIN")
    cluster.execute("GRANT SELECT ON ALL TABLES IN SCHEMA public TO visitor", "served")
    reader = visit(library, db=cluster.url("served", "visitor"))
    for path in ("", "work/A.html", "work/A.ttl", "search?q=title", "sitemap.xml", "changes"):
        assert reader.get(path).status_code == 200


@pytest.mark.parametrize("odd", ODD + CURSORS, ids=lambda odd: odd[:20])
def test_odd_requests_are_answered(reader, odd):
    everything = "&".join(f"{name}={odd}" for name in ARGUMENTS)
    routes = ROUTES + PAGED if odd in CURSORS else ROUTES
    addresses = [f"{route}?{everything}" for route in routes] + [f"search?q=a&page={odd}"]
    addresses += [f"{start}{odd}" for start in ("", "work/", "role/", "dataset", "static/")]
    addresses += [f"link/{odd}.ttl", f"sitemap.work.{odd}.xml"]
    for address in addresses:
        assert reader.get(address).status_code in (200, 303, 404), address
    assert reader.get("work/B1", accept=odd, accept_language=odd).status_code in (303, 406)


def test_raw_bytes_and_a_bad_host_are_answered(reader):
    for environ in ({"QUERY_STRING": "q=\xff\x00"}, {"PATH_INFO": "/\xff"}, {"HTTP_HOST": "a b:c"}):
        for path in ("/cat/search", "/cat/work/B1", "/cat/browse"):
            assert reader.client.get(path, environ_overrides=environ).status_code < 500


@settings(max_examples=25)
@given(route=st.sampled_from(ROUTES + PAGED), name=st.sampled_from(ARGUMENTS), value=st.text())
def test_no_argument_causes_an_error(reader, route, name, value):
    assert reader.get(f"{route}?{name}={quote(value)}").status_code in (200, 303, 404)
