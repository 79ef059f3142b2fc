"""A pytest plugin that decides which tests may be left out, and reports those that were.

A test that cannot run everywhere names what it needs from `PREREQUISITES`:

    @pytest.mark.needs("foma")

A fixture calls `require("foma")` instead. Where the prerequisite is missing, the test is left out,
and a summary at the end of the run says so. When the variable `CI` is set, two stricter rules keep
a test from going unrun by accident: a prerequisite that the scripts install on this platform must
be present, and a skip of any other kind is a failure.

PYTEST_DONT_REWRITE: `conftest.py` imports this module before pytest loads it as a plugin.
"""

import os
import platform
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pytest

from tests import postgres
from tests.support import SHARED

IS_LINUX = sys.platform == "linux"
IS_LINUX_X86_64 = IS_LINUX and platform.machine() == "x86_64"
IS_POSIX = os.name == "posix"

SHARED_CONTENTS = (
    "papers/issac-tag-markup.txt",
    "slovak/sk_snk-ud-dev.conllu",
    "unitex/cases.tsv",
    "xmg",
)
"""The paths that the folder of third-party data must contain, if it exists at all."""


class Prerequisite(NamedTuple):
    """Something that some tests need and that a machine may lack."""

    reason: str
    """Why the tests are left out, in words that follow "because"."""
    is_present: Callable[[], object]
    is_required_in_ci: bool
    """Whether its absence on this platform means that the set-up is broken."""


def find_neovim():
    """Return the path of Neovim, preferring the one installed beside Python, or `None`."""
    return shutil.which("nvim", path=Path(sys.executable).parent) or shutil.which("nvim")


def _can_create_symlinks():
    with tempfile.TemporaryDirectory() as folder:
        try:
            Path(folder, "link").symlink_to("target")
        except OSError:
            return False
    return True


PREREQUISITES = {
    "shared": Prerequisite(
        f"the folder of third-party data, {SHARED}, does not exist",
        SHARED.exists,
        is_required_in_ci=False,
    ),
    "linux": Prerequisite(
        "only Linux has the control over processes that they use",
        lambda: IS_LINUX,
        is_required_in_ci=IS_LINUX,
    ),
    "posix": Prerequisite(
        "this system lacks the signals, shell, paths or file modes of POSIX",
        lambda: IS_POSIX,
        is_required_in_ci=IS_POSIX,
    ),
    "symlinks": Prerequisite(
        "this user cannot create symbolic links",
        _can_create_symlinks,
        is_required_in_ci=IS_POSIX,
    ),
    "pynini": Prerequisite(
        "pynini is not installed (it has wheels only for Linux on x86-64)",
        lambda: find_spec("pynini"),
        is_required_in_ci=IS_LINUX_X86_64,
    ),
    "neovim": Prerequisite(
        "Neovim 0.11 or later is not installed",
        find_neovim,
        is_required_in_ci=IS_LINUX,
    ),
    "foma": Prerequisite(
        "foma is not installed",
        lambda: shutil.which("foma"),
        is_required_in_ci=IS_LINUX,
    ),
    "hfst": Prerequisite(
        "HFST is not installed",
        lambda: shutil.which("hfst-fst2txt"),
        is_required_in_ci=IS_LINUX,
    ),
    "lttoolbox": Prerequisite(
        "lttoolbox's development tools are not installed",
        lambda: shutil.which("lt-print"),
        is_required_in_ci=IS_LINUX,
    ),
    "perl": Prerequisite(
        "Perl is not installed",
        lambda: shutil.which("perl"),
        is_required_in_ci=IS_LINUX,
    ),
    "postgresql": Prerequisite(
        "PostgreSQL is not installed, or the system is Windows, where the tests cannot start it",
        lambda: IS_POSIX and postgres.find_programs(),
        is_required_in_ci=IS_LINUX,
    ),
}


class LeftOut(pytest.skip.Exception):
    """A skip for a missing prerequisite, which is the only kind that CI allows."""

    __module__ = "builtins"  # As for pytest's own skips, reports then omit the module.


def require(name):
    """Leave the current test out if a prerequisite is missing, or fail if CI should have it."""
    prerequisite = PREREQUISITES[name]
    if not prerequisite.is_present():
        if _is_ci() and prerequisite.is_required_in_ci:
            pytest.fail(f"In CI this test must run, but {prerequisite.reason}", pytrace=False)
        raise LeftOut(prerequisite.reason)
    if name == "shared":
        _check_shared_is_complete()


@pytest.fixture
def shared() -> Path:
    """Return the folder of third-party data. Without that folder the test is left out."""
    require("shared")
    return SHARED


def _check_shared_is_complete():
    if missing := [name for name in SHARED_CONTENTS if not (SHARED / name).exists()]:
        pytest.fail(
            f"{SHARED} is incomplete: it lacks {', '.join(missing)}. See docs/development.md.",
            pytrace=False,
        )


def _is_ci():
    return bool(os.environ.get("CI"))


def _fail_skip_in_ci(report):
    if report.skipped and _is_ci():
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
        # pytest does not count a failure towards its exit code while it is marked as expected.
        vars(report).pop("wasxfail", None)


def _count_tests(number):
    return "1 test was" if number == 1 else f"{number} tests were"


def _format_summary(skip_reports):
    """Return the lines that list the tests that did not run, grouped by the reason."""
    tests_by_reason = defaultdict(list)
    for report in skip_reports:
        _file, _line, message = report.longrepr
        _exception_name, _, reason = message.partition(": ")
        tests_by_reason[reason].append(report.nodeid)
    if not tests_by_reason:
        return ["No test was left out."]

    lines = []
    for reason, tests in sorted(tests_by_reason.items()):
        lines.append(f"{_count_tests(len(tests))} left out because {reason}:")
        lines.extend(f"  {test}" for test in sorted(tests))
    return [*lines, f"In all, {_count_tests(len(skip_reports))} left out. See docs/development.md."]


def pytest_addoption(parser):
    parser.addoption(
        "--left-out-summary",
        type=Path,
        metavar="FILE",
        help="also write the summary of the tests that were left out to this file",
    )


def pytest_configure(config):
    names = ", ".join(PREREQUISITES)
    config.addinivalue_line("markers", f"needs(*names): the test needs some of {names}")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for name in marker.args:
            require(name)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(call):
    report = yield
    if not (call.excinfo and call.excinfo.errisinstance(LeftOut)):
        _fail_skip_in_ci(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    """Treat a module that skips itself on import, as `importorskip` does, like any other skip."""
    report = yield
    _fail_skip_in_ci(report)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter, config):
    """Print the summary after all of pytest's own, where it is not missed."""
    yield
    summary = "\n".join(_format_summary(terminalreporter.stats.get("skipped", [])))
    terminalreporter.write_line(summary)
    if path := config.getoption("left_out_summary"):
        path.write_text(f"{summary}\n", encoding="utf-8")
