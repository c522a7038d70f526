"""Writes the report's HTML file, which needs no network."""

from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..results.files import replacing
from ..results.rows import to_json_value
from ..results.wording import interval, signed

_TEMPLATES = Path(__file__).with_name("templates")


def write_page(path: Path, page: dict[str, Any], data: dict[str, Any]) -> None:
    """Write the report. `page` has the templates' variables, and `data` is the JSON that the scripts draw."""
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_TEMPLATES), autoescape=True, trim_blocks=True)
    environment.filters |= {"number": "{:,}".format, "signed": signed, "interval": interval}
    script_files = ["page.js"]
    if "version" in page:
        script_files.append("versions.js")
    if "overlap" in page:
        script_files.append("overlap.js")
    page_script = "\n".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in script_files)
    scripts = [Markup(get_plotlyjs()), Markup(page_script)]
    text = environment.get_template("page.html").render(page, scripts=scripts, data=to_json_value(data))
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
