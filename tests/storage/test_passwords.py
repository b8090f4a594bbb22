"""No password in the setting `db` is shown, or becomes the name of a file."""

import os
import sys
import traceback
from contextlib import closing
from pathlib import Path

import pytest

from publisher import Catalogue, Settings
from publisher.catalogue.storage.database import Database
from publisher.errors import CatalogueError, UsageError
from tests.cli.shell import book, run
from tests.library import Library
from tests.postgresql import free_port
from tests.sparql.servers import children, eventually, serving, site

# Every part of every password here has this in it.
SECRET = "hush"
UNDERSTOOD = [
    "postgresql://u:hush@{server}/c",
    "postgres://u:hush/hush:hush%40hush@{server}/c?application_name=a@b",
    "postgresql://u@{server}/c?password=hush",
    "postgresql+psycopg://u@{server}/c?sslpassword=hush&sslmode=disable&password=hush%26hush",
    "postgresql://u@{server}/c?password=hush&password=hush",
]
REFUSED = [
    "host=127.0.0.1 port={port} password=hush",
    " user = u password = 'hush hush://hush'",
    "sslpassword=hush",
    "Server=127.0.0.1;Port={port};Password=hush",
    "postgresql:/u:hush@{server}/c",
    "postgresql:u:hush@{server}/c",
    "postgresql//u:hush@{server}/c",
    "//u:hush@{server}/c",
    "u:hush@{server}/c",
    "{server}/c?password=hush",
    "'postgresql://u:hush@{server}/c'",
    "jdbc:postgresql://{server}/c?user=u&password=hush",
    "mysql://u:hush@{server}/c",
    "sqlite://u:hush@{server}/c?password=hush",
    "postgresql://u:hush@127.0.0.1:port/c",
    # However these were misread, they would lead to no other host.
    "postgresql://u:hush@hush@{server}/c?hostaddr=127.0.0.1",
    "postgresql://u:hush@{server}/hush@{server}/c",
    "postgresql://u:hush@{server}?hush@{server}/c",
    "postgresql://{server}/c?password=hush@{server}/hush",
    "postgresql://u@{server}/c&password=hush",
    "postgresql://u@{server}/c password=hush",
    "postgresql://u@{server}/c?sslmode=disable?password=hush",
    "postgresql://u@{server}/c?password=hush&hush=hush",
    "postgresql://u@{server}/c?PASSWORD=hush",
]


def located(template):
    port = free_port()
    return template.format(server=f"127.0.0.1:{port}", port=port)


def failure_of_a_load(db, kind):
    """All that a program would print of the error, causes included."""
    Path("export.txt").write_text(book("A"), encoding="utf-8")
    with pytest.raises(kind) as raised:
        Catalogue(Settings(db=db)).load(["export.txt"])
    assert os.listdir() == ["export.txt"]
    return "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize("template", UNDERSTOOD)
def test_a_url_is_shown_without_its_password(template):
    db = located(template)
    shown = failure_of_a_load(db, CatalogueError)
    assert "127.0.0.1" in shown
    assert "***" in shown
    assert SECRET not in shown + repr(Settings(db=db)) + repr(vars(Database(db)))


@pytest.mark.parametrize("template", REFUSED)
def test_what_is_not_clearly_a_url_or_a_path_is_refused_and_not_repeated(template):
    db = located(template)
    assert SECRET not in failure_of_a_load(db, UsageError) + repr(Settings(db=db))


def test_keywords_with_no_password_make_no_file_either():
    assert "postgresql://user@host" in failure_of_a_load("dbname=catalogue", UsageError)


@pytest.mark.parametrize(
    "db", ["year=2024/c.db", "./host=a/c.db", "/srv/a:b@c.db", "postgres.db", r"C:\a@b\c.db"]
)
def test_an_odd_path_is_still_a_path(db):
    assert Database(db).path == Path(db)


@pytest.mark.parametrize(
    "given",
    [
        {"db": ["postgresql://u:hush@127.0.0.1/c"]},
        {"db": {"password": "hush"}},
        {"sparql_endpoint": "ftp://u:hush@127.0.0.1/"},
    ],
)
def test_a_setting_of_the_wrong_form_is_shown_without_its_password(given):
    with pytest.raises(UsageError) as raised:
        Settings(**given)
    assert SECRET not in str(raised.value)


def test_settings_show_all_else():
    shown = repr(Settings(db="a.db", sparql_endpoint="http://u:hush@127.0.0.1/sparql"))
    assert shown.startswith("Settings(db='a.db', base_uri='http://localhost:8000/', ")
    assert "sparql_endpoint='http://u:***@127.0.0.1/sparql'" in shown


def test_keywords_without_their_quotes_are_not_repeated():
    status, out, err = run("export", "--db", "host=127.0.0.1", "password=hush")
    assert (status, SECRET in out + err) == (2, False)


def test_neither_a_page_nor_the_log_has_the_password(tmp_path, caplog):
    db = located("postgresql://u@{server}/c?password=hush")
    with site(Settings(db=db, cache=str(tmp_path))) as client:
        page = client.get("/")
    assert (page.status_code, "password=***" in caplog.text) == (503, True)
    assert SECRET not in page.text + caplog.text


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's processes")
def test_the_password_reaches_the_driver_but_no_command_line_or_file_name(
    cluster, empty_template, tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    db = cluster.create_database("guarded", empty_template) + "?password=hush%26hush"
    with closing(Database(db)) as database, database.read() as connection:
        assert connection.connection.driver_connection.info.password == "hush&hush"

    def builder_commands():
        commands = [Path(f"/proc/{pid}/cmdline").read_text() for pid in children(server.pid)]
        return [command for command in commands if "builder" in command]

    with serving(Library(tmp_path, db).settings) as server:
        commands = eventually(builder_commands)
        names = [str(path) for path in tmp_path.rglob("*")]
    assert names
    assert SECRET not in str(commands + names)
