"""Each setting, declared once. A flag outranks the environment, which outranks publisher.toml."""

import os
import re
import tomllib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from publisher import assets
from publisher.errors import UsageError

FILE = "publisher.toml"
LOCAL_BASE = "http://localhost:8000/"
_URL = r"https?://[^\x00-\x20\x7f<>\"{}|\\^`/?#][^\x00-\x20\x7f<>\"{}|\\^`]*"
_NUMBER = r"[1-9]\d{0,5}", "a whole number from 1 to 999999"


def _setting(default: str, help: str, pattern: str = "", form: str = "") -> str:
    return field(default=default, metadata={"help": help, "pattern": pattern, "form": form})


@dataclass(frozen=True, kw_only=True)
class Settings:
    db: str = _setting("catalogue.db", "The catalogue: a SQLite path or a SQLAlchemy URL.")
    base_uri: str = _setting(
        LOCAL_BASE,
        "The public address of the site, from which every URI starts.",
        r"https?://[\w.:\[\]-]+(/[\w.~%-]+)*/?",
        "an http or https address in ASCII with no query, such as https://data.example.org/",
    )
    mappings: str = _setting("", "A folder with an edited copy of the mappings and tables.")
    title: str = _setting("Catalogue", "The name of the site and of the dataset.")
    publisher: str = _setting("", "The library that publishes the dataset.")
    licence: str = _setting("", "The address of the dataset's licence.", _URL, "a web address")
    logo: str = _setting("", "An image file for the head of each page.")
    colour: str = _setting(
        "#7a1f2b", "The site's colour.", r"#([0-9a-fA-F]{3}){1,2}", "a colour such as #1f4e79"
    )
    templates: str = _setting("", "A folder of templates that replace those of the same name.")
    cache: str = _setting("", "A folder for the served dump and the SPARQL store.")
    sparql_endpoint: str = _setting(
        "", "An outside store that answers /sparql.", _URL, "a web address"
    )
    sparql_timeout: str = _setting("20", "The seconds that a SPARQL query may take.", *_NUMBER)
    sparql_memory: str = _setting("512", "The megabytes that a SPARQL query may use.", *_NUMBER)
    sparql_size: str = _setting("32", "The megabytes that a SPARQL result may hold.", *_NUMBER)

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, pattern = getattr(self, setting.name), setting.metadata["pattern"]
            if pattern == _NUMBER[0]:
                value = setting.default if value == "" else str(value)
                object.__setattr__(self, setting.name, value)
            if isinstance(value, Path):
                object.__setattr__(self, setting.name, str(value))
            elif not isinstance(value, str):
                raise UsageError(f"The setting {setting.name} must be text, not {value!r}.")
            elif value and pattern and not re.fullmatch(pattern, value, re.ASCII):
                form = setting.metadata["form"]
                raise UsageError(f"The setting {setting.name} is {value!r}. It must be {form}.")
        object.__setattr__(self, "base_uri", (self.base_uri or LOCAL_BASE).rstrip("/") + "/")

    @classmethod
    def read(cls, **given: str | Path | None) -> Self:
        """The settings given here, else in the environment, else in publisher.toml."""
        names = [setting.name for setting in fields(cls)]
        values = _from_file()
        values |= {name: value for name in names if (value := os.environ.get(variable(name)))}
        values |= {name: value for name, value in given.items() if value is not None}
        if unknown := sorted(values.keys() - names):
            raise UsageError(
                f"There is no setting {unknown[0]}. {FILE} may set {', '.join(names)}."
            )
        return cls(**values)


def mappings_folder(settings: Settings) -> Path:
    if settings.mappings and not Path(settings.mappings).is_dir():
        raise UsageError(
            f"{settings.mappings}: no such folder of mappings. "
            "Write the defaults out with `publisher mappings DIR`."
        )
    return Path(settings.mappings) if settings.mappings else assets.MAPPINGS


def variable(name: str) -> str:
    return f"PUBLISHER_{name.upper()}"


def _from_file() -> dict[str, Any]:
    try:
        values = tomllib.loads(Path(FILE).read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return {}
    except (OSError, ValueError) as error:
        raise UsageError(f"{FILE} cannot be read: {error}.") from error
    return {name.replace("-", "_"): value for name, value in values.items()}
