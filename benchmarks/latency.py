"""A keystroke in a large grammar, followed by a request, over real standard input and output.

    python benchmarks/latency.py [MEGABYTES…] [FORMAT…]

The variable PEER may name `vscode-html-language-server`, which then gets the same XML.
"""

import json
import os
import queue
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from large_files import MAKERS, Sample

MOST_MILLISECONDS = 50

# Some pauses are long enough for a check to start, so that requests also arrive during one.
PAUSES = (0.02, 0.05, 0.1, 0.13, 0.2)


class Client:
    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.answers: queue.Queue[Any] = queue.Queue()
        self.diagnosed: queue.Queue[Any] = queue.Queue()
        self._ids = count()
        threading.Thread(target=self._listen, daemon=True).start()
        self.ask("initialize", {"capabilities": {}, "processId": None, "rootUri": None})
        self.tell("initialized", {})

    def _listen(self) -> None:
        stream = self.process.stdout
        while header := stream.readline():
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(int(header.split()[1])))
            if "method" not in message:
                self.answers.put(message)
            elif message["method"] == "textDocument/publishDiagnostics":
                self.diagnosed.put(message["params"].get("version"))

    def tell(self, method: str, params: object, **more: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, method: str, params: object) -> Any:
        self.tell(method, params, id=next(self._ids))
        return self.answers.get(timeout=120)["result"]


def keystrokes(client: Client, sample: Sample, uri: str, must_answer: bool) -> Iterator[float]:
    """For each key, the milliseconds from sending it to the answer of the request after it."""
    methods = ("textDocument/documentHighlight", "textDocument/completion")
    cursor = {"textDocument": {"uri": uri}, "position": sample.reference}
    for method in methods:
        client.ask(method, cursor)

    for column, key in enumerate(sample.typed):
        time.sleep(PAUSES[column % len(PAUSES)])
        position = {"line": sample.line, "character": column}
        change = {"range": {"start": position, "end": position}, "text": key}
        start = time.perf_counter()
        document = {"uri": uri, "version": column + 1}
        client.tell(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [change]}
        )
        answer = client.ask(methods[column % 2], cursor)
        yield 1000 * (time.perf_counter() - start)
        if must_answer and not (answer["items"] if column % 2 else answer):
            sys.exit(f"no answer to {methods[column % 2]} in {sample.name}")


def measure(command: list[str], sample: Sample, folder: str, is_ours: bool) -> dict[str, float]:
    client, uri = Client(command), (Path(folder) / sample.name).as_uri()
    try:
        item = {"uri": uri, "languageId": "html", "version": 0, "text": sample.text}
        client.tell("textDocument/didOpen", {"textDocument": item})
        if is_ours:
            client.diagnosed.get(timeout=120)
        times = sorted(keystrokes(client, sample, uri, is_ours))
        figures = {
            "median": statistics.median(times),
            "p95": times[int(0.95 * len(times))],
            "max": times[-1],
        }
        start = time.perf_counter()
        while is_ours and client.diagnosed.get(timeout=120) != len(sample.typed):
            pass
        return figures | {"diagnostics": 1000 * (time.perf_counter() - start)}
    finally:
        client.process.kill()


def main(arguments: list[str]) -> int:
    sizes = [float(each) for each in arguments if each not in MAKERS] or [1]
    makers = [MAKERS[each] for each in arguments if each in MAKERS] or MAKERS.values()
    ours, peer = [sys.executable, "-m", "grammar_ls", "serve"], os.environ.get("PEER")
    has_missed = False
    print("ms                         median     p95     max  diagnostics    peer  ratio")
    with tempfile.TemporaryDirectory() as folder:
        for size, sample in ((size, make(int(size * 1e6))) for size in sizes for make in makers):
            figures = measure(ours, sample, folder, True)
            has_missed |= size <= 1 and figures["p95"] >= MOST_MILLISECONDS
            line = f"{sample.name:16} {len(sample.text) / 1e6:5.1f} MB"
            line += " {median:7.1f} {p95:7.1f} {max:7.1f} {diagnostics:12.0f}".format(**figures)
            if peer and sample.name.endswith(".xml") and size <= 1:
                theirs = measure([peer, "--stdio"], sample, folder, False)["median"]
                line += f" {theirs:7.1f} {figures['median'] / theirs:6.3f}"
            print(line, flush=True)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
