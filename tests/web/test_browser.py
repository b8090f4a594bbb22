"""The main journeys in Chromium, on the bundled sample and a real server."""

import shutil
import threading

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from publisher import assets
from tests.library import Library, application

expect.set_options(timeout=30_000)

PHONE = {"width": 360, "height": 740}
PAGES = [
    *("", "search?q=hugo", "browse/titles", "model", "dataset.html", "link/430.html", "absent"),
    *(
        "work/auth-miserables.html",
        "manifestation/ondine-2011.html",
        "manifestation/physique-1963.html",
    ),
]


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def home(browser, tmp_path_factory):
    # A pale colour, since any that a library picks must leave the pages legible.
    library = Library(tmp_path_factory.mktemp("sample"), base_uri="http://x/cat/", colour="#f5a623")
    library.catalogue.load([assets.SAMPLE])
    with application(library.settings) as app:
        server = make_server("127.0.0.1", 0, app, threaded=True)
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.port}/cat/"
        server.shutdown()


def heading(page):
    return page.get_by_role("heading", level=1)


def test_from_a_search_to_a_translator_without_javascript(browser, home):
    with browser.new_page(java_script_enabled=False, viewport=PHONE) as page:
        page.goto(home)
        page.get_by_role("searchbox").fill("miserables hapgood")
        page.get_by_role("button", name="Search").click()
        page.locator(".hits .title a").first.click()
        expect(heading(page)).to_have_text("Les misérables")
        page.get_by_role("link", name="Los miserables").first.click()
        page.get_by_role("link", name="Fernández Cuesta").click()
        expect(page.get_by_role("heading", name="Translator")).to_be_visible()
        page.get_by_role("link", name="Français").click()
        page.get_by_role("link", name="Parcourir").click()
        expect(heading(page)).to_have_text("Titres de A à Z")


def test_through_a_title_history_by_keyboard(browser, home):
    with browser.new_page() as page:
        page.goto(f"{home}manifestation/physique-1963")
        page.keyboard.press("Tab")
        expect(page.get_by_role("link", name="Skip to content")).to_be_in_viewport()
        page.get_by_role("group", name="Title history").focus()
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(heading(page)).to_have_text("Journal de physique théorique et appliquée")


def test_pages_are_accessible_fit_a_phone_and_keep_to_their_policy(browser, home):
    with browser.new_page(viewport=PHONE, locale="fr") as page:
        messages, requests = [], []
        page.on("console", lambda message: messages.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        for path in PAGES:
            response = page.goto(home + path)
            assert response.ok == (path != "absent"), path
            policy = response.headers["content-security-policy"]
            assert "default-src 'none'" in policy
            assert "unsafe" not in policy
            assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path
            results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
            assert results.violations_count == 0, results.generate_report()
        assert [message for message in messages if "Content Security" in message] == []
        assert [url for url in requests if not url.startswith(home)] == []
