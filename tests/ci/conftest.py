"""A mock of GitHub's API for comments."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import pytest

ISSUES = "/repos/harbour/ships/issues"


class Comments(BaseHTTPRequestHandler):
    """Those of pull request 7. The token "reads" may not write, as a fork's may not."""

    def do_GET(self):
        address = urlsplit(self.path)
        size, page = (int(parse_qs(address.query)[name][0]) for name in ("per_page", "page"))
        comments = self.server.comments
        link = f'<{address.path}?page={page + 1}>; rel="next"' if len(comments) > page * size else ""
        self.reply(200 if address.path == f"{ISSUES}/7/comments" else 404, comments[(page - 1) * size :][:size], link)

    def do_POST(self):
        self.write(f"{ISSUES}/7/comments", len(self.server.comments))

    def do_PATCH(self):
        number = int(self.path.rpartition("/")[2])
        self.write(f"{ISSUES}/comments/{number}", number)

    def write(self, path, number):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["body"]
        if self.path != path or self.headers["Authorization"] != "Bearer writes":
            self.reply(403, {"message": "Resource not accessible by integration"})
        else:
            self.server.comments[number : number + 1] = [{"id": number, "body": body}]
            self.reply(200, self.server.comments[number])

    def reply(self, status, content, link=""):
        self.send_response(status)
        self.send_header("Link", link)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def api(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Comments) as server:
        server.comments = []
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
