"""As much of an editor as a benchmark needs. It talks to a real server process."""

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
PATIENCE = 300


class Client:
    def __init__(self, command: tuple[str, ...] = SERVER, root: Path | None = None) -> None:
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._answers: queue.Queue[Any] = queue.Queue()
        self._published: queue.Queue[Any] = queue.Queue()
        self._versions: dict[Path, int] = {}
        self._ids = count()
        threading.Thread(target=self._listen, daemon=True).start()
        root_uri = root and root.as_uri()
        self.ask("initialize", {"capabilities": {}, "processId": None, "rootUri": root_uri})
        self.tell("initialized", {})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        stream = self._process.stdout
        while header := stream.readline():
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(int(header.split()[1])))
            if "method" not in message:
                self._answers.put(message)
            elif message["method"] == "textDocument/publishDiagnostics":
                self._published.put(message["params"])

    def tell(self, method: str, params: object, **more: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def ask(self, method: str, params: object) -> Any:
        self.tell(method, params, id=next(self._ids))
        return self._answers.get(timeout=PATIENCE)["result"]

    def ask_at(self, method: str, path: Path, position: dict[str, int], **more: object) -> Any:
        params = {"textDocument": {"uri": path.as_uri()}, "position": position, **more}
        return self.ask(f"textDocument/{method}", params)

    def open(self, path: Path, text: str) -> None:
        self._versions[path] = 0
        item = {"uri": path.as_uri(), "languageId": "html", "version": 0, "text": text}
        self.tell("textDocument/didOpen", {"textDocument": item})

    def edit(self, path: Path, line: int, column: int, typed: str, removed: int = 0) -> None:
        start, end = ({"line": line, "character": at} for at in (column, column + removed))
        self._change(path, {"range": {"start": start, "end": end}, "text": typed})

    def replace(self, path: Path, text: str) -> None:
        self._change(path, {"text": text})

    def _change(self, path: Path, change: object) -> None:
        self._versions[path] += 1
        document = {"uri": path.as_uri(), "version": self._versions[path]}
        self.tell("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def diagnostics(self, path: Path) -> list[Any]:
        """The next ones that are about a file's present text."""
        wanted = (path.as_uri(), self._versions[path])
        while True:
            published = self._published.get(timeout=PATIENCE)
            if (published["uri"], published.get("version")) == wanted:
                return published["diagnostics"]

    def forget_diagnostics(self) -> None:
        while not self._published.empty():
            self._published.get()

    def megabytes(self, *, at_peak: bool = False) -> float:
        """The server's resident memory. It needs Linux."""
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return (
            int(re.search(rf"{'VmHWM' if at_peak else 'VmRSS'}:\s*(\d+)", status)[1]) * 1024 / 1e6
        )
