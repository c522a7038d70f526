"""Synthetic input, made once and kept in the work folder."""

import random
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Inputs:
    generator: Path
    work: Path
    scale: float

    def scaled(self, size: int) -> int:
        return round(size * self.scale)

    def made(self, name: str, make: Callable[[Path], object]) -> Path:
        if not (path := self.work / name).exists():
            self.work.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self.work) as folder:
                make(Path(folder, "v01.nt"))
                Path(folder, "v01.nt").rename(path)
        return path

    def _generate(self, *arguments: object) -> None:
        subprocess.run([sys.executable, self.generator, *map(str, arguments)], check=True)

    def sets(self, count: int) -> Path:
        return self.made(f"sets-{count}.txt", lambda path: self._generate("sets", count, path))

    def dump(self, items: int) -> Path:
        return self.made(f"items-{items}.nt", lambda path: self._generate("dumps", items, 1, path.parent))

    def packed(self, items: int, tool: str) -> Path:
        def pack(path: Path) -> None:
            # lbzip2 also writes a single stream, and far sooner.
            packer = "lbzip2" if tool == "bzip2" and shutil.which("lbzip2") else tool
            with path.open("wb") as file:
                subprocess.run([packer, "-c", self.dump(items)], stdout=file, check=True)

        return self.made(f"items-{items}.nt.{'gz' if tool == 'gzip' else 'bz2'}", pack)

    def history(self, items: int, versions: int) -> list[Path]:
        """Successive dumps, packed with xz."""

        def write(folder: Path) -> None:
            self._generate("dumps", items, versions, folder)
            subprocess.run(["xz", "-1", "-T0", *folder.iterdir()], check=True)

        return sorted(self.made(f"history-{items}-{versions}", write).iterdir())

    def shuffled(self, items: int) -> Path:
        def shuffle(path: Path) -> None:
            rng, piles = random.Random(0), [path.with_name(str(number)).open("w+b") for number in range(32)]
            with self.dump(items).open("rb") as lines, path.open("wb") as out:
                for line in lines:
                    piles[rng.getrandbits(5)].write(line)
                for pile in piles:
                    with pile:
                        pile.seek(0)
                        held = pile.readlines()
                    rng.shuffle(held)
                    out.writelines(held)

        return self.made(f"items-{items}-shuffled.nt", shuffle)

    def versions(self, count: int) -> tuple[Path, Path]:
        """A dump with a subject for each set, and a next one with 1% new sets: half moved into, half created."""

        def write(path: Path, later: bool) -> None:
            tails = [f' <{iri}> "x" .\n' for iri in runpy.run_path(str(self.generator))["IRIS"]]
            sets = self.sets(count + count // 100).read_text().splitlines()
            subjects = dict(enumerate(sets[:count]))
            if later:
                subjects |= {
                    number if number % 2 else number - count: sets[number] for number in range(count, len(sets))
                }
            with path.open("w") as out:
                for number, line in subjects.items():
                    subject = f"<http://www.wikidata.org/entity/Q{number}>"
                    out.write("".join([subject + tails[int(p)] for p in line.split()]))

        first, second = (self.made(f"sets-{count}-v{n}.nt", lambda path, n=n: write(path, n == 2)) for n in (1, 2))
        return first, second
