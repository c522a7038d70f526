"""What changed between two stored versions: as Neo4j holds it where that will do, and otherwise from the home."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ....algebra import Move
from ....base.findings import Review
from ....base.machine import parse_size
from ....base.results.rows import Rows
from ....base.versions import Renaming, Version
from ....base.wording.short_names import UNTYPED
from ....cypher.versions.findings import ROWS_OF_A_FINDING, read_review
from ....cypher.versions.reader import GraphReader
from ....loader.options import EngineOptions
from ....review.changes import RAISE_MEMORY, VALUES_NOT_STORED, Changes, PropertyChange
from ....review.comparing import review_of_diff
from ....review.history.judging import Past, judged
from ....review.sentences import with_names
from ....review.settings import Settings
from ....review.summary import changes_of, narrowed, with_review
from ...graph.consistency import consistent_reads
from ...graph.earlier_steps import EarlierSteps
from ...graph.stored_graph import StoredGraph
from ..catalog import Catalog, VersionPair
from ..extents import compare_at_home, diff_of_members

_ROWS_AT_A_GLANCE = 50


class Detail(Enum):
    """How much of the values is wanted, as far as the versions have it."""

    GLANCE = auto()  # a few rows of each finding, and the stored ones of those that are breaking
    STORED = auto()  # the rows that Neo4j holds
    ROWS = auto()  # all rows
    STATEMENTS = auto()  # the table of changes too


class Wanted(NamedTuple):
    """What to say of a step. `limit` is that of its moves, and of its properties unless `every_property`."""

    limit: int | None = None
    every_property: bool = True
    of_class: str | None = None
    settings: Settings = Settings()
    detail: Detail = Detail.STORED


def changes(catalog: Catalog, old: str | None, new: str | None, wanted: Wanted) -> Changes:
    """A summary of the diff between two versions, which are named as for `Catalog.pair`."""
    graph = catalog.graph
    pair = catalog.pair(old, new)
    limit, every_property, of_class, settings, detail = wanted
    property_limit = None if every_property or not limit else limit
    past = EarlierSteps(graph, pair.new).past_of(pair.new.name) if pair.consecutive else Past()
    if pair.consecutive and of_class is None:
        summary = stored_changes(graph.reader, pair.old, pair.new, limit, property_limit)
        found = judged(review(catalog, pair, settings, detail), settings, past)
        return with_review(summary, _named(catalog, found), settings)
    if of_class is None:
        compared = compare_at_home(graph, pair.old, pair.new, settings)
    else:
        class_iri = catalog.class_to_follow(of_class, [pair.old, pair.new])
        members = diff_of_members(graph, pair.old, pair.new, class_iri)
        whole = compare_at_home(graph, pair.old, pair.new, settings) if _have_statements(pair) else None
        findings = review(catalog, pair, settings, detail) if whole is None else whole.review
        compared = narrowed(members, findings, whole and whole.values, UNTYPED if class_iri is None else class_iri)
    compared = compared._replace(review=_named(catalog, judged(compared.review, settings, past._replace(remarks=()))))
    summary = changes_of(pair.old.name, pair.new.name, compared, limit, settings)
    return replace(summary, properties=Rows(summary.properties[:property_limit]))


consistent_changes = consistent_reads(
    lambda catalog: catalog.graph, lambda graph: graph.reader.versions(), StoredGraph.namer
)(changes)


def review(catalog: Catalog, pair: VersionPair, settings: Settings, detail: Detail) -> Review:
    """The findings of two versions: the stored ones, or else from the home, or else from the stored diff."""
    graph = catalog.graph
    old, new, consecutive = pair
    rows = _ROWS_AT_A_GLANCE if detail is Detail.GLANCE else ROWS_OF_A_FINDING
    stored = read_review(graph.database, graph.name, old, new, rows) if consecutive else None
    if stored is not None:
        lacks_rows = detail is Detail.ROWS and any(finding.rows_left_out for finding in stored.findings)
        # Those who only share the server have no statements at all, and can do without the table of changes.
        wants_table = detail is Detail.STATEMENTS and graph.extents(new).folder.exists()
        ran_out_of_memory = any(sentence.endswith(RAISE_MEMORY) for sentence in stored.not_checked)
        has_more_room = ran_out_of_memory and graph.memory > parse_size(EngineOptions.memory)
        finds_otherwise = settings.bear_on_values(has_terms=stored.versions is not None)
        if _have_statements(pair) and (lacks_rows or wants_table or has_more_room or finds_otherwise):
            return compare_at_home(graph, old, new, settings).review
        if stored.values.checked and finds_otherwise:
            graph.progress.warn(
                f"{old.name} or {new.name} is pruned, so the settings can only judge the stored findings."
            )
        return (
            stored if stored.values.checked else stored._replace(not_checked=stored.not_checked or [VALUES_NOT_STORED])
        )
    if not consecutive or (graph.extents(old).is_whole() and graph.extents(new).is_whole()):
        return compare_at_home(graph, old, new, settings).review
    diff = graph.reader.diff(old, new, catalog.lattice(old), catalog.lattice(new))
    return review_of_diff(diff, f"the findings are not stored, and the extents are not in {graph.home.path}.")


def _have_statements(pair: VersionPair) -> bool:
    return bool(pair.old.kept and pair.new.kept)


def _named(catalog: Catalog, found: Review) -> Review:
    """The review with its sentences in the names that the graph, and the user, give things now."""
    return found._replace(findings=with_names(found.findings, catalog.graph.reader.vocabulary(), catalog.names_of))


def stored_changes(
    reader: GraphReader, old: Version, new: Version, move_limit: int | None, property_limit: int | None
) -> Changes:
    """Summarise the stored diff of consecutive versions, without fetching all of it."""
    summary = reader.run("diff_summary", old=old.name, new=new.name)[0]
    summary["renamed"] = [Renaming(**renaming) for renaming in summary["renamed"]]
    moves = reader.run("diff", old=old.name, new=new.name, limit=move_limit or 0)
    properties = reader.run("property_changes", old=old.name, new=new.name, limit=property_limit or 0)
    return Changes(
        **summary,
        moves=Rows(Move(tuple(sorted(row["from"])), tuple(sorted(row["to"])), row["subjects"]) for row in moves),
        properties=Rows(PropertyChange(**row) for row in properties),
    )
