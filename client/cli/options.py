"""The options that several commands share."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from ...loader.naming import Naming
from ...loader.syntaxes import format_choices

if TYPE_CHECKING:
    from ..inputs.options import Options

Graph = Annotated[str, typer.Option("--graph", "-g", metavar="NAME", help="The named graph.")]
GraphIfGiven = Annotated[
    str | None, typer.Option("--graph", "-g", metavar="NAME", help="Given, the argument is never a file.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Limit = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Rows to show; 0 for all. Default: 20, or all with --json.")
]
FirstRows = Annotated[int, typer.Option(min=0, metavar="N", help="Show only the first N; 0 for all.")]
Sources = Annotated[
    list[str] | None,
    typer.Argument(metavar="SOURCE...", help="Files, folders, globs, URLs, REF:PATH in git, or - for standard input."),
]
VersionName = Annotated[str | None, typer.Option("--version", metavar="NAME", help="Default: the latest.")]
VersionArgument = Annotated[str | None, typer.Argument(help="Default: the latest.")]
Window = Annotated[int, typer.Option(min=1, metavar="N", help="How many versions a prediction goes by.")]
Properties = Annotated[list[str], typer.Argument(metavar="PROPERTY...", help="IRIs, prefixed or local names.")]
Before = Annotated[str | None, typer.Option(metavar="VERSION", help="Place it before this version.")]
After = Annotated[str | None, typer.Option(metavar="VERSION", help="Place it after this version.")]
Replace = Annotated[bool, typer.Option("--replace", help="Overwrite other content under the same name.")]
OfClass = Annotated[
    str | None, typer.Option("--class", metavar="CLASS", help="Only the members of this class, or the `untyped`.")
]
SetsOnly = Annotated[
    bool, typer.Option("--sets-only", help="Do not compare values, which is much quicker on a very large graph.")
]
SettingsFile = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="Default: the nearest kglattice.toml, or pyproject.toml."),
]
Records = Annotated[bool, typer.Option("--records", help="The subjects are records, of which a few may be deleted.")]
FailOnUnchecked = Annotated[
    bool, typer.Option("--fail-on-unchecked", help="Exit with 3 if anything, such as the values, was not compared.")
]
AcceptFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Pass over the changes that it lists.")]
ClassProperty = Annotated[
    str | None, typer.Option(metavar="PROPERTY", help="Its values are a subject's classes. Default: rdf:type.")
]
Prefixes = Annotated[list[str] | None, typer.Option(metavar="NAME=IRI", help="A prefix for names. Repeatable.")]
TableFile = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write all rows to a .csv or .parquet file, or with - print CSV.")
]
SetLimit = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Sets to show; 0 for all. Default: up to 20, or all with --json."),
]
Memory = Annotated[str, typer.Option(metavar="SIZE", help="Memory for joining subjects. More spills to disk.")]
Full = Annotated[bool, typer.Option("--full", help="Show every column, and every property of each set.")]

Command = Callable[..., None]

DEFAULT_ROWS = 20
KIND_OPTIONS = ("direction", "values", "multiplicity", "include", "exclude")
SOURCE_OPTIONS = ("git", "tags", "every", "skip_bad_commits", "endpoint", "endpoint_graph")
ENGINE_OPTIONS = ("engine", "master", "conf", "work_dir", "memory")


def rows_to_show(limit: int | None, as_json: bool) -> int | None:
    """The number of rows that --limit asks for, or None for all."""
    if limit is None:
        return None if as_json else DEFAULT_ROWS
    return limit or None


def is_standard_output(path: Path | None, as_json: bool = False) -> bool:
    """Whether --output is "-". That is refused beside --json, which prints to the same place."""
    if str(path) != "-":
        return False
    if as_json:
        raise typer.BadParameter("- prints CSV. Leave out --json, or name a file.", param_hint="--output")
    return True


def key_values(option: str, arguments: list[str] | None) -> dict[str, str]:
    """Parse the KEY=VALUE arguments of a repeatable option. `option` is its name, for the error message."""
    values = {}
    for argument in arguments or ():
        if "=" not in argument:
            raise typer.BadParameter(f"{argument!r} has no '='.", param_hint=option)
        key, value = argument.split("=", 1)
        values[key] = value
    return values


def output_form(formats: list[str] | None, forms: Collection[str], options: "Options") -> str | None:
    """Which of the output's `forms` a repeatable --format has. Any other value is the input's syntax, for `options`."""
    given = {"markdown" if name == "md" else name for name in formats or ()}
    outputs = sorted(given.intersection(forms))
    syntaxes = sorted(given.difference(forms))
    for several in (outputs, syntaxes):
        if len(several) > 1:
            raise typer.BadParameter(f"{' and '.join(several)} exclude each other.", param_hint="--format")
    options["format"] = next(iter(syntaxes), None)
    return next(iter(outputs), None)


def formats_option(forms: str) -> Any:
    """A --format that takes a form of the output, the input's syntax, or both."""
    text = f"For the output, {forms}. For the input, {format_choices()}; by default its content tells. Repeatable."
    return typer.Option("--format", metavar="NAME", help=text)


def names_sources(options: "Options") -> bool:
    """Whether the options say where sources are, so that no argument is a version."""
    return any(name in options for name in SOURCE_OPTIONS)


def _context_files(arguments: list[str] | None) -> dict[str, str]:
    """The files of --context by the URLs that they stand for. One that is given without a URL has the key ""."""
    files = {}
    for argument in arguments or ():
        if argument.startswith(("http:", "https:")):
            url, _, file = argument.rpartition("=")
            files[url] = file
        else:
            files[""] = argument
    return files


