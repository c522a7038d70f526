"""What a server of the user's own may do that the local one does not."""

import socket
import ssl
import subprocess
import threading
from contextlib import suppress
from unittest import mock

import neo4j
import psutil
import pytest
from kglattice.algebra import StoreError
from kglattice.base.progress import Progress
from kglattice.client import db
from kglattice.cypher.database import lock
from kglattice.cypher.database.connection import Address, Database
from support import wait_until


def test_an_expired_password_is_named(server):
    with neo4j.GraphDatabase.driver(server.uri, auth=(server.username, server.password)) as driver:
        driver.execute_query("CREATE USER newcomer SET PASSWORD 'first password' CHANGE REQUIRED", database_="system")
    with pytest.raises(StoreError, match=r"password for .* has expired.* Change it"):
        Database(Address(server.uri, "newcomer", "first password"))


@pytest.mark.parametrize("scheme", ["bolt+s", "neo4j+s"])
def test_an_untrusted_certificate_is_named(tmp_path, scheme):
    key_options = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key.pem"]
    command = ["openssl", "req", "-x509", *key_options, "-subj", "/CN=127.0.0.1", "-out", "certificate.pem"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate.pem", tmp_path / "key.pem")

    def shake_hands():
        with suppress(OSError), listener.accept()[0] as connection:
            context.wrap_socket(connection, server_side=True)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=shake_hands, daemon=True).start()
        with pytest.raises(StoreError, match=r"certificate of .* is not trusted \(self.signed certificate\)"):
            Database(Address(f"{scheme}://127.0.0.1:{listener.getsockname()[1]}", "neo4j", "password"))


def test_every_session_names_the_database_and_shares_bookmarks(server):
    address = Address(server.uri.replace("bolt", "neo4j"), server.username, server.password, "neo4j")
    with (
        mock.patch.object(neo4j.Driver, "session", autospec=True, side_effect=neo4j.Driver.session) as session,
        Database(address) as database,
    ):
        assert database.run_user_query("RETURN 1 AS one", {}) == [{"one": 1}]
    settings = [call.kwargs for call in session.call_args_list]
    assert [one["default_access_mode"] for one in settings] == ["WRITE", "WRITE", "READ"]
    assert {one["database"] for one in settings} == {"neo4j"}
    (manager,) = {one["bookmark_manager"] for one in settings}
    assert manager.get_bookmarks()


def test_the_lock_never_idles_and_its_loss_stops_the_next_write(database, monkeypatch):
    monkeypatch.setattr(lock, "HEARTBEAT_SECONDS", 0.02)
    holders = "SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.kglattice_locks = 'beat' RETURN id"
    pings = []
    run = neo4j.Transaction.run

    def recording(transaction, text, *arguments, **parameters):
        pings.extend([text] if text == "RETURN 1" else [])
        return run(transaction, text, *arguments, **parameters)

    monkeypatch.setattr(neo4j.Transaction, "run", recording)
    with pytest.raises(StoreError, match="terminated"), lock.exclusive(database, "beat", Progress()) as writer:
        wait_until(lambda: len(pings) >= 3)
        (holder,) = database.read(holders)
        database.read("TERMINATE TRANSACTIONS $id", id=holder["id"])
        writer.write("CREATE (:Unlocked)")
    assert database.read("MATCH (n:Unlocked) RETURN n") == []


def test_a_process_that_shows_no_command_line_yet_is_not_taken_for_dead(server):
    arguments = psutil.Process(server.pid).cmdline()
    with mock.patch.object(psutil.Process, "cmdline", side_effect=[[], [], *[arguments] * 9]):
        assert db.status().running
