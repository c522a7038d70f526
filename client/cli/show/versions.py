"""Each command's result, as JSON or for people to read."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ....algebra import CharSet, Move
from ....algebra.base.property_names import Names
from ....cypher.queries import Query
from ....cypher.server.process import ServerStatus
from ....cypher.versions.records import SavedForecast, Version
from ...results.rows import plain
from ...results.versions import Changes, Count, Loaded, Problem
from ...results.wording import counted, share, signed
from .markdown import render
from .printer import Printer

if TYPE_CHECKING:
    from ....loader.extraction.sets import Extraction

SHORT_ID = 8


class Output(Printer):
    def __init__(self, as_json: bool, names: Callable[[], Names] | None) -> None:
        super().__init__(as_json)
        self._get_names = names

    @cached_property
    def names(self) -> Names:
        return self._get_names() if self._get_names else Names(())

    def listed(self, iris: Iterable[str], sign: str = "") -> str:
        return " ".join(sorted(sign + self.names.readable(iri) for iri in iris))

    def loaded(self, results: Sequence[Loaded]) -> None:
        if not self.printed([_version(one.version) | {"status": one.status} for one in results]):
            self._version_table([one.version for one in results], Status=[one.status for one in results])

    def versions(self, versions: Sequence[Version]) -> None:
        if not self.printed(list(map(_version, versions))):
            self._version_table(versions)

    def _version_table(self, versions: Sequence[Version], **more: Sequence[object]) -> None:
        if any(version.skipped for version in versions):
            more = {"Skipped lines>": [version.skipped for version in versions], **more}
        if any(version.date not in (None, version.name) for version in versions):
            more = {"Date": [version.date for version in versions], **more}
        rows = [
            [version.name, version.subjects, version.properties, version.sets, *(column[i] for column in more.values())]
            for i, version in enumerate(versions)
        ]
        self.terminal.table(["Version", "Subjects>", "Properties>", "Sets>", *more], rows)

    def extraction(self, found: "Extraction", limit: int | None) -> None:
        figures = ("subjects", "properties", "sets", "skipped", "statements", "engine")
        largest = found.lattice.sets(limit)
        if not self.printed({name: getattr(found, name) for name in figures} | {"largest": _sets(largest)}):
            self._set_table(f"{counted(found.statements, 'statement')}: ", found, largest)

    def sets(self, version: Version, sets: Sequence[CharSet]) -> None:
        if not self.printed(_sets(sets)):
            self._set_table(f"Version {version.name}: ", version, sets)

    def _set_table(self, lead: str, whole: "Version | Extraction", sets: Sequence[CharSet]) -> None:
        figures = counted(whole.subjects, "subject"), counted(whole.properties, "property", "properties")
        self.terminal.line(f"{lead}{', '.join(figures)}, {counted(whole.sets, 'set')}.\n")
        self.terminal.table(
            ["Subjects>", "Share>", "Set>", "Properties"],
            ([s.subjects, share(s.subjects, whole.subjects), s.id[:SHORT_ID], self.listed(s.properties)] for s in sets),
        )
        self.more(len(sets), whole.sets, "set")

    def count(self, version: Version | SavedForecast, count: Count) -> None:
        kind = "version" if isinstance(version, Version) else "forecast"
        self.result(
            count._asdict() | {kind: version.name},
            f"Of {counted(version.subjects, 'subject')} in {kind} {version.name}, {count.at_least:,} "
            f"({share(count.at_least, version.subjects)}) have at least these properties, "
            f"and {count.exact:,} exactly these.",
        )

    def changes(self, changes: Changes, violations: Sequence[str], *, markdown: bool) -> None:
        lists = {
            "moves": [
                {"from": m.old, "to": m.new, "subjects": m.subjects, "from_id": m.ids[0], "to_id": m.ids[1]}
                for m in changes.moves
            ],
            "properties": [one._asdict() for one in changes.properties],
            "renamed": [one._asdict() for one in changes.renamed],
        }
        for old, new, subjects in changes.renamed:
            _warn(
                f"{counted(subjects, 'subject')} vanished under {old} and appeared under {new}. "
                f"To count them as the same, read the versions again with --rewrite {old}={new}"
            )
        if self.printed(vars(changes) | lists | {"violations": violations}):
            return
        if markdown:
            print(render(changes, self.names, violations))
            return
        self.terminal.line(
            f"From {changes.old} to {changes.new}: {counted(changes.stayed, 'subject')} stayed in their set, "
            f"{changes.moved:,} moved, {changes.created:,} created, {changes.deleted:,} deleted."
        )
        if changes.properties:
            self.terminal.line("\nProperties (gained and lost count subjects that are in both versions)", "bold")
            self.terminal.table(
                ["Property", "Before>", "After>", "Gained>", "Lost>"],
                (
                    [self.names.readable(one.property), one.before, one.after, signed(one.gained), signed(-one.lost)]
                    for one in changes.properties
                ),
            )
        if changes.moves:
            self.terminal.line("\nLargest moves", "bold")
            self.terminal.table(["Subjects>", "Change", "Other properties", "Move>"], map(self._move, changes.moves))
            self.more(len(changes.moves), changes.pairs, "move")
        for violation in violations:
            self.terminal.line(f"\nOver the limit: {violation}", "bold red")

    def _move(self, move: Move) -> list[object]:
        key = ":".join(one[:SHORT_ID] if own else "" for one, own in zip(move.ids, move, strict=False))
        kept = set(move.old) & set(move.new) if move.old and move.new else move.old or move.new
        return [move.subjects, self.change(move), self.listed(kept), key]

    def change(self, move: Move) -> str:
        if not (move.old and move.new):
            return "created" if move.new else "deleted"
        return f"{self.listed(move.adds, '+')} {self.listed(move.drops, '-')}".strip()

    def library(self, queries: Sequence[Query]) -> None:
        if not self.printed([{"name": q.name, "question": q.question, "parameters": q.defaults} for q in queries]):
            rows = ([q.name, q.question, " ".join(key for key in q.defaults if key != "graph")] for q in queries)
            self.terminal.table(["Query", "Question", "Parameters"], rows)

    def rows(self, rows: Sequence[Mapping[str, Any]], limit: int | None) -> None:
        shown = [plain(row) for row in rows[:limit]]
        if self.printed(shown):
            return
        if not shown:
            self.terminal.line("No rows.")
            return
        titles = [key + (">" if isinstance(value, int | float) else " ") for key, value in shown[0].items()]
        self.terminal.table(titles, ([self._value(value) for value in row.values()] for row in shown))
        self.more(len(shown), len(rows), "row")

    def _value(self, value: object) -> object:
        if isinstance(value, list) and all(isinstance(item, str) and item in self.names for item in value):
            return self.listed(value)
        if isinstance(value, str):
            return self.names.short(value) if value in self.names else value
        return value if value is None or isinstance(value, int) else json.dumps(value, ensure_ascii=False)

    def problems(self, problems: Sequence[Problem]) -> None:
        text = "\n".join(f"{problem.cause} {problem.remedy}" for problem in problems)
        sound = "The graph is sound: its edges are the Hasse diagram, counts match the home's files, and diffs balance."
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
    from ...progress import TerminalProgress

    TerminalProgress().warn(message)


def _version(version: Version) -> dict[str, object]:
    return {key: value for key, value in asdict(version).items() if key not in ("key", "kind")}


def _sets(sets: Iterable[CharSet]) -> list[dict[str, object]]:
    return [one._asdict() for one in sets]
