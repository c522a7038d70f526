"""SPARQL endpoints on loopback: one that pyoxigraph answers, with faults on request, and a real Virtuoso."""

import json
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import psutil
from pyoxigraph import NamedNode, QueryResultsFormat, Store
from support import wait_until

DESCRIPTION = b"[] a <http://www.w3.org/ns/sparql-service-description#Service> ."


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.reply(*self.server.front_page)

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        (query,) = form["query"]
        self.server.queries.append(query)
        fault = self.server.fault(query, len(self.server.queries))
        graphs = {"default_graph": NamedNode(*form["default-graph-uri"])} if "default-graph-uri" in form else {}
        if fault == "one graph":
            graphs = {}
        answer = json.loads(self.server.store.query(query, **graphs).serialize(format=QueryResultsFormat.JSON))
        if "results" in answer:  # as many public endpoints do, and without a word
            del answer["results"]["bindings"][self.server.most_rows :]
        if fault == "relabel":
            labels = {}
            for value in (value for row in answer["results"]["bindings"] for value in row.values()):
                if value["type"] == "bnode":
                    value["value"] = labels.setdefault(value["value"], f"b{len(labels)}")
        if fault == "round":  # as Virtuoso does
            for value in (value for row in answer.get("results", {}).get("bindings", ()) for value in row.values()):
                if value.get("datatype", "").endswith("#double"):
                    value["value"] = f"{float(value['value']):g}"
        if fault == "empty":
            answer["results"]["bindings"] = []
        if fault == "hang":
            self.server.ended.wait(2)
            return
        body = b"<html>" if fault == "page" else json.dumps(answer).encode()
        if fault == "time-out":  # as Blazegraph reports one
            body = body[:30] + b"java.util.concurrent.TimeoutException"
        self.reply(fault if isinstance(fault, int) else 200, body, sent=len(body) // 2 if fault == "cut" else None)

    def reply(self, status, body, sent=None):
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        if status == 429:
            self.send_header("Retry-After", self.server.retry_after)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass


@contextmanager
def sparql_server(monkeypatch):
    """Set its `store`, the `most_rows` of an answer, and a `fault` for a query and its number."""
    monkeypatch.setattr("kglattice.loader.sources.http_policy.FIRST_PAUSE_SECONDS", 0)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.store = Store()
        server.queries = []
        server.ended = threading.Event()
        server.most_rows = 1000
        server.retry_after = "0"
        server.fault = lambda query, number: None
        server.front_page = (200, DESCRIPTION)
        server.url = f"http://127.0.0.1:{server.server_port}/sparql?token=hunter2"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.ended.set()
        server.shutdown()


@contextmanager
def virtuoso(folder, ntriples, graph, **more_graphs):
    """Yields the address of a Virtuoso that holds these triples, with the row limit that it is shipped with.

    Each of `more_graphs` is Turtle, for the graph urn:KEYWORD.
    """
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        sql_port, http_port = (listener.getsockname()[1] for listener in (first, second))
    (folder / "data.nt").write_bytes(ntriples)
    (folder / "virtuoso.ini").write_text(
        f"[Database]\nDatabaseFile = v.db\n[Parameters]\nServerPort = 127.0.0.1:{sql_port}\nDisableUnixSocket = 1\n"
        f"DirsAllowed = .\n[HTTPServer]\nServerPort = 127.0.0.1:{http_port}\nServerThreads = 4\n"
        "[SPARQL]\nResultSetMaxRows = 10000\n"
    )
    log = folder / "console.log"
    with log.open("wb") as console:
        server = subprocess.Popen(["virtuoso-t", "+foreground"], cwd=folder, stdout=console, stderr=console)
    try:
        wait_until(lambda: "Server online" in log.read_text() or server.poll() is not None)
        listening = [one.laddr.ip for one in psutil.Process(server.pid).net_connections() if one.status == "LISTEN"]
        assert listening == ["127.0.0.1"] * 2
        load = f"exec=DB.DBA.TTLP(file_to_string_output('data.nt'), '', '{graph}', 255);"
        load += "".join(f"DB.DBA.TTLP('{text}', '', 'urn:{name}', 255);" for name, text in more_graphs.items())
        client = shutil.which("isql-vt") or "isql"
        done = subprocess.run([client, f"127.0.0.1:{sql_port}", "dba", "dba", load], capture_output=True, text=True)
        assert "Error" not in done.stdout + done.stderr, done.stdout + done.stderr + log.read_text()
        yield f"http://127.0.0.1:{http_port}/sparql"
    finally:
        server.kill()
        server.wait()
