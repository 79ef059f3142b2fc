"""A keystroke in a large graph, followed by a request, over real standard input and output.

    python benchmarks/latency.py [MEGABYTES…]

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
from typing import Any, NamedTuple

MOST_MILLISECONDS = 50

# Some pauses are long enough for a check to start, so that requests also arrive during one.
PAUSES = (0.02, 0.05, 0.1, 0.13, 0.2)


class Sample(NamedTuple):
    name: str
    text: str
    typed: str
    """It is typed key by key in the middle of the file, and is broken most of the time."""
    line: int
    reference: dict[str, int]
    """Where a box is referred to, above that line."""


def xml_graph(size: float) -> Sample:
    lines = ["<graph>", '  <boxes initialbox="b0">']
    boxes = int(size * 1e6 / 195)
    for number in range(boxes):
        terms = f"<word>mot</word><number filter='^{number % 9}'/>"
        lines += [
            f'    <transduction id="b{number}" posx="{number}" posy="100">',
            f"      <inputs><sequence>{terms}</sequence></inputs>",
            f"      <transitions>b{number + 1} b{min(number + 2, boxes)}</transitions>",
            "    </transduction>",
        ]
    lines += [f'    <final id="b{boxes}"/>', "  </boxes>", "</graph>", ""]
    middle = 2 + 4 * (boxes // 2)
    typed = (
        '<transduction id="new"><inputs><sequence><word>é</word></sequence></inputs></transduction>'
    )
    return Sample(
        "graph.xml", "\n".join(lines), typed, middle, {"line": middle - 2, "character": 22}
    )


def grf_graph(size: float) -> Sample:
    boxes = int(size * 1e6 / 51)
    lines = ["#Unigraph", "#", str(boxes), '"<E>" 0 0 1 2 ', '"" 0 0 0 ']
    lines += (
        f'"the <WORD>+mot <NB><<^{n % 9}>>/out" {n} 100 2 1 {n + 1 if n + 1 < boxes else 2} '
        for n in range(2, boxes)
    )
    middle = len(lines) // 2
    reference = {"line": middle - 1, "character": len(lines[middle - 1]) - 1}
    return Sample(
        "graph.grf", "\n".join([*lines, ""]), '"a <N:s>+:sub/[$x$]" 1 1 1 1 \n', middle, reference
    )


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


def main(sizes: list[float]) -> int:
    peer = os.environ.get("PEER")
    has_missed = False
    print("ms                    median     p95     max  diagnostics    peer  ratio")
    with tempfile.TemporaryDirectory() as folder:
        for sample in (make(size) for size in sizes for make in (xml_graph, grf_graph)):
            ours = measure([sys.executable, "-m", "grammar_ls", "serve"], sample, folder, True)
            has_missed |= len(sample.text) < 1.5e6 and ours["max"] >= MOST_MILLISECONDS
            line = f"{sample.name:11} {len(sample.text) / 1e6:5.1f} MB"
            line += " {median:7.1f} {p95:7.1f} {max:7.1f} {diagnostics:12.0f}".format(**ours)
            if peer and sample.name.endswith(".xml") and len(sample.text) < 1.5e6:
                theirs = measure([peer, "--stdio"], sample, folder, False)["median"]
                line += f" {theirs:7.1f} {ours['median'] / theirs:6.3f}"
            print(line, flush=True)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main([float(each) for each in sys.argv[1:]] or [1]))
