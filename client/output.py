"""Each command's result, as JSON or for people to read."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algebra import CharSet, Lattice, Move, Score
from ..algebra.names import Names
from ..cypher.nodes import positions
from ..cypher.queries import Query
from ..cypher.records import Version
from ..cypher.server import ServerStatus
from .results import Changes, Count, Forecast, Loaded, Problem
from .tables import Terminal, counted, share, signed

if TYPE_CHECKING:
    from ..loader.extraction import Extraction

SHORT_ID = 8


class Output:
    def __init__(self, as_json: bool, names: Callable[[], Names] | None) -> None:
        self._as_json, self._get_names, self._terminal = as_json, names, Terminal()

    @cached_property
    def _names(self) -> Names:
        return self._get_names() if self._get_names else Names(())

    def _printed(self, value: object) -> bool:
        if self._as_json:
            print(json.dumps(value, indent=2 if sys.stdout.isatty() else None))
        return self._as_json

    def _listed(self, iris: Iterable[str], sign: str = "") -> str:
        return " ".join(sorted(sign + self._names.short(iri) for iri in iris))

    def _more(self, shown: int, total: int, noun: str) -> None:
        if shown < total:
            self._terminal.line(f"Showing {shown:,} of {counted(total, noun)}. --limit 0 shows all.", "dim")

    def result(self, value: object, sentence: str) -> None:
        if not self._printed(value):
            self._terminal.line(sentence)

    def loaded(self, results: Sequence[Loaded]) -> None:
        if not self._printed([_version(one.version) | {"status": one.status} for one in results]):
            self._version_table([one.version for one in results], Status=[one.status for one in results])

    def versions(self, versions: Sequence[Version]) -> None:
        if not self._printed(list(map(_version, versions))):
            self._version_table(versions)

    def _version_table(self, versions: Sequence[Version], **more: Sequence[object]) -> None:
        if any(version.skipped for version in versions):
            more = {"Skipped lines>": [version.skipped for version in versions], **more}
        rows = [
            [version.name, version.subjects, version.properties, version.sets, *(column[i] for column in more.values())]
            for i, version in enumerate(versions)
        ]
        self._terminal.table(["Version", "Subjects>", "Properties>", "Sets>", *more], rows)

    def extraction(self, found: "Extraction", limit: int | None) -> None:
        figures = ("subjects", "properties", "sets", "skipped", "statements", "engine")
        largest = found.lattice.sets(limit)
        if not self._printed({name: getattr(found, name) for name in figures} | {"largest": _sets(largest)}):
            self._get_names = lambda: Names(found.lattice.properties)
            self._set_table(f"{counted(found.statements, 'statement')}: ", found, largest)

    def sets(self, version: Version, sets: Sequence[CharSet]) -> None:
        if not self._printed(_sets(sets)):
            self._set_table(f"Version {version.name}: ", version, sets)

    def _set_table(self, lead: str, whole: "Version | Extraction", sets: Sequence[CharSet]) -> None:
        figures = counted(whole.subjects, "subject"), counted(whole.properties, "property", "properties")
        self._terminal.line(f"{lead}{', '.join(figures)}, {counted(whole.sets, 'set')}.\n")
        self._terminal.table(
            ["Subjects>", "Share>", "Set>", "Properties"],
            (
                [s.subjects, share(s.subjects, whole.subjects), s.id[:SHORT_ID], self._listed(s.properties)]
                for s in sets
            ),
        )
        self._more(len(sets), whole.sets, "set")

    def count(self, version: Version, count: Count) -> None:
        self.result(
            count._asdict() | {"version": version.name},
            f"Of {counted(version.subjects, 'subject')} in version {version.name}, {count.at_least:,} "
            f"({share(count.at_least, version.subjects)}) have at least these properties, "
            f"and {count.exact:,} exactly these.",
        )

    def changes(self, changes: Changes) -> None:
        lists = {
            "moves": [{"from": m.old, "to": m.new, "subjects": m.subjects} for m in changes.moves],
            "properties": [one._asdict() for one in changes.properties],
            "renamed": [one._asdict() for one in changes.renamed],
        }
        for old, new, subjects in changes.renamed:
            _warn(
                f"{counted(subjects, 'subject')} vanished under {old} and appeared under {new}. "
                f"To count them as the same, load the versions again with --replace --rewrite {old}={new}"
            )
        if self._printed(vars(changes) | lists):
            return
        self._terminal.line(
            f"From {changes.old} to {changes.new}: {counted(changes.stayed, 'subject')} stayed in their set, "
            f"{changes.moved:,} moved, {changes.created:,} created, {changes.deleted:,} deleted."
        )
        if changes.properties:
            self._terminal.line("\nProperties (gained and lost count subjects that are in both versions)", "bold")
            self._terminal.table(
                ["Property", "Before>", "After>", "Gained>", "Lost>"],
                (
                    [self._names.short(one.property), one.before, one.after, signed(one.gained), signed(-one.lost)]
                    for one in changes.properties
                ),
            )
        if changes.moves:
            self._terminal.line("\nLargest moves", "bold")
            self._terminal.table(["Subjects>", "Change", "Other properties"], map(self._move, changes.moves))
            self._more(len(changes.moves), changes.pairs, "move")

    def _move(self, move: Move) -> list[object]:
        if not (move.old and move.new):
            return [move.subjects, "created" if move.new else "deleted", self._listed(move.old or move.new)]
        change = f"{self._listed(move.adds, '+')} {self._listed(move.drops, '-')}".strip()
        return [move.subjects, change, self._listed(set(move.old) & set(move.new))]

    def forecast(self, predicted: Forecast, latest: Lattice, limit: int | None) -> None:
        sets = predicted.sets(limit)
        rows = positions(np.array([one.id for one in sets], "S32"), latest._family.ids)
        now = np.append(latest.counts, 0)[rows].tolist()
        facts = {"model": predicted.model, "window": len(predicted.versions), "steps": predicted.steps}
        listed = [one | {"now": count} for one, count in zip(_sets(sets), now, strict=True)]
        if self._printed(facts | {"versions": predicted.versions, "subjects": predicted.subjects, "sets": listed}):
            return
        self._terminal.line(
            f"{counted(predicted.steps, 'version')} after {predicted.versions[-1]}, by the model "
            f"{predicted.model} over "
            f"{counted(len(predicted.versions), 'version')}: {counted(predicted.subjects, 'subject')} "
            f"({signed(predicted.subjects - latest.subjects) or 'no change'}) in {counted(len(predicted), 'set')}.\n"
        )
        self._terminal.table(
            ["Now>", "Forecast>", "Change>", "Properties"],
            (
                [n, s.subjects, signed(s.subjects - n), self._listed(s.properties)]
                for s, n in zip(sets, now, strict=True)
            ),
        )
        self._more(len(sets), len(predicted), "set")

    def scores(self, scores: Sequence[Score]) -> None:
        if self._printed([score._asdict() for score in scores]):
            return
        self._terminal.line(
            f"Errors in subjects a set, over {counted(scores[0].folds, 'version')}, "
            f"each predicted from the {scores[0].window} before it.\n"
        )
        self._terminal.table(
            ["Model", "RMSE>", "MAE>", "Transitive RMSE>", "Transitive MAE>"],
            ([s.model, s.rmse, s.mae, s.transitive_rmse, s.transitive_mae] for s in scores),
        )

    def library(self, queries: Sequence[Query]) -> None:
        if not self._printed([{"name": q.name, "question": q.question, "parameters": q.defaults} for q in queries]):
            rows = ([q.name, q.question, " ".join(key for key in q.defaults if key != "graph")] for q in queries)
            self._terminal.table(["Query", "Question", "Parameters"], rows)

    def rows(self, rows: Sequence[Mapping[str, Any]], limit: int | None) -> None:
        shown = [_plain(row) for row in rows[:limit]]
        if self._printed(shown):
            return
        if not shown:
            self._terminal.line("No rows.")
            return
        titles = [key + (">" if isinstance(value, int | float) else " ") for key, value in shown[0].items()]
        self._terminal.table(titles, ([self._value(value) for value in row.values()] for row in shown))
        self._more(len(shown), len(rows), "row")

    def _value(self, value: object) -> object:
        if isinstance(value, list) and all(isinstance(item, str) and item in self._names for item in value):
            return self._listed(value)
        if isinstance(value, str):
            return self._names.short(value) if value in self._names else value
        return value if value is None or isinstance(value, int) else json.dumps(value, ensure_ascii=False)

    def problems(self, problems: Sequence[Problem]) -> None:
        text = "\n".join(f"{problem.cause} {problem.remedy}" for problem in problems)
        sound = "The graph is sound: its edges are the Hasse diagram, counts match the extents, and diffs balance."
        self.result({"ok": not problems, "problems": [problem._asdict() for problem in problems]}, text or sound)

    def server(self, status: ServerStatus) -> None:
        if os.environ.get("NEO4J_URI"):
            _warn("NEO4J_URI is set, so other commands use that server and not this one.")
        running = (
            f"The local Neo4j is running.\n  Browser:   {status.browser}\n  Bolt:      {status.uri}\n"
            f"  Username:  {status.username}\n  Password:  {status.password}"
        )
        self.result(status._asdict(), running if status.running else "The local Neo4j is stopped.")


def _warn(message: str) -> None:
    from .progress import TerminalProgress

    TerminalProgress().warn(message)


def _version(version: Version) -> dict[str, object]:
    return {key: value for key, value in asdict(version).items() if key != "key"}


def _sets(sets: Iterable[CharSet]) -> list[dict[str, object]]:
    return [one._asdict() for one in sets]


def _plain(value: Any) -> Any:
    """A Cypher value as JSON can hold it. A node or a relationship is its properties, and a path a list of those."""
    if hasattr(value, "items"):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(value, "relationships"):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    if hasattr(value, "iso_format"):
        return value.iso_format()
    if isinstance(value, list | tuple | bytes):
        return list(map(_plain, value))
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
