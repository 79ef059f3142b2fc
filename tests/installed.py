"""What an installed copy must do, with its base dependencies. `scripts/test-package` runs it."""

import subprocess
import sys
from pathlib import Path

import grammar_ls
from tests.server.wire import Wire

KINDS = ("local", "regular", "scsl", "tag", "rules")


def main():
    assert Path(grammar_ls.__file__).is_relative_to(sys.prefix), grammar_ls.__file__
    grammars = [grammar_ls.new(kind, f"grammars/{kind}").files[0] for kind in KINDS]
    for command in ("check", "test"):
        subprocess.run(
            [Path(sys.executable).with_name("grammar-ls"), command, "grammars"], check=True
        )

    wire = Wire()
    with wire.process:
        wire.initialize()
        for path in grammars:
            document = wire.open(path.as_uri(), path.read_text(encoding="utf-8"))
            assert wire.diagnostics(document["uri"]) == []
            tested, drawn = (
                wire.ask("workspace/executeCommand", {"command": command, "arguments": [document]})
                for command in ("grammarLs.test", "grammarLs.draw")
            )
            assert tested["result"]["passed"] > 0 == tested["result"]["failed"]
            assert "<svg" in drawn["result"]["svg"]
        wire.ask("shutdown")
        wire.tell("exit")
    assert wire.process.returncode == 0


if __name__ == "__main__":
    main()
