"""Templates hold no cataloguing rules, and a library's copies of the released ones still work."""

import io
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
from jinja2 import Environment, nodes

from publisher import assets
from publisher.records.kinds import Level
from tests.library import Library
from tests.web.conftest import RECORDS
from tests.web.reader import BASE, Reader, record

RELEASE = "e1313b1"
REPOSITORY = Path(__file__).parents[2]
# `publisher check` renders report.html, and takes no copy from the library.
TEMPLATES = sorted(path for path in assets.TEMPLATES.glob("*.html") if path.name != "report.html")

TAG_OR_CODE = re.compile(r"\d[\dX]{2}(-[a-z-]+)?")
NAMED_ROLE_OR_LINK = re.compile(r"\b(?:role|link)[:/]\d{3}\b")
CODED_COLUMNS = ("tag", "shown_tag", "code")


def cataloguing_rules(source):
    """Return the tags, function codes and LRM levels that a template lists or tests."""
    tree = Environment(extensions=["jinja2.ext.i18n"]).parse(source)
    rules = NAMED_ROLE_OR_LINK.findall(source)
    messages = [call.args[0] for call in tree.find_all(nodes.Call) if is_gettext(call)]
    for constant in tree.find_all(nodes.Const):
        is_message = any(constant is message for message in messages)
        if isinstance(constant.value, str) and not is_message:
            text = constant.value
            if TAG_OR_CODE.fullmatch(text) or text in list(Level):
                rules.append(text)
    # A tag can also be tested in part, as in row.tag[0] or row.tag.startswith("3"), or as a number.
    for node in tree.find_all((nodes.Getitem, nodes.Getattr, nodes.Filter)):
        if isinstance(node, nodes.Filter) and node.name != "int":
            continue
        if isinstance(node.node, nodes.Getattr) and node.node.attr in CODED_COLUMNS:
            rules.append(node.node.attr)
    return rules


def is_gettext(call):
    return isinstance(call.node, nodes.Name) and call.node.name == "_"


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda path: path.name)
def test_a_template_holds_no_tag_or_function_code(template):
    assert cataloguing_rules(template.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "source",
    [
        '{% if row.tag == "330" %}{% endif %}',
        '{{ notes | selectattr("tag", "lt", "400") }}',
        '{{ row.type in ("447-partner",) }}',
        '{{ row.tag.startswith("3") }}',
        '{{ row.tag[0] == "4" }}',
        "{{ role.code | int == 70 }}",
        '{{ row.level != "Work" }}',
        "<code>role:730</code>",
    ],
)
def test_a_rule_in_a_template_would_be_noticed(source):
    assert cataloguing_rules(source)


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The folder of the released templates."""
    command = ["git", "-C", REPOSITORY, "archive", RELEASE, "templates"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (FileNotFoundError, subprocess.CalledProcessError):
        pytest.skip(f"the release {RELEASE} is not in the history of this checkout")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        for member in tar:
            if member.isfile():
                path = folder / Path(member.name).relative_to("templates")
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(tar.extractfile(member).read())
    return folder


@pytest.fixture(scope="module")
def varied_library(tmp_path_factory):
    """The usual records, and others for the parts of the templates that those do not reach."""
    library = Library(tmp_path_factory.mktemp("varied"), base_uri=BASE)
    library.catalogue.load([RECORDS])
    in_series = ("410 #0 $0SERIES", "700 #1 $aGrimm$4070")
    library.load(
        record(
            "M1",
            "Mateo Falcone$cCarmen",
            "326 ## $aMonthly",
            "464 #0 $tColomba$aMérimée, Prosper",
            "481 #1 $0B1$tOndine",
            "600 #1 $aGrimm",
            "700 #1 $aMérimée$bProsper$4070",
            "995 ## $k840 MER",
        ),
        record("N1", "Sonate", "500 10 $3FRBNF139120286$aSonates"),
        record("SERIES", "Tales"),
        *(record(f"V{number}", f"Tale {number}", *in_series) for number in range(60)),
    )
    return library


@pytest.fixture(scope="module")
def addresses(varied_library):
    """Pages that between them use every template and nearly every branch."""
    items = varied_library.rows("SELECT id FROM item")
    (grimm,) = varied_library.rows("SELECT id FROM agent WHERE label = 'Grimm'")
    resources = [
        *(f"manifestation/{id_}" for id_ in ("B1", "M1", "S2", "SERIES")),
        *(f"work/{id_}" for id_ in ("B1", "M1", "S1", "bnf-13912027", "bnf-13912028")),
        *(f"item/{id_}" for (id_,) in items),
        *(f"agent/{id_}" for id_ in ("idref-027783375", "idref-081257872", *grimm)),
        *("expression/B1", "concept/idref-027226794", "role/730", "link/430", "dataset"),
    ]
    return [
        *(f"{path}.html" for path in resources),
        "manifestation/SERIES.html?members=2",
        *("", "model", "browse/titles", "browse/titles?start=tale", "search?q=ondine", "nowhere"),
    ]


def render(library, addresses, **settings):
    """Return each page without its layout of white space, and the templates that were used."""
    pages = {}
    with Reader(library.settings, **settings) as reader:
        for address in addresses:
            response = reader.get(address, accept_language="fr")
            assert response.status_code == (404 if address == "nowhere" else 200), address
            pages[address] = " ".join(response.text.split())
        return pages, {Path(used.filename) for used in reader.app.jinja_env.cache.values()}


@pytest.fixture(scope="module")
def default_pages(varied_library, addresses):
    pages, _ = render(varied_library, addresses)
    return pages


def test_all_the_released_templates_give_the_same_pages(
    varied_library, addresses, default_pages, released
):
    pages, used = render(varied_library, addresses, templates=str(released))
    assert {path.parent for path in used} == {released.resolve()}
    assert pages == default_pages


def test_each_released_template_gives_the_same_pages_among_the_current_ones(
    varied_library, addresses, default_pages, released, tmp_path
):
    for template in TEMPLATES:
        original = released / template.name
        if not original.exists() or original.read_bytes() == template.read_bytes():
            continue  # A library has no copy of it, or its copy is what the other tests use.
        folder = tmp_path / template.stem
        folder.mkdir()
        copy = Path(shutil.copy(original, folder)).resolve()
        pages, used = render(varied_library, addresses, templates=str(folder))
        assert copy in used, f"Add a page that uses {template.name} to `addresses`."
        assert pages == default_pages, template.name
