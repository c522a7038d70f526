"""What Neo4j Browser gets: a style sheet, the tour, and a script that applies the style before Browser starts."""

import hashlib
import json
import os
import re
import zipfile
from pathlib import Path
from string import Template

from .favourites import favourites
from .jars import made_once
from .tour import guide

__all__ = ["browser_folder", "favourites", "files", "style_rules", "tour_file_name"]

_FOLDER = Path(__file__).parent.parent / "browser"
_STYLE = _FOLDER / "style.grass"
_SCRIPT_NAME = "kglattice.js"


def tour_file_name(server_folder: Path) -> str:
    """The name of one server's tour. The servers of all homes serve the same Browser folder."""
    return f"tour-{hashlib.sha256(os.fsencode(server_folder.resolve())).hexdigest()[:16]}.html"


def files(graph: str) -> dict[str, str]:
    """The style sheet and the tour, by file name, for the Browser of another server."""
    return {"kglattice.grass": _STYLE.read_text(encoding="utf-8"), "kglattice.html": guide(graph, None)}


def style_rules() -> dict[str, dict[str, str]]:
    """The style sheet as Browser keeps it: each selector's values, by name. The file has one rule to a line."""
    rules = re.findall(r"^(\S+) \{(.*)\}$", _STYLE.read_text(encoding="utf-8"), re.MULTILINE)
    return {selector: dict(re.findall(r'([\w-]+): "?(.*?)"?;', values)) for selector, values in rules}


def browser_folder(jars: Path) -> Path:
    """A folder with Neo4j Browser unpacked, and our style sheet and script added.

    It goes ahead of Browser's jar on the class path, and so is served in the jar's place.
    """
    script = Template((_FOLDER / "start.js").read_text(encoding="utf-8")).substitute(style=json.dumps(style_rules()))
    added_files = {"kglattice.grass": _STYLE.read_text(encoding="utf-8"), _SCRIPT_NAME: script}

    def unpack(work: Path) -> Path:
        root = work / "root"
        (jar,) = jars.glob("neo4j-browser-*.jar")
        with zipfile.ZipFile(jar) as archive:
            archive.extractall(root, [name for name in archive.namelist() if name.startswith("browser/")])
        index = (root / "browser" / "index.html").read_text(encoding="utf-8")
        index = index.replace("<script ", f'<script src="{_SCRIPT_NAME}"></script><script ', 1)
        for name, text in (added_files | {"index.html": index}).items():
            (root / "browser" / name).write_text(text, encoding="utf-8")
        return root

    digest = hashlib.sha256(json.dumps([jars.name, added_files]).encode()).hexdigest()[:12]
    return made_once(jars.with_name(f"browser-{digest}"), unpack)
