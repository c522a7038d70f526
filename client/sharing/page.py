"""Writes the report's HTML file, which needs no network."""

from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..results.files import replacing
from ..results.rows import plain
from ..results.wording import interval, signed

_TEMPLATES = Path(__file__).with_name("templates")


def write_page(path: Path, page: dict[str, Any], data: dict[str, Any]) -> None:
    """`page` fills the template, and `data` is what its scripts draw."""
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_TEMPLATES), autoescape=True, trim_blocks=True)
    environment.filters |= {"number": "{:,}".format, "signed": signed, "interval": interval}
    names = ["page", *["versions"] * ("version" in page), *["overlap"] * ("overlap" in page)]
    scripts = [get_plotlyjs(), "\n".join((_TEMPLATES / f"{name}.js").read_text(encoding="utf-8") for name in names)]
    text = environment.get_template("page.html").render(page, scripts=list(map(Markup, scripts)), data=plain(data))
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
