"""Synthetic input files, made once and kept in the work folder."""

import hashlib
import random
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import synthetic
from .synthetic.sets import write_sets
from .synthetic.vocabulary import ENTITY, IRIS

SHARED = Path(__file__).parents[2] / "shared"  # data and tools beside the checkout
_PACKED_SUFFIXES = {"gzip": "gz", "bzip2": "bz2"}
_SHUFFLE_PILES = 32  # only one is in memory at a time


@dataclass(frozen=True)
class Inputs:
    """The work folder, and the factor for every size. Each kind of input has a method that returns its path."""

    work: Path
    scale: float
    against: str | None = None  # a commit of kglattice to compare with

    @property
    def home(self) -> Path:
        """KGLATTICE_HOME for the commands that need no server."""
        return self.work / "home"

    def scaled(self, size: int) -> int:
        """A size times `--scale`."""
        return round(size * self.scale)

    def cached(self, name: str, write: Callable[[Path], object]) -> Path:
        """The file or folder of this name. If it is missing, `write` makes it, and it gets the name once whole."""
        path = self.work / f"input-{_generator_digest()}" / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as folder:
                unfinished = Path(folder, "unfinished")
                write(unfinished)
                unfinished.rename(path)
        return path

    def sets(self, count: int) -> Path:
        """Distinct sets, as a line of property numbers each."""
        return self.cached(f"sets-{count}.txt", partial(write_sets, count))

    def dump(self, items: int) -> Path:
        """An N-Triples dump."""

        def write(path: Path) -> None:
            (dump,) = _write_dumps(items, 1, path.parent)
            dump.rename(path)

        return self.cached(f"items-{items}.nt", write)

    def packed(self, items: int, tool: str) -> Path:
        """The dump, packed with gzip or bzip2."""

        def write(path: Path) -> None:
            # lbzip2 also writes a single stream, and far sooner.
            packer = "lbzip2" if tool == "bzip2" and shutil.which("lbzip2") else tool
            with path.open("wb") as file:
                subprocess.run([packer, "-c", self.dump(items)], stdout=file, check=True)

        return self.cached(f"items-{items}.nt.{_PACKED_SUFFIXES[tool]}", write)

    def history(self, items: int, versions: int) -> list[Path]:
        """Weekly dumps, oldest first, packed with xz."""

        def write(folder: Path) -> None:
            subprocess.run(["xz", "-1", "-T0", *_write_dumps(items, versions, folder)], check=True)

        return sorted(self.cached(f"history-{items}-{versions}", write).iterdir())

    def shuffled(self, items: int) -> Path:
        """The dump, with its lines in random order."""
        return self.cached(f"items-{items}-shuffled.nt", lambda path: _shuffle_lines(self.dump(items), path))

    def versions(self, count: int) -> tuple[Path, Path]:
        """A dump with a subject for each set, and a next one with 1% new sets: half moved into, half created."""

        def write(path: Path, with_new_sets: bool) -> None:
            sets = self.sets(count + count // 100).read_text().splitlines()
            set_of_subject = dict(enumerate(sets[:count]))
            if with_new_sets:
                for row in range(count, len(sets)):
                    is_created = row % 2 == 1
                    subject = row if is_created else row - count
                    set_of_subject[subject] = sets[row]
            _write_subjects(set_of_subject, path)

        first = self.cached(f"sets-{count}-v1.nt", partial(write, with_new_sets=False))
        second = self.cached(f"sets-{count}-v2.nt", partial(write, with_new_sets=True))
        return first, second


def _write_dumps(items: int, versions: int, folder: Path) -> list[Path]:
    # Measured processes import this module, and must be neither charged for pyarrow and pandas nor spared loading them.
    from .synthetic.dumps import write_dumps

    return write_dumps(items, versions, folder)


def _generator_digest() -> str:
    """A hash of the generator's source, so that a changed generator never meets the files of an earlier one."""
    modules = sorted(Path(synthetic.__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(module.read_bytes() for module in modules)).hexdigest()[:8]


def _shuffle_lines(source: Path, target: Path) -> None:
    """Deal the lines at random onto piles beside the target, and then shuffle each pile."""
    rng = random.Random(0)
    piles = [target.with_name(str(number)).open("w+b") for number in range(_SHUFFLE_PILES)]
    with source.open("rb") as lines, target.open("wb") as out:
        for line in lines:
            rng.choice(piles).write(line)
        for pile in piles:
            with pile:
                pile.seek(0)
                pile_lines = pile.readlines()
            rng.shuffle(pile_lines)
            out.writelines(pile_lines)


def _write_subjects(set_of_subject: dict[int, str], path: Path) -> None:
    """Write a triple for each property of each subject. A set is given as its line in a file of sets."""
    line_ends = [f' <{iri}> "x" .\n' for iri in IRIS]
    with path.open("w") as out:
        for number, properties in set_of_subject.items():
            subject = f"<{ENTITY}{number}>"
            out.write("".join([subject + line_ends[int(numeral)] for numeral in properties.split()]))
