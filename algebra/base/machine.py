"""What the loader and the local server both need to know of the machine that they run on."""

import os
import re

from .errors import UsageError


def cores() -> int:
    """The processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parse_size(text: str) -> int:
    """Bytes, from a size such as 512m or 4g."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt])i?b?", text.strip().lower())
    if not match:
        raise UsageError(f"{text!r} is not a size. Write it like 512m or 4g.")
    return int(float(match[1]) * (1 << 10 * " kmgt".index(match[2])))
