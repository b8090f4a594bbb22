"""The site as a reader or a program meets it."""

from contextlib import ExitStack
from dataclasses import replace
from urllib.parse import urlsplit

from lxml import html

from tests.library import application

BASE = "https://data.example.org/cat/"
BOOK = "LDR 00000nam  2200000   450"
SERIAL = "LDR 00000nas  2200000   450"


def record(number, title, *fields, leader=BOOK):
    return "\n".join([leader, f"001 {number}", f"200 1# $a{title}", *fields])


def serial(number, title, *fields):
    return record(number, title, *fields, leader=SERIAL)


def words(element):
    return " ".join(element.text_content().split())


class Reader(ExitStack):
    def __init__(self, settings, **changes):
        super().__init__()
        self.app = self.enter_context(application(replace(settings, base_uri=BASE, **changes)))
        self.app.testing = True
        self.client = self.app.test_client()

    def get(self, address, method="GET", **headers):
        """Takes a URI, a link, or a path under the base."""
        parts = urlsplit(address)
        path = parts.path if parts.path.startswith("/") else f"/cat/{parts.path}"
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.client.open(
            path, method=method, query_string=parts.query, headers=headers, buffered=True
        )

    def page(self, address, language="en"):
        response = self.get(address, accept_language=language)
        assert response.status_code == 200, address
        return html.fromstring(response.text)

    def texts(self, address, xpath, language="en"):
        return [words(each) for each in self.page(address, language).xpath(xpath)]

    def text(self, address, language="en"):
        return self.texts(address, "//main", language)[0]

    def walk(self, address, xpath):
        """What each page of a list has, from the first to the last."""
        found = []
        while address:
            page = self.page(address)
            found += [words(each) for each in page.xpath(xpath)]
            address = next(iter(page.xpath("//a[@rel='next']/@href")), None)
        return found
