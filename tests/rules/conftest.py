import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.server.conftest import editor, start  # noqa: F401 - fixtures


@pytest.fixture
def site(monkeypatch):
    """Serve `pages` on the loopback address. A page is HTML, or a status, headers and bytes."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requested_paths.append(self.path)
            page = server.pages.get(self.path, (404, {}))
            status, headers, *body = (
                (200, {}, page.encode("iso-8859-2")) if isinstance(page, str) else page
            )
            kind = "plain" if self.path.endswith(".txt") else "html"
            self.send_response(status)
            for name, value in {
                "Content-Type": f"text/{kind}; charset=iso-8859-2",
                **headers,
            }.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(b"".join(body))

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.requested_paths = {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
