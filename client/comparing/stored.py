"""Summarises a diff that is stored in Neo4j."""

from ...algebra import Move
from ...base.results.rows import Rows
from ...base.versions import Renaming, Version
from ...cypher.versions.reader import GraphReader
from ...review.changes import Changes, PropertyChange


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
