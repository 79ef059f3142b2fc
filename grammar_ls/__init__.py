"""grammar-ls: check, run and test grammars of natural language.

    >>> grammar_ls.load("date.graph.xml").run("3 May").accepted
    True

`load` compiles a grammar, so that its `run` method can be called for each input. Each of the other
functions does what the command of the same name does, except that the function `coverage`
corresponds to `test --coverage`. They take the command line's options as keywords, and raise
`GrammarLsError` if they cannot finish.

The names in `__all__` are the public API. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from grammar_ls.version import __version__

if TYPE_CHECKING:
    from grammar_ls.api import (
        check,
        compile,
        convert,
        coverage,
        diff,
        draw,
        explain,
        format,
        generate,
        inflect,
        load,
        lookup,
        new,
        preprocess,
        test,
        vocabulary,
    )
    from grammar_ls.core.capabilities import Generated, Lookup, Vocabulary
    from grammar_ls.core.grammar import Grammar, Match, Outcome
    from grammar_ls.core.problems import Problem
    from grammar_ls.core.trees import Analysis
    from grammar_ls.engine.jobs.coverage import RuleUse
    from grammar_ls.engine.jobs.diff import Comparison
    from grammar_ls.engine.jobs.explain import Explanation
    from grammar_ls.engine.jobs.test import SuiteReport
    from grammar_ls.engine.writing import Written
    from grammar_ls.errors import GrammarLsError
    from grammar_ls.suites.verdicts import Cause, Verdict

__all__ = [
    "Analysis",
    "Cause",
    "Comparison",
    "Explanation",
    "Generated",
    "Grammar",
    "GrammarLsError",
    "Lookup",
    "Match",
    "Outcome",
    "Problem",
    "RuleUse",
    "SuiteReport",
    "Verdict",
    "Vocabulary",
    "Written",
    "__version__",
    "check",
    "compile",
    "convert",
    "coverage",
    "diff",
    "draw",
    "explain",
    "format",
    "generate",
    "inflect",
    "load",
    "lookup",
    "new",
    "preprocess",
    "test",
    "vocabulary",
]

_PUBLIC_MODULES = ("api", "core.grammar", "core.trees", "errors", "suites.verdicts")
"""The modules that between them have all the public names."""

if not TYPE_CHECKING:  # A type checker would take any misspelt name to exist.

    def __getattr__(name: str) -> object:
        """Import a public name on first use, so that a command loads only the jobs that it runs."""
        for module_name in _PUBLIC_MODULES if name in __all__ else ():
            if hasattr(module := import_module(f"{__name__}.{module_name}"), name):
                return getattr(module, name)
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
