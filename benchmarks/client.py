"""A minimal Language Server Protocol client, which stands in for an editor in the benchmarks."""

import json
import queue
import re
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path
from typing import Any, Self

SERVER = (sys.executable, "-m", "grammar_ls", "serve")
TIMEOUT_SECONDS = 300


class Client:
    """A connection to a language server that runs as a child process.

    Creating it starts and initialises the server. Leaving its `with` block kills the server.
    """

    def __init__(self, command: tuple[str, ...] = SERVER, root: Path | None = None) -> None:
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._responses: queue.Queue[Any] = queue.Queue()
        self._published: queue.Queue[Any] = queue.Queue()
        self._versions: dict[Path, int] = {}
        self._ids = count()
        threading.Thread(target=self._read_messages, daemon=True).start()
        root_uri = root and root.as_uri()
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        self.request(
            "initialize", {"capabilities": capabilities, "processId": None, "rootUri": root_uri}
        )
        self.send("initialized", {})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self._process.kill()
        self._process.wait()

    def _read_messages(self) -> None:
        """Queue the server's responses and published diagnostics, and drop other messages."""
        stream = self._process.stdout
        while header := stream.readline():
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(int(header.split()[1])))
            if "method" not in message:
                self._responses.put(message)
            elif message["method"] == "textDocument/publishDiagnostics":
                self._published.put(message["params"])

    def send(self, method: str, params: object, **extra_fields: object) -> None:
        """Send a notification, or a request if the extra fields include an `id`."""
        body = json.dumps(
            {"jsonrpc": "2.0", "method": method, "params": params, **extra_fields}
        ).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def request(self, method: str, params: object) -> Any:
        """Send a request, wait for the response, and return its result."""
        self.send(method, params, id=next(self._ids))
        return self._responses.get(timeout=TIMEOUT_SECONDS)["result"]

    def request_at(
        self, method: str, path: Path, position: dict[str, int], **extra_fields: object
    ) -> Any:
        """Send a `textDocument/` request for a position in a file, and return its result."""
        params = {"textDocument": {"uri": path.as_uri()}, "position": position, **extra_fields}
        return self.request(f"textDocument/{method}", params)

    def open(self, path: Path, text: str) -> None:
        self._versions[path] = 0
        item = {"uri": path.as_uri(), "languageId": "html", "version": 0, "text": text}
        self.send("textDocument/didOpen", {"textDocument": item})

    def edit(self, path: Path, line: int, column: int, inserted: str, removed: int = 0) -> None:
        """Replace `removed` characters at a position with the inserted text."""
        start = {"line": line, "character": column}
        end = {"line": line, "character": column + removed}
        self._send_change(path, {"range": {"start": start, "end": end}, "text": inserted})

    def replace(self, path: Path, text: str) -> None:
        """Replace the whole text of an open file."""
        self._send_change(path, {"text": text})

    def _send_change(self, path: Path, change: object) -> None:
        self._versions[path] += 1
        document = {"uri": path.as_uri(), "version": self._versions[path]}
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def wait_for_diagnostics(self, path: Path) -> list[Any]:
        """Return the next diagnostics that are published for a file's current version."""
        current_version = (path.as_uri(), self._versions[path])
        while True:
            published = self._published.get(timeout=TIMEOUT_SECONDS)
            if (published["uri"], published.get("version")) == current_version:
                return published["diagnostics"]

    def discard_diagnostics(self) -> None:
        """Drop all the diagnostics that have been published so far."""
        while not self._published.empty():
            self._published.get()

    def memory_megabytes(self, *, at_peak: bool = False) -> float:
        """Return the server's current or peak resident memory. This works only on Linux."""
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        field = "VmHWM" if at_peak else "VmRSS"
        return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024 / 1e6
