"""Bounds on input, far above real use, that keep a damaged or hostile file from taking memory."""

MEGABYTE = 1 << 20

RECORD_BYTES = 8 * MEGABYTE
RECORD_PARTS = 200_000
"""Fields and subfields."""
QUOTED_BYTES = 1000
"""How much the rejects file keeps of a record that is past a limit."""
ACCENTS = 5000
"""Combining marks on one letter."""
XML_DEPTH = 100
XML_TAGS = 500_000
"""Start and end tags in one record."""
SERVER_NOTES = 100
"""How many errors, diagnostics or other notes of one kind are kept from one response."""
ARCHIVE_DEPTH = 3
EXPANSION = 250
"""How many times its own size an archive may unpack to, beyond the allowance."""
EXPANSION_ALLOWANCE = 32 * MEGABYTE
XZ_MEMORY = 256 * MEGABYTE
"""What unpacking xz may take. Its strongest preset needs 65 MB."""
RESPONSE_BYTES = 128 * MEGABYTE
RESPONSE_TIMEOUTS = 10
"""How many time-outs long a response that keeps trickling in may take."""
RETRY_AFTER_SECONDS = 3600
EMPTY_PAGES = 1000
"""How many pages in a row of an OAI-PMH list may hold no record."""
