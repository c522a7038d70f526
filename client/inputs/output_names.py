"""Checks the name of a file that RDF is to be written to."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from ...base.errors import UsageError
from ...loader.syntaxes import COMPRESSION_SUFFIXES, FORMATS

# The extensions from which a reader would expect a certain syntax or container.
_MEANINGFUL_SUFFIXES = {*FORMATS, *COMPRESSION_SUFFIXES, "xml", "json", "zip", "tar", "tgz"}


def rdf_suffix(to: str | os.PathLike[str] | BinaryIO, fitting: Sequence[str]) -> str:
    """The extension of an RDF output, such as "nt" for a.nt.gz, or "" for an open file.

    One that names a format is refused unless it is among those `fitting`, of which the refusal suggests the first two.
    """
    name = Path(to).name.lower() if isinstance(to, str | os.PathLike) else ""
    unpacked_name = re.sub(r"\.(gz|bz2|xz|zst)$", "", name)
    suffix = Path(unpacked_name).suffix.removeprefix(".")
    if suffix in _MEANINGFUL_SUFFIXES and suffix not in fitting:
        endings = " or ".join(f".{ending}" for ending in fitting[:2])
        raise UsageError(
            f"This cannot be written as .{suffix}. End the name in {endings}, and to pack it add .gz or .xz."
        )
    return suffix
