"""The HTML of a concordance, for `run --html` and for the export from an editor.

A page has a table for each text, and is written piece by piece.
"""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

PAGE_START = """\
<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Concordance of {title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 15px/1.5 system-ui, sans-serif; margin: 2em; }}
h1 {{ font-size: 1.4em; }}
h2 {{ font-size: 1.1em; margin-top: 2em; }}
table {{ border-collapse: collapse; }}
tr:nth-child(even) {{ background: #8881; }}
th {{ color: gray; font-weight: normal; padding-right: 1em; text-align: right; }}
th, td {{ vertical-align: baseline; }}
td:first-of-type {{ padding-right: .6em; text-align: end; white-space: nowrap; }}
mark {{ background: #fc05; border-radius: 3px; color: inherit; font-weight: 600; }}
</style>
</head>
<body>
<h1>Concordance of {title}</h1>
"""
PAGE_END = "</body>\n</html>\n"


class ConcordanceLine(NamedTuple):
    """One match, with its `line:column` position and the text on each side of it.

    `matched` is the match as a test file writes it, which is usually its output if it has one.
    """

    position: str
    before: str
    matched: str
    after: str


def table_start(name: str) -> str:
    """Return the HTML that begins the table of one text."""
    return f'<h2>{escape(name)}</h2>\n<table dir="auto">\n'


def table_rows(lines: Iterable[ConcordanceLine]) -> str:
    """Return the lines as rows of an HTML table."""
    return "".join(
        f"<tr><th>{position}</th><td>{escape(before)}</td>"
        f"<td><mark>{escape(matched)}</mark>{escape(after)}</td></tr>\n"
        for position, before, matched, after in lines
    )


def table_end(summary: Iterable[str]) -> str:
    """Return the HTML that ends a text's table, with a paragraph for each line of the summary."""
    return "</table>\n" + "".join(f"<p>{escape(line)}</p>\n" for line in summary)
