"""The library's logo and colour, and the static files, of which it may replace any."""

import mimetypes
import os
from pathlib import Path

from flask import Flask, Response, abort, send_file
from werkzeug.security import safe_join

from publisher.errors import UsageError
from publisher.settings import Settings
from publisher.web.site import Site

Colour = tuple[int, ...]
_HOUR = 3600
# WCAG asks for a contrast of 4.5. Against white this leaves room for the tinted backgrounds.
_CONTRAST = 6


def install(app: Flask, site: Site) -> None:
    colour = site.settings.colour or Settings().colour
    logo = Path(site.settings.logo).resolve()
    is_image = (mimetypes.guess_type(logo)[0] or "").startswith("image/")
    if site.settings.logo and not (logo.is_file() and is_image):
        raise UsageError(f"{site.settings.logo}: the logo must be an image file (PNG, SVG, JPEG).")

    @app.get("/static/<path:filename>")
    def static(filename: str) -> Response:
        paths = (safe_join(str(folder / "static"), filename) for folder in site.folders)
        found = next((path for path in paths if path and os.path.isfile(path)), None)
        return send_file(found or abort(404), max_age=_HOUR)

    @app.get("/theme.css")
    def theme() -> Response:
        rule = f":root {{ --brand: {colour}; --accent: {_legible(colour)}; }}\n"
        return Response(rule, mimetype="text/css", headers={"Cache-Control": f"max-age={_HOUR}"})

    @app.get("/logo", endpoint="logo")
    def send_logo() -> Response:
        if not (site.settings.logo and logo.is_file()):
            abort(404)
        return send_file(logo, max_age=_HOUR)


def _legible(colour: str) -> str:
    """The colour, darkened if need be until text in it can be read on white."""
    digits = colour[1:] if len(colour) == 7 else "".join(digit * 2 for digit in colour[1:])
    channels: Colour = tuple(bytes.fromhex(digits))
    while 1.05 / (_luminance(channels) + 0.05) < _CONTRAST:
        channels = tuple(int(channel * 0.95) for channel in channels)
    return f"#{bytes(channels).hex()}"


def _luminance(channels: Colour) -> float:
    shares = [channel / 255 for channel in channels]
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
