"""One subject: its history, and what it probably lacks and will gain."""

from ...algebra import UsageError
from ...algebra.forecasting import turnover
from ..results.rows import Rows
from ..results.versions import Subject
from .catalog import Catalog
from .extents import reading_extents


def subject(catalog: Catalog, name: str, window: int) -> Subject:
    """One subject's set in each version, and its outlook going by the last `window` versions."""
    iri, sets_by_version = _find_subject(catalog, name)
    *_, latest_set = sets_by_version.values()
    if not latest_set:
        return Subject(iri, sets_by_version, chance_of_change=None, seen=0, next_sets=Rows(), peers=0, lacking=Rows())
    history = catalog.dated_history(catalog.recent(window))
    seen, next_sets = turnover.next_sets(history, latest_set)
    peers, lacking = turnover.lacking(history, latest_set)
    chance_of_change = min(sum(next_set.chance for next_set in next_sets), 1.0) if seen else None
    return Subject(iri, sets_by_version, chance_of_change, seen, Rows(next_sets), peers, Rows(lacking))


def _find_subject(catalog: Catalog, name: str) -> tuple[str, dict[str, tuple[str, ...]]]:
    """A subject's IRI, and its set in each version. The name is tried as it stands, and then as a prefixed name."""
    from ...loader.extents.queries import set_of_subject  # imports DuckDB, which the other questions do without

    if name.startswith("_:"):
        raise UsageError("A blank node cannot be followed across versions. Give a subject's IRI.")
    bare_name = name[1:-1] if name.startswith("<") and name.endswith(">") else name
    candidates = dict.fromkeys([bare_name, catalog.names().expanded(bare_name)])
    versions = catalog.recent(None)
    for iri in candidates:
        sets_by_version = {}
        for version in versions:
            with reading_extents(catalog.graph, version) as extents:
                sets_by_version[version.name] = set_of_subject(extents, iri)
        if any(sets_by_version.values()):
            return iri, sets_by_version
    raise UsageError(f"No version has the subject {bare_name}. Give its full IRI; `kglattice subjects` lists some.")
