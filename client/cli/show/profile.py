"""Prints a profile: the list of its classes, or what the members of one look like."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ....algebra import ClassProfile, Profile, PropertyProfile, UsageError
from ....algebra.profile.classes import class_as_dict
from ....algebra.profile.tables import SUBJECTS
from ....algebra.profile.values import ValueProfile
from ....base.results.rows import to_json_value
from ....base.wording.numbers import counted, percentage, share_of_all, signed
from ....base.wording.short_names import RDF_TYPE, Names, is_opaque, local_name
from ...results.named_class import NamedClass
from ...results.value_wording import commonest_in_words, spreads_in_words
from ...sharing.sentences import describe_class, is_usual, kind_name, usual_gaps
from .printer import GraphPrinter

_NUMBERS_WIDTH = 22  # of the columns between a class's name and its hint
_NARROWEST_HINT = 17
_WIDEST_HINT = 50
_LANGUAGES_IN_A_ROW = 6
_COMMONEST_VALUES = 3


def classes(
    out: GraphPrinter,
    where: str,
    profile: Profile,
    get_class_names: Callable[[], Names],
    graphs: Mapping[str, int],
    limit: int | None,
) -> None:
    """Print the `limit` largest classes, and any named `graphs`. `where` names the version or the source."""
    if out.as_json:
        out.json(profile.to_dict(limit) | ({"graphs": graphs} if any(graphs) else {}))
        return
    out.terminal.paragraph(_summary(out, where, profile))
    largest = profile.classes(limit)
    if not largest:
        return
    class_names = get_class_names()
    names = [NamedClass.of(shown.iri, class_names).readable for shown in largest]
    room = out.terminal.width - max(map(len, names)) - _NUMBERS_WIDTH
    hint_width = min(max(room, _NARROWEST_HINT), _WIDEST_HINT)
    uses = _uses_in_all_classes(profile)
    rows = (
        [
            name,
            shown.subjects,
            share_of_all(shown.subjects, profile.subjects),
            _hint(out, _telling_properties(shown, profile.tables.class_properties, uses), hint_width),
        ]
        for name, shown in zip(names, largest, strict=True)
    )
    out.terminal.line()
    out.terminal.table(["Class", "Members>", "Share>", "Most members have"], rows, whole_names=True)
    out.note_if_cut(len(largest), len(profile.tables.classes), "row")
    if any(graphs):
        _print_named_graphs(out, graphs, limit)
    out.terminal.line("--class CLASS shows what the members of one look like.", "dim")


def _summary(out: GraphPrinter, where: str, profile: Profile) -> str:
    tables = profile.tables
    untyped = int(tables.members[tables.classes.index(None)]) if None in tables.classes else 0
    class_count = len(tables.classes) - bool(untyped)
    text = f"In {where} there are {counted(profile.subjects, 'subject')} and {counted(class_count, 'class', 'classes')}"
    if tables.class_properties != (RDF_TYPE,):
        text += f", by {' or '.join(map(out.names.readable, tables.class_properties))}"
    text += "."
    if untyped:
        text += f" {counted(untyped, 'subject has', 'subjects have')} no class."
    if tables.members.sum() > profile.subjects:
        text += " A subject with several classes counts in each."
    return text


def _uses_in_all_classes(profile: Profile) -> dict[str, float]:
    """For each property, the sum over all classes of the members that have it."""
    tables = profile.tables
    is_coverage = np.array([name == SUBJECTS for name in tables.figure_names], bool)[tables.figures.figures]
    sums = np.bincount(tables.figures.properties[is_coverage], tables.figures.subjects[is_coverage])
    return dict(zip(tables.properties, sums.tolist(), strict=True))


def _telling_properties(shown: ClassProfile, class_properties: Sequence[str], uses: Mapping[str, float]) -> list[str]:
    """A class's usual properties. Those that other classes seldom have say most about it, and come first."""
    usual = [used for used in shown.properties if is_usual(used, shown) and used.property not in class_properties]
    usual.sort(key=lambda used: -(used.subjects**2) / uses[used.property])
    return [used.property for used in usual]


def _hint(out: GraphPrinter, iris: Sequence[str], width: int) -> str:
    """The local names of those properties that fit in `width`, and how many more there are."""
    room = width - len(f"+{len(iris):,}")
    names = []
    for iri in iris:
        name = out.names.readable(iri) if is_opaque(iri) else local_name(iri)
        if len(name) < room:
            names.append(name)
            room -= len(name) + 1
    if len(names) < len(iris):
        names.append(f"+{len(iris) - len(names):,}" if names else counted(len(iris), "property", "properties"))
    return " ".join(names)


