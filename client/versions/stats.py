"""The figures of each version's lattice, and of all together."""

from collections import Counter
from collections.abc import Mapping

from ...algebra import Lattice
from ...algebra.lattice import aligned_counts
from ...algebra.order.census import height, quartiles
from ...algebra.order.hasse import hasse
from ...base.results.rows import Rows
from ..graph import load_records
from ..results.stats import LatticeStats, Stats
from .catalog import Catalog


def stats(catalog: Catalog) -> Stats:
    """Work out each version's own diagram, and that of all their sets, and add what their loads recorded."""
    graph = catalog.graph
    by_version: Rows[LatticeStats] = Rows()
    shared_seconds = {}  # by load
    together = Lattice.from_counts({})
    for version in catalog.recent(None):
        lattice = catalog.lattice(version)
        record = load_records.read(graph, version)
        with graph.progress.stage(f"Ordering the sets of {version.name}"):
            if record is None:
                by_version.append(_figures(version.name, lattice, None, {}))
            else:
                by_version.append(_figures(version.name, lattice, record.triples, record.seconds))
                shared_seconds[record.load] = record.shared
        family, counts = aligned_counts([together, lattice])
        together = Lattice(family, counts.sum(axis=0))

    known_triples = [figures.triples for figures in by_version if figures.triples is not None]
    triples = sum(known_triples) if len(known_triples) == len(by_version) else None
    seconds: Counter[str] = Counter()
    for by_stage in (*(figures.seconds for figures in by_version), *shared_seconds.values()):
        seconds.update(by_stage)
    with graph.progress.stage("Ordering the sets of all versions"):
        return Stats(by_version, _figures(None, together, triples, seconds))


def _figures(name: str | None, lattice: Lattice, triples: int | None, seconds: Mapping[str, float]) -> LatticeStats:
    diagram = hasse(lattice.family)
    return LatticeStats(
        name=name,
        triples=triples,
        subjects=lattice.subjects,
        properties=len(lattice.properties),
        sets=len(lattice),
        edges=len(diagram.covers),
        height=height(lattice.family, diagram),
        set_length=quartiles(lattice.family.sizes),
        subjects_per_set=quartiles(lattice.counts),
        seconds={stage: round(duration, 3) for stage, duration in seconds.items()},
    )
