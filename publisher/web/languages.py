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
from publisher.web.site import Site
from publisher.web.urls import address

LANGUAGES = {"en": "English", "fr": "Français"}
_DEFAULT_LANGUAGE = "en"
# Babel's own rule for French has a third form, for millions, that a .po file seldom gives.
_PLURAL_RULES = {"en": "n != 1", "fr": "n > 1"}
_YEAR = 365 * 24 * 3600


def install(app: Flask, site: Site) -> None:
    """Translate the pages, and tell templates the reader's language."""
    babel = Babel(app, locale_selector=language)
    babel.domain_instance = _CompiledDomain(site.folders)
    app.context_processor(lambda: {"language": language(), "languages": LANGUAGES})
    app.after_request(_add_language_headers)


def language() -> str:
    """Return the language that the reader chose, now or before, or else that of the browser."""
    if "language" not in g:
        chosen = [request.args.get("lang"), request.cookies.get("lang")]
        accepted = [tag[:2].lower() for tag, quality in request.accept_languages if quality]
        available = (code for code in (*chosen, *accepted) if code in LANGUAGES)
        g.language = next(available, _DEFAULT_LANGUAGE)
    return str(g.language)


def _add_language_headers(response: Response) -> Response:
    """Say which language a page is in, and keep a choice made by `?lang=` in a cookie."""
    if response.mimetype == "text/html":
        response.vary.update(["Accept-Language", "Cookie"])
        response.headers["Content-Language"] = language()
        if request.args.get("lang") in LANGUAGES:
            path = address("").rstrip("/") or "/"
            response.set_cookie(
                "lang", language(), max_age=_YEAR, path=path, httponly=True, samesite="Lax"
            )
    return response


class _CompiledDomain(Domain):  # type: ignore[misc]
    """Compiles the .po files at start-up, so that a library's edits need no other tool."""

    def __init__(self, folders: list[Path]) -> None:
        super().__init__()
        self.translations = {code: _compile(folders, code) for code in LANGUAGES}

    def get_translations(self) -> Translations:
        """Return the translations into the reader's language."""
        return self.translations[language()]


def _compile(folders: list[Path], code: str) -> Translations:
    """Merge the .po files of a language. A message in an earlier folder replaces a later one."""
    merged = Catalog(locale=code, fuzzy=False)
    merged.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({_PLURAL_RULES[code]});")]
    for folder in reversed(folders):
        for path in sorted((folder / "translations" / code).glob("*.po")):
            for message in _read_messages(path):
                if message.id and message.string:
                    merged.delete(message.id, message.context)
                    merged[message.id] = message
    compiled = BytesIO()
    write_mo(compiled, merged)
    compiled.seek(0)
    return Translations(compiled)


def _read_messages(path: Path) -> Catalog:
    try:
        return read_po(BytesIO(path.read_bytes()), abort_invalid=True)
    except (OSError, ValueError, PoFileError) as error:
        raise UsageError(f"{path}: this translation cannot be read: {error}.") from error
