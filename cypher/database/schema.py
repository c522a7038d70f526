"""The database's format number, constraints and indexes."""

import time
import uuid

from ...algebra.base.errors import StoreError
from ..home import FORMAT, too_new
from ..queries import statements
from .connection import Database


def store_id(database: Database) -> str | None:
    """What tells this database from others that a home has seen. None if nothing was ever loaded."""
    for store in database.read(statements("store")["read"]):
        if store["format"] > FORMAT:
            raise too_new(f"The database at {database.address.uri}", store["format"])
        return str(store["id"])
    return None


def prepare(database: Database, *more: str) -> str:
    """Make the database ready to be written to, and give its id. `more` are further files of constraints."""
    known = store_id(database)
    wanted = {f"kglattice_{name}": text for file in ("schema", *more) for name, text in statements(file).items()}
    for attempts_left in range(5, -1, -1):
        states = {row["name"]: row["state"] for row in database.read(statements("store")["indexes"])}
        try:
            if missing := [text for name, text in wanted.items() if name not in states]:
                database.write([(text, {}) for text in missing])
            break
        except StoreError:  # another loader may be making the same
            if not attempts_left:
                raise
            time.sleep(0.5)
    for row in database.read(statements("store")["indexes"]):
        if row["name"] in wanted and row["state"] != "ONLINE":
            database.read(statements("store")["await_index"], name=row["name"])
    if known is not None:
        return known
    return str(database.write([(statements("store")["create"], {"format": FORMAT, "id": uuid.uuid4().hex})])[0]["id"])


def holds_nothing(database: Database) -> bool:
    """No node, and no index or constraint but kglattice's own."""
    if database.read(statements("store")["any_node"]):
        return False
    return all(row["name"].startswith("kglattice_") for row in database.read(statements("store")["indexes"]))