def _option(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def _extraction_options(
    format: Annotated[str | None, _option("NAME", f"{format_choices()}. Default: by content.")] = None,
    encoding: Annotated[str | None, _option("NAME", "For files that are not UTF-8 and do not say so.")] = None,
    strict: Annotated[bool, _option(None, "Accept only what the W3C grammar does.", "--strict")] = False,
    skip_bad_lines: Annotated[bool, _option(None, "Go past lines that are no statement.", "--skip-bad-lines")] = False,
    allow_empty: Annotated[bool, _option(None, "Admit a source with no triples.", "--allow-empty")] = False,
    base: Annotated[str | None, _option("IRI", "Resolve relative IRIs against this.")] = None,
    rewrite: Annotated[list[str] | None, _option("OLD=NEW", "Replace an IRI prefix. Repeatable.")] = None,
    context: Annotated[list[str] | None, _option("[URL=]FILE", "A local JSON-LD context. Repeatable.")] = None,
    shared_blank_nodes: Annotated[
        bool, _option(None, "A label is one node across a version's files.", "--shared-blank-nodes")
    ] = False,
    git: Annotated[str | None, _option("REPO", "The sources are paths in this repository.")] = None,
    tags: Annotated[str | None, _option("GLOB", "With --git: a version for each tag that matches.")] = None,
    every: Annotated[str | None, _option("PERIOD", "With --git: one for each week, month or quarter.")] = None,
    skip_bad_commits: Annotated[
        bool, _option(None, "Leave out those that do not parse.", "--skip-bad-commits")
    ] = False,
    endpoint: Annotated[str | None, _option("URL", "Read all the triples of this SPARQL endpoint.")] = None,
    endpoint_graph: Annotated[str | None, _option("IRI", "With --endpoint: only this named graph.")] = None,
    direction: Annotated[str | None, _option("WAY", "Sets of properties that go out (default), in, or both.")] = None,
    values: Annotated[list[str] | None, _option("PROPERTY", "Put its values into the sets too. Repeatable.")] = None,
    multiplicity: Annotated[bool, _option(None, "Tell one value from many.", "--multiplicity")] = False,
    include: Annotated[list[str] | None, _option("IRI", "Keep only this property or namespace. Repeatable.")] = None,
    exclude: Annotated[list[str] | None, _option("IRI", "Leave out this property or namespace. Repeatable.")] = None,
    engine: Annotated[str, _option("NAME", "auto, spark or local.")] = "auto",
    master: Annotated[str | None, _option("URL", "The Spark master. Default: this machine.")] = None,
    conf: Annotated[list[str] | None, _option("KEY=VALUE", "A Spark setting. Repeatable.")] = None,
    work_dir: Annotated[str | None, _option("PATH", "A folder or URI that all Spark workers can write to.")] = None,
    memory: Annotated[str, _option("SIZE", "Memory for grouping, in each process. More spills to disk.")] = "2g",
) -> "Options":
    options = dict(locals())  # each option is the API's keyword of the same name
    options["rewrite"] = key_values("--rewrite", rewrite)
    options["context"] = _context_files(context)
    options["conf"] = key_values("--conf", conf)
    for name in ("values", "multiplicity", "include", "exclude"):
        options[name] = options[name] or None  # which leaves the choice to the graph's first load
    # Those that say where the sources are come only if given, since some commands take none of them.
    absent = [name for name in SOURCE_OPTIONS if options[name] in (None, False)]
    return cast("Options", {name: value for name, value in options.items() if name not in absent})


def _naming_options(
    prefix: Prefixes = None,
    labels: Annotated[str | None, _option("FILE", "RDF with the labels of opaque properties.")] = None,
) -> Naming:
    return Naming(key_values("--prefix", prefix), labels)


def with_naming_options(command: Command) -> Command:
    """Give a command --prefix and --labels, gathered into its parameter `naming`."""
    return with_options(command, _naming_options, into="naming")


def with_extraction_options(command: Command) -> Command:
    """Give a command the options for reading, the kind of set and the engine, gathered into its parameter `options`."""
    return with_options(command, _extraction_options, into="options")


def with_comparing_options(command: Command) -> Command:
    """`with_extraction_options`, without the --format that `formats_option` replaces."""
    return with_options(command, _extraction_options, into="options", without=("format",))


def with_reading_options(command: Command) -> Command:
    """`with_extraction_options`, without those that choose a kind of set."""
    return with_options(command, _extraction_options, into="options", without=KIND_OPTIONS)


def with_file_options(command: Command) -> Command:
    """`with_reading_options`, without those for a repository or an endpoint."""
    return with_options(command, _extraction_options, into="options", without=KIND_OPTIONS + SOURCE_OPTIONS)


def with_engine_options(command: Command) -> Command:
    """`with_extraction_options`, with only those that choose and configure the engine."""
    others = inspect.signature(_extraction_options).parameters.keys() - ENGINE_OPTIONS
    return with_options(command, _extraction_options, into="options", without=others)


def with_options(command: Command, gather: Callable[..., Any], *, into: str, without: Collection[str] = ()) -> Command:
    """Give a command a group of options, which its help lists after its own.

    The options are the parameters of `gather`, less those in `without`. The command gets that function's result as its
    parameter `into`, which is hidden from the command line.
    """
    group = [option for name, option in inspect.signature(gather).parameters.items() if name not in without]
    kept = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != into]

    @wraps(command)
    def wrapper(**arguments: Any) -> None:
        group_arguments = {option.name: arguments.pop(option.name) for option in group}
        arguments[into] = gather(**group_arguments)
        command(**arguments)

    # Typer finds a command's options in its signature and its annotations.
    parameters = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in kept + group]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
