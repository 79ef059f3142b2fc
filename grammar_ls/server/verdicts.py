"""From the engine's summary of a test file to what the editor shows in it."""

from collections.abc import Mapping
from typing import Any

from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import read_row
from grammar_ls.suites.verdicts import Verdict
from grammar_ls.text.diagnostics import Diagnostic, error, warning


def read_summary(
    suite: SuiteDocument, summary: Mapping[str, Any]
) -> tuple[list[Verdict], list[Diagnostic]]:
    verdicts = [
        Verdict(**{key: value for key, value in each.items() if key != "path"})
        for each in summary["sentences"]
    ]
    header = suite.links[0][0].span
    found = [
        *(error("cannot-run", header, message) for message in summary["errors"]),
        *(warning("run-note", header, message) for message in summary["notes"]),
        *(
            error("test-failed", read_row(suite.text.line(each.line - 1)).span, each.failure)
            for each in verdicts
            if each.failure
        ),
    ]
    return verdicts, found
