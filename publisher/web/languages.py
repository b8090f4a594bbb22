"""French and English: which one a reader gets, and the translations."""

from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from babel.support import Translations
from flask import Flask, Response, g, request
from flask_babel import Babel, Domain

from publisher.errors import UsageError
from publisher.web.protocol import address
from publisher.web.site import Site

LANGUAGES = {"en": "English", "fr": "Français"}
# Babel's own rule for French has a third form, for millions, that a .po file seldom gives.
_PLURALS = {"en": "n != 1", "fr": "n > 1"}
_YEAR = 365 * 24 * 3600


def install(app: Flask, site: Site) -> None:
    Babel(app, locale_selector=language).domain_instance = _Translated(site.folders)
    app.context_processor(lambda: {"language": language(), "languages": LANGUAGES})
    app.after_request(_remember)


def language() -> str:
    """The reader's choice, now or before, else the browser's."""
    if "language" not in g:
        wanted = [request.args.get("lang"), request.cookies.get("lang")]
        wanted += [tag[:2].lower() for tag, quality in request.accept_languages if quality]
        g.language = next((code for code in wanted if code in LANGUAGES), "en")
    return str(g.language)


def _remember(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(["Accept-Language", "Cookie"])
        response.headers["Content-Language"] = language()
        if request.args.get("lang") in LANGUAGES:
            path = address("").rstrip("/") or "/"
            response.set_cookie("lang", language(), _YEAR, path=path, httponly=True, samesite="Lax")
    return response


class _Translated(Domain):  # type: ignore[misc]
    """Compiles the .po files at start-up, so that a library's edits need no other tool."""

    def __init__(self, folders: list[Path]) -> None:
        super().__init__()
        self.translations = {code: _compile(folders, code) for code in LANGUAGES}

    def get_translations(self) -> Translations:
        return self.translations[language()]


def _compile(folders: list[Path], code: str) -> Translations:
    merged = Catalog(locale=code, fuzzy=False)
    merged.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({_PLURALS[code]});")]
    for folder in reversed(folders):
        for path in sorted((folder / "translations" / code).glob("*.po")):
            try:
                messages = read_po(BytesIO(path.read_bytes()), abort_invalid=True)
            except (OSError, ValueError, PoFileError) as error:
                raise UsageError(f"{path}: this translation cannot be read: {error}.") from error
            for message in messages:
                if message.id and message.string:
                    merged.delete(message.id, message.context)
                    merged[message.id] = message
    compiled = BytesIO()
    write_mo(compiled, merged)
    compiled.seek(0)
    return Translations(compiled)
