"""Writes the report's HTML file, which needs no network."""

import re
import sys
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs

from ....base.results.files import STANDARD_OUTPUT, replacing, write_chunks
from ....base.results.rows import to_json_value
from ....base.wording.numbers import counted, share_of_all, signed
from ....review.verdict import tally
from ..sentences import interval

_TEMPLATES = Path(__file__).with_name("templates")
# The sections that have a script. Each runs where the data has a key of its name.
_SCRIPTS = ("affected", "history", "diagram", "flows", "overlap")
_LONGEST_UNBROKEN_NAME = 28
_BETWEEN_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[_/#])(?=\w)")


def write_page(path: Path, page: dict[str, Any], data: dict[str, Any]) -> None:
    """Write the report. `page` has the templates' variables, and `data` is the JSON that the scripts draw."""
    loader = jinja2.FileSystemLoader(_TEMPLATES)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {
        "number": "{:,}".format,
        "signed": signed,
        "interval": interval,
        "counted": counted,
        "share_of": share_of_all,
        "as_code": as_code,
        "breakable": breakable,
        "tally": lambda edits: tally(finding for edit in edits for finding in edit.findings),
    }
    script_files = ["page.js", *(f"{section}.js" for section in _SCRIPTS if section in data)]
    page_script = "\n".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in script_files)
    scripts = [Markup(get_plotlyjs()), Markup(page_script)]
    text = environment.get_template("page.html").render(page, scripts=scripts, data=to_json_value(data))
    if path == STANDARD_OUTPUT:
        write_chunks(sys.stdout.buffer, [text.encode()])
        return
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def as_code(name: str) -> Markup:
    """A name from the data, as HTML that shows it as it is."""
    return Markup("<code>{}</code>").format(breakable(name))


def breakable(name: str) -> Markup:
    """A name as HTML. One that may be longer than a phone's line can break between its words."""
    if len(name) <= _LONGEST_UNBROKEN_NAME:
        return escape(name)
    return Markup("<wbr>").join(_BETWEEN_WORDS.split(name))
