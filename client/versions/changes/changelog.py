"""The findings of every step of a graph's history, and when a property or a class came and went."""

from dataclasses import replace
from itertools import pairwise

from ....algebra import UsageError
from ....base.results.rows import Rows
from ....base.wording.numbers import counted
from ....cypher.queries import statements
from ....review.changes import Release
from ....review.history.judging import judged
from ....review.sentences import with_names
from ....review.settings import Settings
from ...graph.consistency import consistent_reads
from ...graph.earlier_steps import EarlierSteps
from ...graph.stored_graph import StoredGraph
from ...results.changelog import Asked, Changelog, Topic, in_one_sentence, life_in_words, through_renames
from ..advice import find_subject, sets_of_subject
from ..catalog import Catalog, VersionPair
from .step import Detail, review


@consistent_reads(lambda catalog: catalog.graph, lambda graph: graph.reader.versions(), StoredGraph.namer)
def stored_changelog(
    catalog: Catalog, asked: Asked, last: int | None, settings: Settings, detail: Detail | None
) -> Changelog:
    """The changelog of a stored graph. A class or a property that no subject uses is looked for among the subjects."""
    subject = asked.subject
    try:
        topic = topic_of(catalog, asked.of_class, asked.property)
    except UsageError as unused:
        if subject is not None or (asked.of_class is None) == (asked.property is None):
            raise
        topic = Topic()
        subject = asked.of_class or asked.property
        try:
            find_subject(catalog, str(subject))
        except UsageError:
            raise unused from None
    lead = history_of(catalog, topic)
    if subject is None:
        return Changelog(changelog(catalog, topic, last, settings, detail), topic, lead, catalog.names())
    iri, _ = find_subject(catalog, subject)
    releases = changelog(catalog, topic, last, settings, Detail.ROWS)
    topic = topic._replace(subject=through_renames(releases[::-1], [iri]))
    names = catalog.names().including(topic.subject)
    lives = {each: list(map(bool, sets_of_subject(catalog, each).values())) for each in topic.subject}
    versions = [version.name for version in catalog.versions()]
    for each in sorted((each for each in lives if any(lives[each])), key=lambda each: (lives[each].index(True), each)):
        lead.append(life_in_words(names.short(each), dict(zip(versions, lives[each], strict=True))))
    if any(finding.rows_left_out or not finding.affected for release in releases for finding in release.findings):
        lead.append("Some findings name only some of their subjects, as their versions lack statements.")
    kept = (
        replace(release, findings=Rows(filter(None, map(topic.narrowed, release.findings)))) for release in releases
    )
    return Changelog(Rows(kept), topic, lead, names)


def topic_of(catalog: Catalog, of_class: str | None, property_name: str | None) -> Topic:
    """The topic that these names stand for. One that no version has is refused."""
    catalog.recent(None)  # refuses a graph without versions
    named_class = None if of_class is None else catalog.named_class(of_class, catalog.profiled())
    if property_name is None:
        return Topic(named_class)
    names = catalog.names()
    iri = names.resolve(property_name)
    if iri not in names:
        remedy = names.suggestion(iri) or " `kglattice properties` lists them."
        raise UsageError(f"No version of this graph has the property {iri}.{remedy}")
    return Topic(named_class, iri)


def changelog(
    catalog: Catalog,
    topic: Topic,
    last: int | None = None,
    settings: Settings | None = None,
    detail: Detail | None = None,
) -> Rows[Release]:
    """The `last` steps, or all, newest first. Each is judged as `diff` judges it."""
    graph = catalog.graph
    pairs = [VersionPair(old, new, consecutive=True) for old, new in pairwise(catalog.recent(None))]
    pairs = pairs[::-1][: last or None]
    if not pairs:
        return Rows()
    earlier = EarlierSteps(graph, pairs[0].new, len(pairs))
    settings = settings or Settings()
    detail = detail or (Detail.GLANCE if topic == Topic() else Detail.STORED)
    reviews = [
        judged(review(catalog, pair, settings, detail), settings, earlier.past_of(pair.new.name)) for pair in pairs
    ]
    kept = [list(filter(None, map(topic.narrowed, found.findings))) for found in reviews]
    totals = [earlier.counts[pair.new.name] for pair in pairs]
    # One set of names serves all steps, so that a thing is called the same throughout.
    every_finding = [finding for findings in kept for finding in findings]
    named = iter(with_names(every_finding, graph.reader.vocabulary(), catalog.names_of))
    return Rows(
        Release(
            old=pair.old.name,
            new=pair.new.name,
            date=pair.new.date,
            stayed=counts.stayed,
            moved=counts.moved,
            created=counts.created,
            deleted=counts.deleted,
            findings=Rows(next(named) for _ in findings),
            not_checked=found.not_checked,
            unusual=list(found.unusual),
        )
        for pair, counts, found, findings in zip(pairs, totals, reviews, kept, strict=True)
    )


def history_of(catalog: Catalog, topic: Topic) -> list[str]:
    """A sentence on when the topic's class came and went, and one on its property."""
    sentences = []
    if topic.of_class is not None:
        members = {version.name: catalog.class_size(version, topic.of_class.iri) for version in catalog.profiled()}
        name = "The class " + topic.of_class.readable
        which = "version" if len(members) == len(catalog.versions()) else "version with a profile"
        sentences.append(_comings_and_goings(name, members, "member", which))
    if topic.property is not None:
        graph = catalog.graph
        rows = graph.database.read(statements("reading")["uses"], graph=graph.name, property=topic.property)
        subjects = {version.name: 0 for version in catalog.versions()} | {
            row["version"]: row["subjects"] for row in rows
        }
        sentences.append(_comings_and_goings(catalog.names().readable(topic.property), subjects, "subject", "version"))
    return sentences


def _comings_and_goings(name: str, counts: dict[str, int], noun: str, which: str) -> str:
    """`counts` are by version, oldest first, and `noun` is what they count. `which` says what those versions are."""
    versions = list(counts)
    clauses = []
    if counts[versions[0]]:
        clauses.append(f"had {counted(counts[versions[0]], noun)} in the first {which} ({versions[0]})")
    for before, version in pairwise(versions):
        if counts[version] and not counts[before]:
            clauses.append(
                f"{'came back' if clauses else 'appeared'} in {version} with {counted(counts[version], noun)}"
            )
        elif counts[before] and not counts[version]:
            clauses.append(f"was gone in {version}")
        elif counts[version] and version == versions[-1]:
            clauses.append(f"has {counts[version]:,} in {version}")
    return in_one_sentence(name, clauses or [f"has no {noun}s in any {which}"])
