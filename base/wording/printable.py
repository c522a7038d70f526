"""Makes text from a dump safe to print."""

import re

# Control characters other than the line feed, overrides of the text's direction, and lone surrogates.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff]")


def printable(text: str) -> str:
    """Escape the characters that a terminal would act on, in text that comes from a dump or a name."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0]).strip("'"), text)
