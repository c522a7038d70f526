"""Questions about a star query, one subject, and the subjects behind a number."""

from collections.abc import Sequence

import numpy as np

from ...algebra import Forecast, UsageError
from ...algebra.base.arrays import Array
from ...algebra.forecasting import turnover as outlook
from ...algebra.forecasting.history import History
from ...cypher.diagram.nodes import BOTTOM_ID
from ...cypher.versions.records import Version
from ...loader.extents.files import ExtentsDamaged, SetTable
from ..results.rows import Rows
from ..results.versions import Star, Subject
from .catalog import Catalog, dates_of
from .subjects import ChosenSets, Subjects


def _history(catalog: Catalog, versions: list[Version]) -> History:
    return History.consecutive(*catalog.history(versions), dates_of(versions))


def star(catalog: Catalog, properties: Sequence[str], tolerance: float, window: int) -> Star:
    if not 0 < tolerance <= 1:
        raise UsageError(f"A tolerance of {tolerance} is no share. Write 5% as 0.05.")
    recent, versions, iris = catalog.recent(window), catalog.recent(None), catalog.resolve(properties)
    history = _history(catalog, versions)
    steps = outlook.turnover(history, iris)
    predicted = Forecast(history.window(len(versions) - len(recent), len(versions)), "auto", 1)
    in_versions = outlook.time_until_stale(steps, tolerance, np.ones(len(history.flows)))
    in_days = None if history.days is None else outlook.time_until_stale(steps, tolerance, history.days)
    named = {version.name: step for version, step in zip(versions, steps, strict=True)}
    return Star(tuple(iris), named, predicted.estimate(*(f"<{iri}>" for iri in iris)), tolerance, in_versions, in_days)


def subject(catalog: Catalog, name: str, window: int) -> Subject:
    from ...loader.extents.queries import set_of_subject

    if name.startswith("_:"):
        raise UsageError("A blank node cannot be followed across versions. Give a subject's IRI.")
    given = name[1:-1] if name.startswith("<") and name.endswith(">") else name
    candidates = [given, catalog.names().expanded(given)]
    versions, graph = catalog.recent(None), catalog.graph
    for iri in dict.fromkeys(candidates):
        sets = {}
        for version in versions:
            try:
                sets[version.name] = set_of_subject(graph.extents(version), iri)
            except ExtentsDamaged:
                raise graph.extents_lost(version) from None
        if any(sets.values()):
            break
    else:
        raise UsageError(f"No version has the subject {given}. Give its full IRI; `kglattice subjects` lists some.")
    if not (latest := sets[versions[-1].name]):
        return Subject(iri, sets, None, 0, Rows(), 0, Rows())
    history = _history(catalog, catalog.recent(window))
    seen, following = outlook.next_sets(history, latest)
    peers, lacking = outlook.lacking(history, latest)
    chance = min(sum(one.chance for one in following), 1.0) if seen else None
    return Subject(iri, sets, chance, seen, Rows(following), peers, Rows(lacking))


def _table(catalog: Catalog, version: Version) -> SetTable:
    try:
        return catalog.graph.extents(version).sets(with_ids=True)
    except ExtentsDamaged:
        raise catalog.graph.extents_lost(version) from None


def _with_id(table: SetTable, start: str, version: Version) -> Array:
    mask = np.strings.startswith(table.family.ids, start.encode())
    if np.count_nonzero(mask) != 1:
        found = "Several sets" if mask.any() else "No set"
        raise UsageError(f"{found} of version {version.name} has an id that starts {start!r}. See `kglattice sets`.")
    return mask


def subjects_of_sets(
    catalog: Catalog, properties: Sequence[str], at_least: bool, set_id: str | None, name: str | None
) -> Subjects:
    if set_id is not None and properties:
        raise UsageError("A set is given by its properties or by its id. Give only one.")
    version = catalog.find(name)
    table = _table(catalog, version)
    iris = (
        catalog.resolve(properties) if set_id is None else table.family[int(_with_id(table, set_id, version).argmax())]
    )
    mask = table.family.containing(iris) & (at_least or not iris or table.family.sizes == len(iris))
    return Subjects(catalog.graph, ChosenSets(version, table.keys[mask]))


def subjects_of_move(
    catalog: Catalog, from_id: str | None, to_id: str | None, old: str | None, new: str | None
) -> Subjects:
    sides = []
    for start, version in zip((from_id, to_id), catalog.pair(old, new)[:2], strict=True):
        table = _table(catalog, version)
        is_bottom = not start or (len(start) >= 8 and BOTTOM_ID.startswith(start))
        mask = np.zeros(len(table.keys), bool) if is_bottom else _with_id(table, start or "", version)
        if table.blanks[mask].any():
            catalog.graph.progress.warn("Blank nodes are left out, since they cannot be followed across versions.")
        sides.append(ChosenSets(version, None if is_bottom else table.keys[mask]))
    if all(side.keys is None for side in sides):
        raise UsageError("A move has a set on at least one side. Give its id.")
    return Subjects(catalog.graph, *sides)
