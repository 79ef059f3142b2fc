"""The job `new`: writing a starter grammar and its test file.

A starter is a small working grammar that a formalism provides. The target is the path that the user
named.
"""

from dataclasses import dataclass
from pathlib import Path

from grammar_ls.core.formalism import Starter
from grammar_ls.core.grammar import Export
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.writing import WritingJob, Written, write_export
from grammar_ls.errors import UsageError
from grammar_ls.formalisms import starter_kinds
from grammar_ls.markup.values import escape
from grammar_ls.suites.syntax import SUFFIX
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import did_you_mean, join_with_or

DEFAULT_STEM = "greeting"


@dataclass(frozen=True)
class NewJob(WritingJob):
    """Writes a small working grammar at the target, and a test file beside it."""

    name = "new"
    progress_title = "Creating"
    takes_options = False

    kind: str
    """The name of a formalism, or of one of its formats."""

    def run(self, context: JobContext) -> Written:
        starter = self._choose_starter(context.files.path)
        path = self._grammar_path(context.files.path, starter)
        has_suffix = path.name.endswith(starter.suffix)
        stem = path.name.removesuffix(starter.suffix) if has_suffix else path.stem
        contents = {
            path: starter.grammar.replace("{name}", escape(path.name)),
            path.with_name(stem + SUFFIX): f"grammar: {path.name}\n\n{starter.sentences}",
        }
        for file in contents:
            if (stamp := context.files.view.stamp(file)) and stamp.is_file and stamp.size:
                raise UsageError(f"{display_path(file)}: it already exists")
        encoded = {file: text.encode() for file, text in contents.items()}
        return write_export(Export(encoded, overwritable=encoded), path, context.files)

    def _choose_starter(self, target: Path) -> Starter:
        """Return the starter of this kind whose suffix the target has, or else the kind's first."""
        kinds = starter_kinds()
        if self.kind not in kinds:
            choices, hint = join_with_or(list(kinds)), did_you_mean(self.kind, kinds)
            raise UsageError(f"the kind must be {choices}, not '{self.kind}'{hint}")
        starters = kinds[self.kind]
        matching = (starter for starter in starters if target.name.endswith(starter.suffix))
        return next(matching, starters[0])

    def _grammar_path(self, target: Path, starter: Starter) -> Path:
        """Return the grammar's path, for a target that may be a folder or may lack a suffix."""
        path = target / DEFAULT_STEM if target.is_dir() else target
        if not path.suffix:
            path = path.with_name(path.name + starter.suffix)
        # Only the last extension must match, so that `date.xml` can be a `.graph.xml` file.
        if path.suffix != Path(DEFAULT_STEM + starter.suffix).suffix:
            message = f"for the kind '{self.kind}', it must end in {starter.suffix}"
            raise UsageError(f"{display_path(path)}: {message}")
        return path
