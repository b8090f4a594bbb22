"""The library's logo and colour, and the static files, of which it may replace any."""

import mimetypes
import os
from pathlib import Path
from typing import NamedTuple

from flask import Flask, Response, abort, send_file
from werkzeug.security import safe_join

from publisher.errors import UsageError
from publisher.settings import Settings
from publisher.web.site import Site

_HOUR = 3600
# WCAG asks for a contrast of 4.5. Against white this leaves room for the tinted backgrounds.
_LEAST_CONTRAST = 6
_DARKENING = 0.95


class _Colour(NamedTuple):
    """Each channel is from 0 to 255."""

    red: int
    green: int
    blue: int


def install(app: Flask, site: Site) -> None:
    """Add the routes of the static files, the theme and the logo."""
    colour = site.settings.colour or Settings().colour
    logo = _check_logo(site.settings.logo) if site.settings.logo else None

    @app.get("/static/<path:filename>")
    def static(filename: str) -> Response:
        path = _find_static_file(site.folders, filename)
        if path is None:
            abort(404)
        return send_file(path, max_age=_HOUR)

    @app.get("/theme.css")
    def theme() -> Response:
        rule = f":root {{ --brand: {colour}; --accent: {_darken_for_text(colour)}; }}\n"
        return Response(rule, mimetype="text/css", headers={"Cache-Control": f"max-age={_HOUR}"})

    @app.get("/logo", endpoint="logo")
    def send_logo() -> Response:
        if logo is None or not logo.is_file():
            abort(404)
        return send_file(logo, max_age=_HOUR)


def _find_static_file(folders: list[Path], filename: str) -> str | None:
    """Return the path of the file in the first folder that has it, and never one outside them."""
    for folder in folders:
        path = safe_join(str(folder / "static"), filename)
        if path and os.path.isfile(path):
            return path
    return None


def _check_logo(name: str) -> Path:
    """Return the full path of the logo, or raise UsageError if it is not an image file."""
    path = Path(name).resolve()
    media_type, _encoding = mimetypes.guess_type(path)
    if not (path.is_file() and media_type and media_type.startswith("image/")):
        raise UsageError(f"{name}: the logo must be an image file (PNG, SVG, JPEG).")
    return path


def _darken_for_text(hex_colour: str) -> str:
    """Darken a colour such as #fc0 or #ffcc00, if need be, until text in it is legible on white."""
    digits = hex_colour.removeprefix("#")
    if len(digits) == 3:
        digits = "".join(digit * 2 for digit in digits)
    colour = _Colour(*bytes.fromhex(digits))
    while _contrast_with_white(colour) < _LEAST_CONTRAST:
        colour = _Colour(*(int(channel * _DARKENING) for channel in colour))
    return f"#{bytes(colour).hex()}"


def _contrast_with_white(colour: _Colour) -> float:
    """Return the contrast ratio as WCAG 2 defines it, from 1 to 21."""
    luminance = (
        0.2126 * _linear(colour.red)
        + 0.7152 * _linear(colour.green)
        + 0.0722 * _linear(colour.blue)
    )
    return 1.05 / (luminance + 0.05)


def _linear(channel: int) -> float:
    """Return the amount of light, from 0 to 1, that an sRGB channel stands for."""
    share = channel / 255
    if share <= 0.04045:
        return share / 12.92
    return float(((share + 0.055) / 1.055) ** 2.4)