def one_class(
    out: GraphPrinter,
    where: str,
    profile: Profile,
    named: NamedClass,
    subjects_options: Sequence[str] | None,
    history: Mapping[str, int | None] | None,
    values: Sequence[ValueProfile] | None,
    limit: int | None,
) -> None:
    """Print what a class's members look like, with their `limit` commonest properties.

    `subjects_options` are what the command `subjects` needs to list them, or None if it cannot tell what they lack.
    `history` has the size of the class by version, and is None for a source. There are no `values` without statements.
    """
    if named.iri is None and None not in profile.tables.classes:
        raise UsageError(f"No subject of {where} is untyped. `kglattice profile` lists the classes.")
    described = profile[named.iri]
    shown = described._replace(properties=described.properties[:limit])
    if values is not None:
        of_property = {each.property: each for each in values}
        values = [of_property[used.property] for used in shown.properties if used.property in of_property]
    if out.as_json:
        out.json(_class_fields(shown, history) | {"values": to_json_value(values)})
        return

    out.terminal.paragraph(
        f"In {where} there {'is' if described.subjects == 1 else 'are'} {named.members(described.subjects)}, "
        f"{share_of_all(described.subjects, profile.subjects)} of all subjects."
    )
    for sentence in describe_class(described, out.names.readable):
        out.terminal.paragraph(sentence)
    gaps = usual_gaps(described)
    if gaps and subjects_options is not None:
        lacked = out.names.short(gaps[0].property)
        command = ["kglattice", "subjects", "--class", named.short, "--without", lacked, *subjects_options]
        out.terminal.line(f"To list those that lack one{', once the source is loaded' if history is None else ''}:")
        out.terminal.line(f"  {shlex.join(command)}")
    if shown.properties:
        _print_properties(out, shown)
        out.note_if_cut(len(shown.properties), len(described.properties), "row")
    if values is None:
        out.terminal.line("Loading the version's source again adds what its values look like.", "dim")
    else:
        _print_values(out, [each for each in values if each.property not in profile.tables.class_properties])
    _print_languages(out, described, limit)
    if history is not None and len(history) > 1:
        _print_history(out, history, limit)


def _class_fields(shown: ClassProfile, history: Mapping[str, int | None] | None) -> dict[str, object]:
    """The form of a whole profile, for one class. Its languages count only its members."""
    languages = {used.property: used.languages for used in shown.properties if used.languages}
    fields: dict[str, object] = {"classes": [class_as_dict(shown)], "languages": languages}
    if history is not None:
        fields["history"] = [{"version": version, "subjects": members} for version, members in history.items()]
    return fields


def _print_properties(out: GraphPrinter, shown: ClassProfile) -> None:
    out.terminal.sentence("\nProperties (Many counts the members that have several values)", "bold")
    rows = (
        [
            out.names.readable(used.property),
            used.subjects,
            share_of_all(used.subjects, shown.subjects),
            used.many or None,
            _kinds(out, used),
        ]
        for used in shown.properties
    )
    out.terminal.table(["Property", "Have>", "Share>", "Many>", "Kinds of value"], rows, whole_names=True)


def _kinds(out: GraphPrinter, used: PropertyProfile) -> str:
    """The only kind, or else a line for each, with the members that have it."""
    if len(used.kinds) == 1:
        return kind_name(next(iter(used.kinds)), out.names)
    return "\n".join(f"{kind_name(kind, out.names)} {members:,}" for kind, members in used.kinds.items())


def _print_values(out: GraphPrinter, values: Sequence[ValueProfile]) -> None:
    if not values:
        return
    share = values[0].share
    out.terminal.line("\nValues" + (f", in a sample of {percentage(share)}" if share < 1 else ""), "bold")
    rows = (
        [
            out.names.readable(each.property),
            each.distinct,
            "\n".join(spreads_in_words(each)),
            "\n".join(commonest_in_words(each, out.names, _COMMONEST_VALUES)),
        ]
        for each in values
    )
    out.terminal.table(["Property", "Distinct>", "Range", "Commonest"], rows, whole_names=True)


def _print_named_graphs(out: GraphPrinter, graphs: Mapping[str, int], limit: int | None) -> None:
    largest = sorted(graphs, key=lambda name: (-graphs[name], name))[:limit]
    out.terminal.line()
    out.terminal.table(["Graph", "Kept statements>"], ([name or "default", graphs[name]] for name in largest))
    out.note_if_cut(len(largest), len(graphs), "graph")


def _print_languages(out: GraphPrinter, described: ClassProfile, limit: int | None) -> None:
    tagged = [used for used in described.properties if used.languages]
    if not tagged:
        return
    rows = []
    for used in tagged[:limit]:
        languages = [f"{tag} {members:,}" for tag, members in used.languages.items()]
        if limit is not None and len(languages) > _LANGUAGES_IN_A_ROW + 1:
            languages[_LANGUAGES_IN_A_ROW:] = [f"and {len(languages) - _LANGUAGES_IN_A_ROW:,} more languages"]
        rows.append([out.names.readable(used.property), ", ".join(languages)])
    out.terminal.line("\nLanguages", "bold")
    out.terminal.table(["Property", "Members with a value in each"], rows, whole_names=True)
    out.note_if_cut(len(rows), len(tagged), "row")


def _print_history(out: GraphPrinter, history: Mapping[str, int | None], limit: int | None) -> None:
    """Print the size of a class in the last `limit` versions."""
    rows = []
    for version, (before, members) in zip(history, pairwise([None, *history.values()]), strict=True):
        change = "" if before is None or members is None else signed(members - before)
        rows.append([version, "no profile" if members is None else members, change])
    latest = rows[-limit:] if limit else rows
    out.terminal.line("\nSize over the versions", "bold")
    out.terminal.table(["Version", "Members>", "Change>"], latest)
    out.note_if_cut(len(latest), len(rows), "version")
    if None in history.values():
        out.terminal.line("Loading a version's source again adds its profile.", "dim")
