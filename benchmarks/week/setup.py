"""The two dumps, the two installations of kglattice that are compared, and their homes."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from kglattice.client import db

from ..inputs import SHARED, Inputs
from ..measuring import KGLATTICE

ITEMS = 28_600_000  # which give the 57 M subjects of the last dump that Gonzalez and Hogan measured
_ROOT = Path(__file__).parents[2]
_GENERATOR = SHARED / "tools" / "wikidata_shape.py"


class Program(NamedTuple):
    """An installation of kglattice, and the words that run it."""

    name: str
    command: Sequence[object]


OURS = Program("ours", KGLATTICE)


def dumps(inputs: Inputs) -> tuple[Path, Path]:
    """The two weeks, as one gzip file each."""
    items = inputs.scaled(ITEMS)

    def write(folder: Path) -> None:
        if not _GENERATOR.exists():
            sys.exit("The weeks are made by ../shared/tools/wikidata_shape.py, which is not there.")
        subprocess.run([sys.executable, _GENERATOR, "weeks", str(items), folder], check=True)

    folder = inputs.cached(f"weeks-{items}", write)
    return folder / "w1.nt.gz", folder / "w2.nt.gz"


def earlier_program(inputs: Inputs) -> Program | None:
    """The commit of --against, installed in an environment of its own with the versions that it pins."""
    if inputs.against is None:
        return None
    commit = subprocess.check_output(["git", "rev-parse", "--short", inputs.against], cwd=_ROOT, text=True).strip()
    environment = inputs.work / f"kglattice-{commit}"
    if not (environment / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", environment], check=True)
        with tempfile.TemporaryDirectory() as checkout:
            files = subprocess.check_output(["git", "archive", commit], cwd=_ROOT)
            subprocess.run(["tar", "-x"], input=files, cwd=checkout, check=True)
            pip = [environment / "bin" / "pip", "install", "--quiet", "--constraint", "constraints.txt", "."]
            subprocess.run(pip, cwd=checkout, check=True)
        (environment / "ready").touch()
    return Program(commit, [environment / "bin" / "kglattice"])


def weeks_home(inputs: Inputs) -> Path:
    """The home that `week` leaves with both weeks in it."""
    return inputs.work / f"weeks-{inputs.scaled(ITEMS)}"


@contextmanager
def new_home(path: Path, *, keep: bool = False) -> Iterator[Path]:
    """A home with nothing in it. Its server is stopped after the block."""
    db.stop(home=path)
    shutil.rmtree(path, ignore_errors=True)
    try:
        yield path
    finally:
        db.stop(home=path)
    if not keep:
        shutil.rmtree(path, ignore_errors=True)
