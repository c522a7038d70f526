"""Puts users' text into GitHub's Markdown, so that it stays text."""

import re
from collections.abc import Iterable

from .....base.wording.printable import printable


def code(text: str) -> str:
    """The text as a code span, within which nothing is markup."""
    most_backticks = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * (most_backticks + 1)
    padding = " " if most_backticks else ""
    return f"{fence}{padding}{' '.join(printable(text).splitlines())}{padding}{fence}"


def plain(sentence: str) -> str:
    """A sentence that may have a user's text in it, with every character that could be markup escaped."""
    return re.sub(r"([\\`*_\[\]<>#|&~$@!])", r"\\\1", " ".join(printable(sentence).splitlines()))


def listed(items: Iterable[str]) -> str:
    """A list with bullets, of items that are already Markdown."""
    return "\n".join(f"- {item}" for item in items)
