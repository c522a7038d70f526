"""Summarises a diff as `Changes`: one that is in memory, or one that is stored in Neo4j."""

from collections.abc import Sequence

from ...algebra import Diff, Lattice, Move
from ...cypher.versions.reader import GraphReader
from ...cypher.versions.records import Renaming, Version
from ..results.rows import Rows
from ..results.versions import Changes, PropertyChange


def changes_of(
    old_name: str, new_name: str, old: Lattice, new: Lattice, diff: Diff, renamed: Sequence[Renaming], limit: int | None
) -> Changes:
    """Summarise a diff in memory, with every property that changed and the `limit` largest moves."""
    return Changes(
        old=old_name,
        new=new_name,
        stayed=int(diff.stayed),
        moved=int(diff.moved),
        created=int(diff.created),
        deleted=int(diff.deleted),
        pairs=int((diff.source != diff.target).sum()),
        moves=Rows(diff.moves(limit)),
        properties=_property_changes(old, new, diff),
        renamed=list(renamed),
    )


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


def _property_changes(old: Lattice, new: Lattice, diff: Diff) -> Rows[PropertyChange]:
    """The properties that changed, in the order that the library's query `property_changes` gives them."""
    before = old.property_counts()
    after = new.property_counts()
    gained = diff.gained
    lost = diff.lost
    every_property = (
        PropertyChange(iri, before.get(iri, 0), after.get(iri, 0), int(gained.get(iri, 0)), int(lost.get(iri, 0)))
        for iri in sorted(before | after)
    )
    return Rows(sorted(filter(_amount_of_change, every_property), key=_amount_of_change, reverse=True))


def _amount_of_change(change: PropertyChange) -> int:
    """The subjects that gained or lost a property, plus the net number that were created or deleted with it."""
    net_created = change.after - change.before - change.gained + change.lost
    return change.gained + change.lost + abs(net_created)
