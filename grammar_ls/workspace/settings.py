"""`grammar-ls.toml`: defaults for the options of the grammars below it."""

import re
import tomllib
from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.language.options import read_options
from grammar_ls.text.disk import shown
from grammar_ls.text.pages import Text

FILE_NAME = "grammar-ls.toml"


def read_settings(path: Path, text: Text) -> dict[str, object]:
    """Options stand at the top of the file, or in a table `[run]`."""
    try:
        table = tomllib.loads(text.string.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as failure:
        raise UsageError(f"{shown(path)}: {failure}") from None
    if isinstance(table.get("run"), dict):
        table |= table.pop("run")

    values: dict[str, object] = {}
    for key, value in table.items():
        try:
            values |= read_options({key: value}, path.parent)
        except UsageError as failure:
            written = re.search(rf"(?m)^\W*{re.escape(key)}\b", text.string)
            line = text.position(written.end() if written else 0).line + 1
            raise UsageError(f"{shown(path)}:{line}: {failure}") from None
    return values
