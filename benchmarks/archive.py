"""A look-up in an archive against unpacking every version, and what the cost of `add` depends on.

A measured function imports kglattice itself, so that the baseline's process does not pay for it.
"""

import lzma
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .inputs import SHARED, Inputs
from .measuring import (
    Run,
    measure_function,
    measure_kglattice,
    measure_self_timed,
    print_row,
    report,
    require,
    timed,
    warm,
)
from .synthetic.vocabulary import ENTITY

ITEMS = 100_000
VERSIONS = 16
TRIPLES = 1_000_000
TRIPLES_PER_SUBJECT = 10
DELETED_EVERY = 4  # every fourth triple is gone by an archive's last version


def scan_versions(subject: str, *files: str) -> list[int]:
    """The number of a subject's triples in each version, by xz and grep on all cores."""

    def count(file: str) -> int:
        with subprocess.Popen(["xz", "-dc", "-T1", file], stdout=subprocess.PIPE) as unpacked:
            grep = subprocess.run(
                ["grep", "-F", f"{subject} "], stdin=unpacked.stdout, capture_output=True, env={"LC_ALL": "C"}
            )
        return len({line for line in grep.stdout.splitlines() if line.startswith(subject.encode())})

    with ThreadPoolExecutor() as pool:
        return list(pool.map(count, files))


def match(path: str, subject: str) -> tuple[float, list[int]]:
    """The seconds to look a subject up in an archive, and the number of its triples in each version."""
    from kglattice.client import Archive

    archive = Archive(path)
    seconds, rows = timed(lambda: list(archive.match(subject=subject)))
    counts = []
    for version in archive.versions():
        counts.append(len([row for row in rows if version.name in row.versions]))
    return seconds, counts


def look_up(inputs: Inputs) -> None:
    """Archive weekly dumps with each engine, and then look up one subject in all of them."""
    items = inputs.scaled(ITEMS)
    files = inputs.history(items, VERSIONS)
    archive = inputs.work / "history.kga"
    for engine in ("spark", "local"):
        options = ["--replace", "--engine", engine]
        created = measure_kglattice(inputs.home, "archive", "create", archive, *map(warm, files), *options)
        triples = sum(version["triples"] for version in created.output)
        print(f"create, --engine {engine}, of {triples:,} triples: {created}.")
    packed_bytes = sum(file.stat().st_size for file in files)
    print(f"It has {archive.stat().st_size / 1e6:.1f} MB, from {packed_bytes / 1e6:.1f} MB of xz -1.")

    subject = f"<{ENTITY}{items // 2}>"
    theirs = measure_function(scan_versions, subject, *files)
    ours = measure_self_timed(match, archive, subject)
    require(ours.output == theirs.output and any(theirs.output), "the subject's triples")
    report(f"a subject in {VERSIONS} versions, from Python", ours, "xz and grep", theirs)
    command = measure_kglattice(inputs.home, "archive", "match", archive, "--subject", subject, discard=True)
    report("the same, as a command", command, "xz and grep", theirs)


def _numbered_triples(numbers: np.ndarray, between: str, end: str) -> pa.Array:
    """The text of the triples with these numbers, with `between` between the terms and `end` after them."""

    def text(values: np.ndarray) -> pa.Array:
        return pa.array(values).cast(pa.string())

    padding = 10**8  # gives all numbers one width, so that the triples sort as their numbers do
    subjects, predicates = np.divmod(numbers, TRIPLES_PER_SUBJECT)
    values = numbers * 2654435761 % 2**32  # a multiplicative hash, so that the values do not pack to nothing
    pieces = [
        "<http://example.org/thing/",
        text(subjects + padding),
        f">{between}<http://example.org/p",
        text(predicates + padding),
        f'>{between}"',
        text(values),
        f'"{end}',
    ]
    return pc.binary_join_element_wise(*pieces, "").cast(pa.large_string())


def _write_history(triples: int, versions: int, path: Path) -> None:
    """Write an archive whose triples arrive evenly over the versions. Some go again at a later one."""
    from kglattice.loader.archive.writer import write_archive

    rng = np.random.default_rng(0)
    numbers = np.arange(triples)
    latest = versions - 1
    firsts = rng.integers(0, latest, triples)
    lasts = np.where(numbers % DELETED_EVERY == 0, rng.integers(firsts, latest), latest)
    bounds = zip(firsts.tolist(), lasts.tolist(), strict=True)
    spans = [f"{first}-{last}" if first < last else str(first) for first, last in bounds]
    rows = [(_numbered_triples(numbers, "\t", "\t"), pa.array(spans, pa.large_string()))]
    skipped_lines = {f"v{number}": 0 for number in range(versions)}
    write_archive(path, rows, skipped_lines, {})


def adding(inputs: Inputs) -> None:
    """Add one version to archives with more and more versions, and to one with more triples.

    The archives are written directly, since a thousand dumps of them would be hundreds of gigabytes.
    """
    triples = inputs.scaled(TRIPLES)
    numbers = np.arange(triples + triples // 100)
    numbers = numbers[numbers % DELETED_EVERY != 0]

    def write_version(path: Path) -> None:
        path.write_text("".join(_numbered_triples(numbers, " ", " .\n").to_pylist()))

    new_version = inputs.cached(f"next-{triples}.nt", write_version)

    def add_to(size: int, versions: int) -> Run:
        original = inputs.cached(f"archive-{size}-{versions}", partial(_write_history, size, versions))
        archive = shutil.copy(original, inputs.work / "added.kga")
        run = measure_kglattice(inputs.home, "archive", "add", archive, warm(new_version), "--engine", "local")
        (added,) = run.output
        require(added["triples"] == len(numbers), "the new version's triples")
        return run

    add_to(triples, 10)  # only warms up
    base = add_to(triples, 10)
    for size, versions in ((triples, 100), (triples, 1000), (4 * triples, 10)):
        run = add_to(size, versions)
        report(f"add to {size:,} triples in {versions:,} versions", run, f"to {triples:,} in 10", base)


def sizes(inputs: Inputs) -> None:
    """The real histories beside the checkout: as they are published, as a first version and deltas, and archived."""
    from kglattice.client import Archive

    for folder in sorted((SHARED / "data" / "histories").glob("*/")):
        files = sorted(folder.glob("*.xz"))
        path = inputs.work / "sizes.kga"
        path.unlink(missing_ok=True)
        archive = Archive(path, home=inputs.home)
        archive.create(*files, engine="local")
        deltas = []
        before: set[bytes] = set()
        for version in archive.versions():
            # A checkout labels a blank node alike in each version, which keeps the deltas as small as they can be.
            checkout = inputs.work / "checkout.nt"
            archive.checkout(version.name, checkout)
            after = set(checkout.read_bytes().splitlines(keepends=True))
            checkout.unlink()
            deltas += [b"# deleted\n", *sorted(before - after), b"# added\n", *sorted(after - before)]
            before = after
        packed_deltas = len(lzma.compress(b"".join(deltas), preset=9))
        sizes = (sum(file.stat().st_size for file in files), packed_deltas, path.stat().st_size)
        print_row(folder.name, *(f"{size / 1e6:.2f} MB" for size in sizes), f"{packed_deltas / sizes[2]:.2f}x")
        path.unlink()
