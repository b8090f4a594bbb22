"""The address of a server: what it asks for, and how to show it without its secrets."""

import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import SplitResult, parse_qsl, quote_plus, unquote, urlencode, urlsplit

from publisher.errors import InputError

# An address copied from a browser may already hold these; any other argument is the server's own.
_PROTOCOL_ARGUMENTS = {
    *("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"),
    *("operation", "version", "query", "recordSchema", "startRecord", "maximumRecords"),
}
# Such as password, api_key, accessToken and x-auth; but not author, keyword or passage.
_SECRET_NAME = re.compile(
    r"passw|passphrase|passcode|pwd|secret|token|credential|signature|authori[sz]ation"
    r"|authentication|sess(ion)?.?id|(key|pass|passe|auth|session|access.?code)\d*$"
    r"|(^|[^a-z])(pw|mdp|sig|jwt|pin|cle|clef|key|pass|auth|bearer)($|[^a-z])",
    re.IGNORECASE,
)
_CREDENTIALS = re.compile(r"(?<=://)[^/?#]*@")
_ARGUMENT_AFTER_SEMICOLON = re.compile(r";(?P<name>[^;=]*)=")
# To mask a shorter secret wherever it occurs would garble a message, and so give the secret away.
_SHORTEST_MASKED = 4


class Target(NamedTuple):
    """The records that a harvest asks for, in whatever format and under whatever password."""

    address: str
    """With the server's own arguments, and with no secret."""
    set_spec: str = ""
    query: str = ""


def check(url: str) -> None:
    """Raise InputError unless this is an http or https address."""
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if is_web and not _has_broken_password(parts):
            return
    # Nothing tells where a secret ends in a malformed address, so none of it is quoted.
    if "@" in url or "=" in url:
        raise InputError(
            "This is not an http or https address. It should read https://host/path, or "
            "https://user:password@host/path with any / ? # or @ written as %2F %3F %23 or %40."
        )
    raise InputError(f"{url} is not an http or https address.")


def arguments(url: str) -> dict[str, str]:
    """Return the arguments in an address, by name."""
    return dict(parse_qsl(urlsplit(url.strip()).query, keep_blank_values=True))


def endpoint(url: str) -> str:
    """Return an address without the arguments of OAI-PMH and SRU."""
    parts = urlsplit(url.strip())
    given = parse_qsl(parts.query, keep_blank_values=True)
    kept = [(name, value) for name, value in given if name not in _PROTOCOL_ARGUMENTS]
    return parts._replace(query=urlencode(kept), fragment="").geturl()


def target(url: str, set_spec: str | None, query: str | None) -> Target:
    """Return what is asked for. The address gives any set or query that is not given apart."""
    given = arguments(url)
    return Target(
        address=endpoint(without_secrets(url)),
        set_spec=set_spec or given.get("set", ""),
        query=query or given.get("query", ""),
    )


def without_secrets(url: str) -> str:
    """Return an address without its user, password, secret arguments and fragment.

    The rest keeps its spelling, since a catalogue finds its checkpoints by it.
    """
    url, _, _fragment = _CREDENTIALS.sub("", url, count=1).partition("#")
    location, question_mark, query = url.partition("?")
    kept = []
    for argument in query.split("&"):
        name, _, _value = argument.partition("=")
        if not _is_secret(name):
            kept.append(_before_secret(argument))
    if not kept:
        return _before_secret(location)
    return _before_secret(location) + question_mark + "&".join(kept)


def mask_secrets(message: str, url: str) -> str:
    """Return a message with stars for the secrets of an address, which a server may quote."""
    secrets = [value for name, value in arguments(url).items() if _is_secret(name)]
    secrets.append(unquote(urlsplit(url.strip()).password or ""))
    for secret in sorted(secrets, key=len, reverse=True):
        if len(secret) >= _SHORTEST_MASKED:
            message = message.replace(secret, "***").replace(quote_plus(secret), "***")
    return message


def _is_secret(name: str) -> bool:
    return bool(_SECRET_NAME.search(unquote(name)))


def _before_secret(text: str) -> str:
    """Cut a path or an argument at a secret that follows a semicolon, such as ;jsessionid=1F."""
    for argument in _ARGUMENT_AFTER_SEMICOLON.finditer(text):
        if _is_secret(argument["name"]):
            return text[: argument.start()]
    return text


def _has_broken_password(parts: SplitResult) -> bool:
    """Tell whether a / ? or # cuts a password in two: me:12/ab@host reads as port 12 of "me"."""
    names = [name for name, _value in parse_qsl(parts.query, keep_blank_values=True)]
    path = re.sub("(?<=.)/@+|^/@@", "/", parts.path)  # Some servers have paths such as /@@oai.
    return ":" in parts.netloc and any("@" in text for text in (path, parts.fragment, *names))
