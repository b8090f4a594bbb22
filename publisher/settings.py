"""Each setting, declared once. A flag outranks the environment, which outranks publisher.toml."""

import os
import re
import tomllib
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple, Self

from publisher import assets
from publisher.errors import UsageError

SETTINGS_FILE = "publisher.toml"
LOCAL_BASE = "http://localhost:8000/"
MASK = "***"
# The name and the = of an option that holds a secret: password, sslpassword, and their like.
SECRET_OPTION = re.compile(r"\b\w*(password|passwd|pwd|secret|scram_\w+_key)\s*=", re.IGNORECASE)
# From the colon after a user's name to the last @, since a password may hold any character.
_PASSWORD_BEFORE_HOST = re.compile(r":(?!//)(?P<password>.*)@", re.DOTALL)
_SETTINGS_WITH_PASSWORDS = ("db", "sparql_endpoint")


class _Form(NamedTuple):
    """What the value of a setting must look like."""

    pattern: str
    description: str
    """Ends the sentence "It must be ..."."""


_BASE_URI = _Form(
    r"https?://[\w.:\[\]-]+(/[\w.~%-]+)*/?",
    "an http or https address in ASCII with no query, such as https://data.example.org/",
)
_URL = _Form(
    r"https?://[^\x00-\x20\x7f<>\"{}|\\^`/?#][^\x00-\x20\x7f<>\"{}|\\^`]*", "a web address"
)
_COLOUR = _Form(r"#([0-9a-fA-F]{3}){1,2}", "a colour such as #1f4e79")
_NUMBER = _Form(r"[1-9]\d{0,5}", "a whole number from 1 to 999999")


def _setting(default: str, help: str, form: _Form | None = None) -> str:
    """Declare a field of Settings. Its flag and its environment variable follow from its name."""
    return field(default=default, metadata={"help": help, "form": form})


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """The settings of a catalogue and its site. Each is kept as text, which may be empty."""

    db: str = _setting("catalogue.db", "The catalogue: a SQLite path or a SQLAlchemy URL.")
    base_uri: str = _setting(
        LOCAL_BASE, "The public address of the site, from which every URI starts.", _BASE_URI
    )
    mappings: str = _setting("", "A folder with an edited copy of the mappings and tables.")
    title: str = _setting("Catalogue", "The name of the site and of the dataset.")
    publisher: str = _setting("", "The library that publishes the dataset.")
    licence: str = _setting("", "The address of the dataset's licence.", _URL)
    logo: str = _setting("", "An image file for the head of each page.")
    colour: str = _setting("#7a1f2b", "The site's colour.", _COLOUR)
    templates: str = _setting("", "A folder of templates that replace those of the same name.")
    cache: str = _setting("", "A folder for the served dump and the SPARQL store.")
    sparql_endpoint: str = _setting("", "An outside store that answers /sparql.", _URL)
    sparql_timeout: str = _setting("20", "The seconds that a SPARQL query may take.", _NUMBER)
    sparql_memory: str = _setting("512", "The megabytes that a SPARQL query may use.", _NUMBER)
    sparql_size: str = _setting("32", "The megabytes that a SPARQL result may hold.", _NUMBER)

    def __post_init__(self) -> None:
        # A frozen dataclass can be tidied only through `object`.
        for setting in fields(self):
            object.__setattr__(self, setting.name, _validated(setting, getattr(self, setting.name)))
        object.__setattr__(self, "base_uri", (self.base_uri or LOCAL_BASE).rstrip("/") + "/")

    def __repr__(self) -> str:
        """Show the settings as a dataclass would, but with no password."""
        shown = []
        for setting in fields(self):
            value = getattr(self, setting.name)
            if setting.name in _SETTINGS_WITH_PASSWORDS:
                value = mask_passwords(value)
            shown.append(f"{setting.name}={value!r}")
        return f"{type(self).__name__}({', '.join(shown)})"

    @classmethod
    def read(cls, **given: str | Path | None) -> Self:
        """Return the settings given here, else in the environment, else in publisher.toml."""
        names = [setting.name for setting in fields(cls)]
        values = _read_settings_file()
        for name in names:
            from_environment = os.environ.get(environment_variable(name))
            if from_environment:
                values[name] = from_environment
        values |= {name: value for name, value in given.items() if value is not None}
        unknown = values.keys() - names
        if unknown:
            raise UsageError(
                f"There is no setting {min(unknown)}. {SETTINGS_FILE} may set {', '.join(names)}."
            )
        return cls(**values)


def mappings_folder(settings: Settings) -> Path:
    """Return the folder of the mappings and look-up tables in force."""
    if not settings.mappings:
        return assets.MAPPINGS
    if not Path(settings.mappings).is_dir():
        raise UsageError(
            f"{settings.mappings}: no such folder of mappings. "
            "Write the defaults out with `publisher mappings DIR`."
        )
    return Path(settings.mappings)


def environment_variable(name: str) -> str:
    """Return the environment variable for a setting, such as PUBLISHER_BASE_URI."""
    return f"PUBLISHER_{name.upper()}"


def mask_passwords(text: str) -> str:
    """Return a URL or a connection string, however malformed, without what may be a password.

    Nothing tells where the value of `password=` ends in a malformed one, so all the rest goes.
    """
    option = SECRET_OPTION.search(text)
    cut = option.end() if option else len(text)
    masked_rest = MASK if option else ""
    before_host = _PASSWORD_BEFORE_HOST.search(text)
    if not before_host or before_host.start("password") >= cut:
        return text[:cut] + masked_rest
    password_start, password_end = before_host.span("password")
    if password_end >= cut:
        return text[:password_start] + MASK
    return text[:password_start] + MASK + text[password_end:cut] + masked_rest


def _validated(setting: Field[str], value: object) -> str:
    """Return the value of a setting as text, or raise a UsageError that says what it must be."""
    form: _Form | None = setting.metadata["form"]
    if form is _NUMBER:
        value = setting.default if value == "" else str(value)
    if isinstance(value, Path):
        return str(value)
    if not isinstance(value, str):
        # A table in publisher.toml may have a password under any key.
        shown = "a table" if isinstance(value, dict) else mask_passwords(repr(value))
        raise UsageError(f"The setting {setting.name} must be text, not {shown}.")
    if value and form and not re.fullmatch(form.pattern, value, re.ASCII):
        shown = repr(mask_passwords(value))
        raise UsageError(f"The setting {setting.name} is {shown}. It must be {form.description}.")
    return value


def _read_settings_file() -> dict[str, Any]:
    """Return what publisher.toml sets, if there is one. It may spell `base_uri` as `base-uri`."""
    try:
        values = tomllib.loads(Path(SETTINGS_FILE).read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return {}
    except (OSError, ValueError) as error:
        raise UsageError(f"{SETTINGS_FILE} cannot be read: {error}.") from error
    return {name.replace("-", "_"): value for name, value in values.items()}
