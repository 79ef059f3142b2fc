"""Redrawing a graph of 200 boxes after an edit, through a real server.

python benchmarks/drawing.py
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from latency import Client

BOXES = 200
MOST_MILLISECONDS = 100


def place(box: int) -> str:
    return f"{box % 10 * 130} {box // 10 * 70}"


def graph(word: str) -> str:
    boxes = (
        f'"{word if n == 2 else "the"} <N>+a <A:s>/[{n}]" {place(n)} 2 1 {n + 1} '
        for n in range(2, BOXES - 1)
    )
    ends = ['"<E>" 0 0 1 2 ', '"" 1400 700 0 ']
    return "\n".join(["#Unigraph", "#", str(BOXES), *ends, *boxes, '"last" 1170 1330 1 1 ', ""])


def main() -> int:
    client, times = Client([sys.executable, "-m", "grammar_ls", "serve"]), []
    with tempfile.TemporaryDirectory() as folder:
        uri = Path(folder, "g.grf").as_uri()
        item = {"uri": uri, "languageId": "grf", "version": 0, "text": graph("first")}
        client.tell("textDocument/didOpen", {"textDocument": item})
        command = {"command": "grammarLs.draw", "arguments": [{"uri": uri, "live": True}]}
        for version in range(1, 32):
            time.sleep(0.3)
            start, word = time.perf_counter(), f"word{version}"
            change = {"textDocument": {"uri": uri, "version": version}}
            client.tell(
                "textDocument/didChange", change | {"contentChanges": [{"text": graph(word)}]}
            )
            if word not in client.ask("workspace/executeCommand", command)["svg"]:
                sys.exit("the picture is stale")
            times.append(1000 * (time.perf_counter() - start))
    client.process.kill()

    first, *later = times
    median = statistics.median(later)
    print(f"first {first:.0f} ms; then {median:.0f} ms, and at most {max(later):.0f}")
    return int(median >= MOST_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main())
