"""The report's flows. Moves that gained and lost the same properties are one edit, whatever sets they are between."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ....algebra import Move
from ....algebra.layout import SetClasses
from ....algebra.order.family import ID_DTYPE, set_id
from ....base.wording.numbers import counted
from ....base.wording.short_names import Names
from ....review.changes import Changes

GROUPED_MOVES = 5000  # the largest of a diff. Wikidata has a hundred times as many in a week, nearly all tiny.
SHOWN_EDITS = 12
LISTED_PROPERTIES = 50


class _Edit(NamedTuple):
    """`fate` is "created", "deleted" or "moved". Only the last has properties."""

    fate: str
    drops: tuple[str, ...] = ()
    adds: tuple[str, ...] = ()


def flows_of(changes: Changes, names: Names, old_classes: SetClasses, new_classes: SetClasses) -> dict[str, Any]:
    """What flows.js shows of a diff that lists every property: its largest edits by class, and the counts."""
    moves = changes.moves[:GROUPED_MOVES]
    by_edit: dict[_Edit, list[Move]] = defaultdict(list)
    for move in moves:
        by_edit[_edit_of(move)].append(move)
    largest = sorted(by_edit, key=lambda edit: -_subjects(by_edit[edit]))[:SHOWN_EDITS]
    shown = [move for edit in largest for move in by_edit[edit]]
    old_class = _class_names(old_classes, [move.old for move in shown if move.old])
    new_class = _class_names(new_classes, [move.new for move in shown if not move.old])
    edits = []
    for edit in largest:
        classes: Counter[str | None] = Counter()
        for move in by_edit[edit]:
            classes[old_class[move.old] if move.old else new_class[move.new]] += int(move.subjects)
        edits.append(
            {
                "fate": edit.fate,
                "drops": sorted(map(names.readable, edit.drops)),
                "adds": sorted(map(names.readable, edit.adds)),
                "subjects": classes.total(),
                "moves": len(by_edit[edit]),
                "classes": classes.most_common(),
            }
        )
    summary = _summary(changes, len(moves), len(by_edit), len(largest), _subjects(shown))
    return {
        "old": changes.old,
        "new": changes.new,
        "summary": summary,
        "edits": edits,
        "is_partial": len(moves) < changes.pairs,
        "properties": [
            {"name": names.readable(change.property), **change._asdict()}
            for change in changes.properties[:LISTED_PROPERTIES]
        ],
        "all_properties": len(changes.properties),
    }


def _edit_of(move: Move) -> _Edit:
    if move.old and move.new:
        return _Edit("moved", move.drops, move.adds)
    return _Edit("deleted" if move.old else "created")


def _subjects(moves: Sequence[Move]) -> int:
    return int(sum(move.subjects for move in moves))


def _class_names(classes: SetClasses, sets: Sequence[tuple[str, ...]]) -> dict[tuple[str, ...], str | None]:
    """The name of each set's commonest class, or None where it has none."""
    ids = {properties: set_id(properties) for properties in sets}
    found = classes(np.array(list(ids.values()), ID_DTYPE)) if ids else {}
    return {properties: found[id_].name if id_ in found else None for properties, id_ in ids.items()}


def _summary(changes: Changes, grouped_moves: int, edits: int, shown_edits: int, shown_subjects: int) -> str:
    if not changes.pairs:
        return "No subject changed its set."
    changed = changes.moved + changes.created + changes.deleted
    text = f"{counted(changed, 'subject')} made {counted(changes.pairs, 'distinct move')}"
    if grouped_moves < changes.pairs:
        text += f". The {grouped_moves:,} largest, which alone are counted here, come to {counted(edits, 'edit')}."
        text += " So ≥ marks each number as a lower bound."
    else:
        text += f", or {counted(edits, 'edit')}."
    if shown_edits < edits:
        text += f" These are the {shown_edits} largest, with {counted(shown_subjects, 'subject')}."
    return text
