"""Cuts a SPARQL query into tokens, so that a keyword can be told from a word in a string."""

import re
from enum import StrEnum
from typing import NamedTuple

from flask_babel import gettext
from werkzeug.exceptions import BadRequest

_LETTER = r"\w\x80-\U000effff"
_TOKEN = re.compile(
    rf"""
      (?P<space>   \s++ )
    | (?P<comment> \#[^\r\n]*+ )
    | (?P<string>  (?P<long>"{{3}}|'{{3}}) (?:\\.|(?!(?P=long))[^\\])*+ (?P=long)
                 | (?!"{{3}}|'{{3}}) (?:"(?:\\.|[^"\\\r\n])*+" | '(?:\\.|[^'\\\r\n])*+') )
    | (?P<iri>     <[^<>"{{}}|^`\\\x00-\x20]*+> )
    | (?P<value>   [?$][{_LETTER}]++ | @[a-zA-Z0-9-]++ | \d++(?:\.\d++)?(?:\.?[eE][+-]?\d++)? )
    | (?P<name>    [:{_LETTER}] (?:\.*+(?:[:%{_LETTER}-]|\\[!#-/;=?@_~]))*+ )
    | (?P<unclosed> ["'] )
    | (?P<mark>    . )
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_ESCAPE = re.compile(r"\\\\|\\u(?P<short>[0-9a-fA-F]{4})|\\U(?P<long>[0-9a-fA-F]{8})")
_STILL_ESCAPED = {'"': r"\"", "'": r"\'", "\\": r"\\", "\n": r"\n", "\r": r"\r"}
_LAST_CODE_POINT = 0x10FFFF
_SURROGATES = range(0xD800, 0xE000)


class TokenKind(StrEnum):
    """The name of a group in the pattern for a token."""

    SPACE = "space"
    COMMENT = "comment"
    STRING = "string"
    IRI = "iri"
    VALUE = "value"
    """A variable, a language tag or a number."""
    NAME = "name"
    """A keyword, or a name with a prefix."""
    UNCLOSED = "unclosed"
    MARK = "mark"


class Token(NamedTuple):
    kind: TokenKind
    text: str

    @property
    def is_keyword(self) -> bool:
        return self.kind is TokenKind.NAME and ":" not in self.text

    @property
    def is_prefixed_name(self) -> bool:
        return self.kind is TokenKind.NAME and ":" in self.text

    @property
    def prefix(self) -> str:
        """What comes before the colon of a prefixed name."""
        prefix, _, _ = self.text.partition(":")
        return prefix


def tokenise(query: str) -> list[Token]:
    """Return tokens whose texts, joined, are the query."""
    tokens = []
    for match in _TOKEN.finditer(query):
        kind = TokenKind(str(match.lastgroup))
        if kind is TokenKind.UNCLOSED:
            line = query.count("\n", 0, match.start()) + 1
            raise BadRequest(gettext("A string on line %(line)d is not closed.", line=line))
        tokens.append(Token(kind, match.group()))
    return tokens


def significant(tokens: list[Token]) -> list[Token]:
    """Return the tokens that are neither space nor comment."""
    return [token for token in tokens if token.kind not in (TokenKind.SPACE, TokenKind.COMMENT)]


def resolve_escapes(query: str) -> str:
    """Replace each escape of a code point by its character, since stores read them differently.

    A character that would end a string is given its ordinary escape instead.
    """
    return _ESCAPE.sub(_character, query)


def _character(escape: re.Match[str]) -> str:
    digits = escape["short"] or escape["long"]
    if not digits:  # A doubled backslash, which starts no escape.
        return escape.group()
    code = int(digits, 16)
    if code > _LAST_CODE_POINT or code in _SURROGATES:
        raise BadRequest(
            gettext("The escape %(escape)s is not a character.", escape=escape.group())
        )
    return _STILL_ESCAPED.get(chr(code), chr(code))
