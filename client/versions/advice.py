"""One subject: its history, and what it probably lacks and will gain."""

from ...algebra import UsageError
from ...algebra.forecasting import outlook
from ...base.results.rows import Rows
from ...base.versions import Version
from ...base.wording.near_misses import did_you_mean
from ...loader.extents.one_subject import classes_of_subject, set_of_subject
from ..inputs.options import disk_errors
from ..results.versions import Subject
from .catalog import Catalog
from .extents import reading_extents


def subject(catalog: Catalog, name: str, window: int) -> Subject:
    """One subject's set in each version, and its outlook going by the last `window` versions."""
    iri, sets_by_version = find_subject(catalog, name)
    *_, latest_set = sets_by_version.values()
    if not latest_set:
        return Subject(iri, sets_by_version, chance_of_change=None, seen=0, next_sets=Rows(), peers=0, lacking=Rows())
    versions = catalog.recent(window)
    latest = versions[-1]
    history = catalog.dated_history(versions)
    prospects = outlook.prospects(history, latest_set)

    class_sizes = {} if latest.profile is None else _class_sizes(catalog, latest, iri)
    peer_class = next((class_iri for class_iri, size in class_sizes.items() if size > outlook.LEAST_SAMPLE), None)
    if peer_class is not None:
        members = catalog.profile(latest).lattice(peer_class)
        gaps = outlook.gaps(members.family, members.counts, latest_set, most_set_aside=len(latest_set))
    elif class_sizes:
        # Its peers will be of other classes, and its rarest properties are what tells it from those.
        gaps = outlook.gaps(history.family, history.counts[-1], latest_set, most_set_aside=0)
    else:
        gaps = outlook.gaps(history.family, history.counts[-1], latest_set, most_set_aside=outlook.reach(latest_set))
    return Subject(
        iri=iri,
        sets=sets_by_version,
        chance_of_change=prospects.chance_of_change,
        seen=prospects.cases,
        next_sets=Rows(prospects.next_sets),
        peers=gaps.peers,
        lacking=Rows(gaps.lacking),
        classes=None if latest.profile is None else tuple(class_sizes),
        peer_class=peer_class,
        set_aside=gaps.set_aside,
        seen_within=prospects.distance,
    )


def _class_sizes(catalog: Catalog, version: Version, iri: str) -> dict[str, int]:
    """A subject's classes in a version that has a profile, each with its number of members, smallest first."""
    with reading_extents(catalog.graph, version) as extents:
        sizes = classes_of_subject(extents, iri)
    return dict(sorted(sizes.items(), key=lambda entry: (entry[1], entry[0])))


def find_subject(catalog: Catalog, name: str) -> tuple[str, dict[str, tuple[str, ...]]]:
    """A subject's IRI, and its set in each version. The name is tried as it stands, and then as a prefixed name."""
    if name.startswith("_:"):
        raise UsageError("A blank node cannot be followed across versions. Give a subject's IRI.")
    bare_name = name[1:-1] if name.startswith("<") and name.endswith(">") else name
    candidates = dict.fromkeys([bare_name, catalog.names().expanded(bare_name)])
    versions = catalog.recent(None)
    for iri in candidates:
        sets_by_version = sets_of_subject(catalog, iri)
        if any(sets_by_version.values()):
            return iri, sets_by_version
    *_, full_name = candidates
    remedy = _suggestion(catalog, versions[-1], full_name) or " Give its full IRI; `kglattice subjects` lists some."
    raise UsageError(f"No version has the subject {bare_name}.{remedy}")


def sets_of_subject(catalog: Catalog, iri: str) -> dict[str, tuple[str, ...]]:
    """A subject's properties in each version. They are empty where it is absent."""
    sets = {}
    for version in catalog.recent(None):
        with reading_extents(catalog.graph, version) as extents:
            sets[version.name] = set_of_subject(extents, iri)
    return sets


def _suggestion(catalog: Catalog, version: Version, iri: str) -> str:
    from ...loader.extents.similar_subjects import similar_subjects  # imports DuckDB

    home = catalog.graph.home
    with reading_extents(catalog.graph, version) as extents, disk_errors(home), home.scratch() as scratch:
        return did_you_mean(similar_subjects(extents, version.subjects, iri, scratch))
