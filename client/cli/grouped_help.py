"""Lists the commands in `kglattice --help` under headings, by what a user wants to do."""

from typing import Any

from typer.core import TyperGroup

# A command that is not named here comes last, under "Other commands".
HEADINGS = {
    "Load versions": ("load", "versions", "graphs", "remove", "prune"),
    "See what changed": ("diff", "changelog", "report", "ci"),
    "See what a version holds": ("schema", "profile", "properties", "sets", "extract", "concept", "concepts", "stats"),
    "Count and find subjects": ("count", "estimate", "subjects", "subject"),
    "Predict the next version": ("forecast", "backtest", "star"),
    "Query and export": ("browse", "query", "export", "shapes"),
    "Compare datasets, or archive versions": ("overlap", "archive"),
    "Look after the installation": ("db", "check", "doctor"),
}
_LONGEST_SUMMARY = 200  # so that a command's first sentence is wrapped, and not cut


class GroupedCommands(TyperGroup):
    """The top-level commands, in the order of `HEADINGS`. Typer itself groups them only in its slower, boxed help."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        ordered = [name for names in HEADINGS.values() for name in names if name in self.commands]
        self.commands = {name: self.commands[name] for name in (*ordered, *self.commands)}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Write a section for each heading, with the summaries of all in one column."""
        heading_of = {name: heading for heading, names in HEADINGS.items() for name in names}
        name_width = max(map(len, self.commands))
        sections: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            rows = sections.setdefault(heading_of.get(name, "Other commands"), [])
            rows.append((name.ljust(name_width), command.get_short_help_str(_LONGEST_SUMMARY)))
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows)
