"""The mathematical data of a map: its scale, projection and coordinates (206 and 123)."""

import re

from publisher.records.fields import Fields

# In an unstructured 206, the projection follows a semicolon and the coordinates a parenthesis.
_AFTER_SCALE = re.compile(r" ; | \((?=[EWO] ?\d)")


def mathematical_data(fields: Fields) -> str:
    """Return all that 206 says; or else 123, spelt much as 206 would have it."""
    return " ; ".join(fields.texts("206", "abcdef")) or _coded(fields)


def map_scale(fields: Fields) -> str:
    """Return the scale alone. Of several, none is that of the whole resource."""
    if "206" not in fields:
        scales = [f"1:{ratio}" for ratio in fields.texts("123", "b")]
    elif len(fields["206"]) == 1:
        scales = fields.texts("206", "b") or fields.texts("206", "a")
    else:
        scales = []
    return _AFTER_SCALE.split(scales[0])[0] if len(scales) == 1 else ""


def _coded(fields: Fields) -> str:
    if "123" not in fields:
        return ""
    ratios = " ; ".join([f"1:{ratio}" for ratio in fields.texts("123", "b")])
    longitudes = "--".join(fields.texts("123", "de"))
    latitudes = "--".join(fields.texts("123", "fg"))
    bounds = " / ".join([span for span in (longitudes, latitudes) if span])
    return f"{ratios} ({bounds.upper()})".strip() if bounds else ratios
