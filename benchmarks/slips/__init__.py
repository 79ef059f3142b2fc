"""Single slips in the examples, for `mutations.py`. Each module has:

SUITE     the test file, below `examples/`
GRAMMAR   its grammar's name, and FILES, those of the files to make slips in
OPTIONS   optionally, the options of the test file's header
DEFINITION  optionally, a regular expression for what counts as a rule besides the grammar's own
slips     a function from a file's text to edits
"""

import re
from collections.abc import Iterator

from grammar_ls.text.spans import Edit, Span


def swaps(text: str, pattern: str) -> Iterator[Edit]:
    """For each match of a pattern's first group, the next different text that the group has."""
    matches = list(re.finditer(pattern, text))
    texts = list(dict.fromkeys(match[1] for match in matches))
    for match in matches if len(texts) > 1 else ():
        yield Edit(Span(*match.span(1)), texts[(texts.index(match[1]) + 1) % len(texts)])


def replacements(text: str, pattern: str, template: str) -> Iterator[Edit]:
    for match in re.finditer(pattern, text):
        yield Edit(Span(*match.span()), match.expand(template))
