"""Numbers with their nouns, for messages in English."""


def count_of(number: int, noun: str, plural: str = "") -> str:
    """Return a number with its noun, such as "1 record" or "1,200 records"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
