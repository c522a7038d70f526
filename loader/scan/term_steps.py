"""The compiled steps that read subjects, predicates and other nodes for records. `kernel_steps` has the conventions."""

from ...algebra.arrays.ragged import Array
from ...base.jit import step
from ..sources.byte_ops import (
    BACKSLASH,
    COLON,
    CR,
    DOT,
    HYPHEN,
    LESS,
    LF,
    MORE,
    NO_LOWER_LIMIT,
    SPACE,
    UNDERSCORE,
    byte_at,
    equal,
    find,
)
from .kernel_steps import (
    NOT_PLAIN,
    character_end,
    copy,
    copy_blank_node,
    full_stop_end,
    has_scheme,
    is_letter,
    name_end,
    skip_spaces,
)


@step
def read_subject(
    text: Array, start: int, size: int, record_start: int, record_size: int, canonical: bool, absolute: bool
) -> tuple[int, bool]:
    """The subject's end, and whether it is the current record's, which has `record_size` bytes at `record_start`."""
    starts_alike = (
        record_size > 0 and start + record_size < size and equal(text, start, text, record_start, record_size)
    )
    if byte_at(text, start) == UNDERSCORE:
        # Labels that start with a hyphen are kept for the slow path's own use.
        if not canonical and byte_at(text, start + 2) == HYPHEN:
            return NOT_PLAIN, False
        end = node_end(text, start)
        return end, starts_alike and end == start + record_size
    if starts_alike:  # up to the closing bracket, so this IRI has been checked
        return start + record_size, True
    return stored_iri_end(text, start, canonical, absolute), False


@step
def stored_iri_end(text: Array, position: int, canonical: bool, absolute: bool) -> int:
    """The end of a subject's or predicate's IRI, if it is spelled just as it is to be stored."""
    if byte_at(text, position) != LESS:
        return NOT_PLAIN
    position += 1
    if canonical:
        return find(text, position, MORE, LF, CR, CR, NO_LOWER_LIMIT) + 1
    if byte_at(text, position) == UNDERSCORE:  # stored as it is, it would read as a blank node
        return NOT_PLAIN
    if absolute and not (is_letter(byte_at(text, position)) and has_scheme(text, position)):
        return NOT_PLAIN
    while position >= 0:
        # Bytes are compared as signed, so those below a space are the controls and all that are not ASCII.
        position = find(text, position, MORE, LESS, BACKSLASH, BACKSLASH, SPACE)
        if byte_at(text, position) == MORE:
            return position + 1
        position = character_end(text, position)
    return NOT_PLAIN


@step
def node_end(text: Array, position: int) -> int:
    """The end of an IRI or blank node whose spelling does not matter."""
    if byte_at(text, position) == LESS:
        position = find(text, position + 1, MORE, LESS, LF, CR, NO_LOWER_LIMIT)
        return position + 1 if byte_at(text, position) == MORE else NOT_PLAIN
    if byte_at(text, position) == UNDERSCORE and byte_at(text, position + 1) == COLON:
        return name_end(text, position + 2)
    return NOT_PLAIN


@step
def graph_and_stop_end(text: Array, position: int) -> int:
    """From an object's end: past a graph name, the full stop and a comment, to the line break."""
    position = skip_spaces(text, position)
    if byte_at(text, position) != DOT:
        graph_end = node_end(text, position)
        if graph_end < 0:
            return NOT_PLAIN
        position = skip_spaces(text, graph_end)
    return full_stop_end(text, position)


@step
def copy_node(text: Array, start: int, end: int, scope: Array, target: Array, written: int) -> int:
    """As `copy`, for an IRI, which loses its brackets, or a blank node, which gains its scope."""
    if byte_at(text, start) == UNDERSCORE:
        return copy_blank_node(text, start, end, scope, target, written)
    return copy(text, start + 1, end - 1, target, written)
