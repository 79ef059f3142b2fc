r"""Reads Unitex's `Norm.txt`, the rules by which a text is normalised before it is searched.

Each line has the characters to replace, a tab, and their replacement, which may be empty. In both,
`\n` and `\r` are line ends, and a backslash protects any other character.
"""

import re
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.text.disk import display_path

_RULE = re.compile(r"(?P<old>(?:[^\t\\]|\\.)++)\t(?P<new>(?:[^\\]|\\.)*+)")
_ESCAPE = re.compile(r"\\(.)")
_LINE_ENDS = {"n": "\n", "r": "\r"}


class NormalizationRules(NamedTuple):
    """The rules of a `Norm.txt`."""

    replacements: dict[str, str]
    notes: list[str]
    """A warning for each line that is no rule, and is skipped."""


def read_normalization_rules(path: Path, files: Files) -> NormalizationRules:
    """Read a file of rules. Of two rules for the same characters, the first one counts."""
    rules = NormalizationRules({}, [])
    for number, line in enumerate(files.text(path).lines(), 1):
        if rule := _RULE.fullmatch(line.content):
            rules.replacements.setdefault(_unescape(rule["old"]), _unescape(rule["new"]))
        elif line.content:
            rules.notes.append(
                f"{display_path(path)}:{number}: this line is skipped; a rule is some characters, "
                r"a tab and their replacement, and a backslash is written \\"
            )
    return rules


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda escape: _LINE_ENDS.get(escape[1], escape[1]), text)
