"""Writes counts and diffs where no query looks, ready to be published."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.diff import BOTTOM, ranked_moves
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ..database.lock import Writer
from ..diagram.stored import StoredDiagram, columns, row_batches
from ..queries import statements
from .records import NewForecast, NewVersion, VersionDiff, diff_key

RANKED_SETS = 1000  # sets.cypher has the same number
_CYPHER = statements("versions")


def ranks(lattice: Lattice) -> Array:
    """From 1 for the largest sets, and None for the rest."""
    largest, found = lattice.family.largest(lattice.counts, RANKED_SETS), np.full(len(lattice), None)
    found[largest] = range(1, len(largest) + 1)
    return found


def uses(lattice: Lattice) -> tuple[list[str], Array, Array]:
    """The properties that are in use, with their numbers of subjects and of sets."""
    family = lattice.family
    subjects, sets = family.totals(lattice.counts), np.bincount(family.members, minlength=len(family.properties))
    used = np.flatnonzero(sets)
    return [family.properties[number] for number in used], subjects[used], sets[used]


def write_counts(writer: Writer, stored: StoredDiagram, new: NewVersion) -> None:
    lattice, (iris, subjects, sets) = new.lattice, uses(new.lattice)
    version = writer.write(_CYPHER["add_pending"], key=new.version.key)[0]["node"]
    properties = np.array([stored.property_nodes[iri] for iri in iris], np.int64)
    with writer.progress.stage(f"Writing the counts of {new.version.name}", len(lattice) + len(iris)) as advance:
        held = columns(stored.nodes_of(lattice.family.ids), lattice.counts, ranks(lattice))
        writer.write_batches(_CYPHER["add_counts"], held, advance, version=version)
        writer.write_batches(_CYPHER["add_uses"], columns(properties, subjects, sets), advance, version=version)


def write_diff(writer: Writer, stored: StoredDiagram, step: VersionDiff) -> dict[str, Any]:
    diff, key = step.diff, diff_key(writer.graph, step.old, step.new)
    nodes = np.append(stored.nodes_of(diff.family.ids), stored.bottom)
    stays, ranked = diff.source == diff.target, ranked_moves(diff)

    def moves(part: slice) -> Iterator[list[Any]]:
        for rank, i in enumerate(ranked[part].tolist(), part.start + 1):
            a, b = diff.source[i], diff.target[i]
            yield [int(nodes[a]), int(nodes[b]), int(diff.counts[i]), rank, *_adds_and_drops(diff.family, a, b)]

    names = {"from": step.old.name, "to": step.new.name, "diff": key}
    with writer.progress.stage(f"Writing the diff to {step.new.name}", len(stays)) as advance:
        writer.write_batches(
            _CYPHER["add_stays"], columns(nodes[diff.source[stays]], diff.counts[stays]), advance, **names
        )
        writer.write_batches(_CYPHER["add_moves"], row_batches(len(ranked), moves), advance, **names)
    figures: dict[str, Any] = {name: getattr(diff, name) for name in ("stayed", "moved", "created", "deleted")}
    figures |= {"diff": key, "pairs": len(ranked), "renamed": [one.subjects for one in step.renamed]}
    figures |= {"renamed_from": [one.old for one in step.renamed], "renamed_to": [one.new for one in step.renamed]}
    return {"old": step.old.key, "new": step.new.key, "figures": figures}


def _adds_and_drops(family: Family, source: int, target: int) -> tuple[list[str] | None, list[str] | None]:
    if BOTTOM in (source, target):
        return None, None
    old, new = set(family[source]), set(family[target])
    return sorted(new - old), sorted(old - new)


def write_predictions(writer: Writer, stored: StoredDiagram, new: NewForecast) -> None:
    forecast = writer.write(_CYPHER["add_pending"], key=new.forecast.key)[0]["node"]
    with writer.progress.stage(f"Writing the forecast {new.forecast.name}", len(new.lattice)) as advance:
        predicted = columns(stored.nodes_of(new.lattice.family.ids), new.lattice.counts)
        writer.write_batches(_CYPHER["add_predictions"], predicted, advance, forecast=forecast)
