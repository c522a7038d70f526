import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import metadata

import pytest
from kglattice.algebra import InputError
from kglattice.loader.sources import http_policy
from support import ntriples


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site = self.server
        site.requests.append(self.headers.get("Range"))
        action = site.script.pop(0) if site.script else "serve"
        site.agent = self.headers["User-Agent"]
        if isinstance(action, tuple):
            self.send_response(action[0])
            self.send_header("Retry-After", action[1])
            self.end_headers()
            return
        if isinstance(action, int):
            self.send_error(action)
            return
        resumes = self.headers.get("Range") and (self.headers.get("If-Range") == site.etag or site.careless)
        start = int(self.headers["Range"][6:-1]) if resumes else 0
        self.send_response(206 if resumes else 200)
        self.send_header("ETag", site.etag)
        self.send_header("Content-Length", len(site.body) - start)
        if resumes:
            self.send_header("Content-Range", f"bytes {start}-{len(site.body) - 1}/{len(site.body)}")
        self.end_headers()
        self.wfile.write(site.body[start : start + 1000] if action == "break" else site.body[start:])

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setattr(http_policy, "FIRST_PAUSE_SECONDS", 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.body = ntriples({f"s{i}": "pq" for i in range(100)}).encode()
        served.etag = '"one"'
        served.script = []
        served.requests = []
        served.careless = False
        served.url = f"http://user:hunter2@127.0.0.1:{served.server_port}/1.0.nt?token=hunter2"
        threading.Thread(target=served.serve_forever, args=(0.01,)).start()
        yield served
        served.shutdown()


def test_a_broken_download_is_resumed(either, site):
    site.script = ["break", 503, "break"]
    assert either(site.url).subjects == 100
    assert site.requests == [None, "bytes=1000-", "bytes=1000-", "bytes=2000-"]


@pytest.mark.parametrize(("changes", "careless"), [(False, False), (True, False), (True, True)])
def test_a_later_command_resumes_only_the_same_file(read, site, changes, careless):
    site.careless = careless
    site.script = ["break", *[500] * 4]
    with pytest.raises(InputError, match=r"after 5 attempts \(HTTP 500\)") as refusal:
        read(site.url)
    assert "hunter2" not in str(refusal.value)
    if changes:
        site.body = ntriples({f"other{i}": "r" for i in range(70)}).encode()
        site.etag = '"two"'
    found = read(site.url)
    assert (found.subjects, found.sets, site.requests[5]) == (70 if changes else 100, 1, "bytes=1000-")


def test_a_download_waits_as_long_as_it_is_asked_and_says_who_it_is(read, site, monkeypatch):
    pauses = []
    monkeypatch.setattr(http_policy, "sleep", pauses.append)
    monkeypatch.setenv("KGLATTICE_CONTACT", "ops@example.org")
    site.script = [(429, "200"), (503, formatdate(time.time() + 1000, usegmt=True)), (503, "soon")]
    assert read(site.url).subjects == 100
    assert pauses == [200, pytest.approx(1000, abs=100), 0]
    assert site.agent == f"kglattice/{metadata.version('kglattice')} (ops@example.org)"
    site.script = [(503, "86400")]
    with pytest.raises(InputError, match="left alone for 1,440 minutes"):
        read(site.url)


def test_a_missing_file_is_not_retried(read, site):
    site.script = [404]
    with pytest.raises(InputError, match="HTTP 404"):
        read(site.url)
    assert len(site.requests) == 1


def test_nothing_is_fetched_because_a_file_says_so(read, site, tmp_path):
    address = f"http://127.0.0.1:{site.server_port}/x"
    rdf = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'
    for text in (
        f'{{"@context": "{address}", "@id": "a:s", "p": 1}}',
        f'{{"@context": {{"@version": 1.1, "@import": "{address}"}}, "@id": "a:s", "p": 1}}',
        f'<!DOCTYPE r [<!ENTITY % x SYSTEM "{address}"> %x;]>{rdf}',
        f'<!DOCTYPE r SYSTEM "{address}">{rdf}',
    ):
        (tmp_path / "dump").write_text(text)
        with pytest.raises(InputError):
            read(tmp_path / "dump")
    assert site.requests == []
