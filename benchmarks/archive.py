"""A look-up in an archive against unpacking every version, and what the cost of `add` depends on."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .inputs import Inputs
from .measuring import KGLATTICE, Run, measure, measure_function, report, require_equal, timed, warm

ITEMS, VERSIONS, TRIPLES = 100_000, 16, 1_000_000


def scan_versions(subject: str, *files: str) -> list[int]:
    """The triples of a subject in each version, by xz and grep on all cores."""

    def count(file: str) -> int:
        with subprocess.Popen(["xz", "-dc", "-T1", file], stdout=subprocess.PIPE) as unpacked:
            found = subprocess.run(
                ["grep", "-F", f"{subject} "], stdin=unpacked.stdout, capture_output=True, env={"LC_ALL": "C"}
            )
        return len({line for line in found.stdout.splitlines() if line.startswith(subject.encode())})

    with ThreadPoolExecutor() as pool:
        return list(pool.map(count, files))


def match(path: str, subject: str) -> tuple[float, list[int]]:
    from kglattice.client import Archive

    archive = Archive(path)
    seconds, rows = timed(lambda: list(archive.match(subject=subject)))
    return seconds, [sum(version.name in row.versions for row in rows) for version in archive.versions()]


def look_up(inputs: Inputs) -> None:
    files, archive = inputs.history(inputs.scaled(ITEMS), VERSIONS), inputs.work / "history.kga"
    for engine in ("spark", "local"):
        create = [
            *KGLATTICE,
            "archive",
            "create",
            archive,
            *map(warm, files),
            "--replace",
            "--json",
            "--engine",
            engine,
        ]
        made = measure(create, {"KGLATTICE_HOME": inputs.work / "home"})
        print(f"create, --engine {engine}, of {sum(one['triples'] for one in made.output):,} triples: {made}.")
    packed = sum(file.stat().st_size for file in files)
    print(f"It has {archive.stat().st_size / 1e6:.1f} MB, from {packed / 1e6:.1f} MB of xz -1.")
    subject = f"<http://www.wikidata.org/entity/Q{inputs.scaled(ITEMS) // 2}>"
    theirs, ours = measure_function(scan_versions, subject, *files), measure_function(match, archive, subject)
    require_equal((ours.output[1], True), (theirs.output, any(theirs.output)), "the subject's triples")
    report(f"a subject in {VERSIONS} versions, from Python", Run(ours.output[0], ours.peak), "xz and grep", theirs)
    command = measure([*KGLATTICE, "archive", "match", archive, "--subject", subject, "--json"], discard=True)
    report("the same, as a command", command, "xz and grep", theirs)


def _keys(numbers: np.ndarray, between: str, end: str) -> pa.Array:
    subject, predicate = (pa.array(own + 10**8).cast(pa.string()) for own in (numbers // 10, numbers % 10))
    value = pa.array(numbers * 2654435761 % 2**32).cast(pa.string())
    parts = [
        "<http://example.org/thing/",
        subject,
        f">{between}<http://example.org/p",
        predicate,
        f'>{between}"',
        value,
    ]
    return pc.binary_join_element_wise(*parts, f'"{end}', "").cast(pa.large_string())


def _write_history(triples: int, versions: int, path: Path) -> None:
    """Triples arrive evenly over the versions, and every fourth goes again at some later one."""
    from kglattice.loader.archive.writer import write_archive

    rng, numbers = np.random.default_rng(0), np.arange(triples)
    first = rng.integers(0, versions - 1, triples)
    last = np.where(numbers % 4 == 0, rng.integers(first, versions - 1), versions - 1)
    spans = [f"{a}-{b}" if a < b else str(a) for a, b in zip(first.tolist(), last.tolist(), strict=True)]
    rows = [(_keys(numbers, "\t", "\t"), pa.array(spans, pa.large_string()))]
    write_archive(path, rows, {f"v{number}": 0 for number in range(versions)}, {})


def adding(inputs: Inputs) -> None:
    """The archives are written directly, since a thousand dumps of them would be hundreds of gigabytes."""
    triples, runs = inputs.scaled(TRIPLES), {}
    numbers = np.flatnonzero(np.arange(triples + triples // 100) % 4)
    new = inputs.made(
        f"next-{triples}.nt", lambda path: path.write_text("".join(_keys(numbers, " ", " .\n").to_pylist()))
    )
    for size, versions in ((1, 10), (1, 10), (1, 100), (1, 1000), (4, 10)):  # the first only warms up
        start = inputs.made(
            f"archive-{size * triples}-{versions}",
            lambda path, a=size, b=versions: _write_history(a * triples, b, path),
        )
        command = [*KGLATTICE, "archive", "add", shutil.copy(start, inputs.work / "added.kga"), warm(new), "--json"]
        runs[size, versions] = measure([*command, "--engine", "local"], {"KGLATTICE_HOME": inputs.work / "home"})
        require_equal(runs[size, versions].output[0]["triples"], len(numbers), "the new version's triples")
    for (size, versions), run in list(runs.items())[1:]:
        report(f"add to {size * triples:,} triples in {versions:,} versions", run, f"to {triples:,} in 10", runs[1, 10])
