"""`grammar-ls run`: running sentences and corpora through a grammar."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

import click

from grammar_ls.cli.flags import RUN_OPTIONS, F, json_flag, option_flags
from grammar_ls.cli.inputs import read_arguments
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_json, print_warnings
from grammar_ls.core.capabilities import HasOptionalOutputs
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.options import JOBS
from grammar_ls.core.streaming import SplittingMatcher
from grammar_ls.engine.loading import load
from grammar_ls.engine.sentences import SentenceResult, run_sentence
from grammar_ls.formalisms import all_formalisms
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import is_suite_path
from grammar_ls.workspace.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.engine.parallel import WorkerPool


@dataclass(frozen=True)
class RunRequest:
    """A compiled grammar, with the inputs and the outputs that the command line names."""

    grammar: Grammar
    files: Snapshot
    """The files as they were when the command began, with the grammar's path and options."""
    sentences: Sequence[str]
    line_files: Sequence[str]
    """The files of `--lines`, in which each line is a sentence."""
    corpora: Sequence[str]
    """The files and folders of `--file`, in which each file is one input."""
    html: str | None
    """The file to write the concordance to, as a web page."""
    annotated: str | None
    """Where to write copies of the texts in which each match is replaced by its output."""
    scheduler: str | None
    """The address of a Dask scheduler whose workers are to run the inputs."""
    as_json: bool
    test_sentences: Sequence[str]
    """The sentences of the test file that stands for the grammar, if no other input is named."""

    def read_sentences(self) -> list[str]:
        """Return the sentences from the arguments, standard input and the files of `--lines`."""
        named = read_arguments(self.sentences, self.line_files, self.files.options)
        return [*self.test_sentences, *named]

    def execute(self, *, may_parallelize: bool = True) -> None:
        """Run the sentences and the corpora, and write the results.

        Worker processes load the grammar from its file, so a caller that has altered the grammar
        after loading it must pass `may_parallelize=False`.
        """
        from grammar_ls.cli.corpus_run import plan_corpus_run

        sentences = self.read_sentences()
        with ExitStack() as stack:
            corpus = plan_corpus_run(self.corpora, self.html, self.annotated, self.files, stack)
            count = len(sentences) + corpus.count_tasks(self.grammar)
            workers = self._start_workers(count, stack) if may_parallelize else None
            if workers:
                self._print(workers.run(sentences))
            else:
                self._print(run_sentence(self.grammar, sentence) for sentence in sentences)
            if corpus.texts:
                corpus.run(self.grammar, self.files, self.as_json, workers)
            if workers:
                print_warnings(note for note in workers.notes if note not in self.grammar.notes)

    def _start_workers(self, input_count: int, stack: ExitStack) -> "WorkerPool | None":
        jobs = min(self.files.options[JOBS], input_count)
        if self.scheduler is None and jobs < 2:
            return None
        from grammar_ls.engine.cluster import cluster_pool
        from grammar_ls.engine.parallel import GrammarSpec, process_pool

        options = {**self.files.header_options, **self.files.overrides}
        spec = GrammarSpec.for_new_run(self.files.path, options)
        if self.scheduler is None:
            # Other kinds of grammar may hold a connection to a database.
            loaded = self.grammar if isinstance(self.grammar, SplittingMatcher) else None
            return stack.enter_context(process_pool(spec, jobs, loaded))
        return stack.enter_context(cluster_pool(spec, self.scheduler, self.files.options.timeout))

    def _print(self, results: Iterable[SentenceResult]) -> None:
        from grammar_ls.cli.run_output import format_outcome

        for outcome, warnings in results:
            print_warnings(warnings)
            if self.as_json:
                print_json(outcome.to_json())
            else:
                click.echo(format_outcome(outcome), nl=False)


def _formalism_flags(command: F) -> F:
    """Give the command the flags that the formalisms add to it."""
    for formalism in reversed(all_formalisms()):
        for flag in reversed(formalism.run_extension.flags if formalism.run_extension else ()):
            command = click.option(
                f"--{flag.name}",
                is_flag=flag.placeholder is None,
                metavar=flag.placeholder,
                help=f"For {formalism.title}: {flag.help}",
            )(command)
    return command


@click.command()
@click.argument("grammar")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@click.option(
    "--lines", multiple=True, metavar="FILE", help="Run each non-empty line of this file."
)
@click.option(
    "--file",
    "corpora",
    multiple=True,
    metavar="PATH",
    help="Run this whole file as one input, or each text in this folder.",
)
@click.option("--html", metavar="FILE", help="With --file: write the concordance as a web page.")
@click.option(
    "--annotated",
    metavar="PATH",
    help="With --file: write a copy of the text with each match's output in it.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@_formalism_flags
@json_flag
@option_flags(*RUN_OPTIONS, JOBS)
def run(
    grammar: str,
    sentences: tuple[str, ...],
    lines: tuple[str, ...],
    corpora: tuple[str, ...],
    html: str | None,
    annotated: str | None,
    scheduler: str | None,
    as_json: bool,
    **options: object,
) -> None:
    """Run sentences or a corpus through a grammar.

    It prints the matches or the analyses of each input. A SENTENCE of - reads sentences from
    standard input, one on each line.

    GRAMMAR may be a test file, which gives the grammar, its options and, if no input is named, the
    sentences.
    """
    has_inputs = bool(sentences or lines or corpora)
    if not has_inputs and not is_suite_path(Path(grammar)):
        raise click.UsageError(
            "give a sentence, --lines FILE, --file FILE, or - for standard input"
        )
    if (html or annotated) and not corpora:
        raise click.UsageError("--html and --annotated write the matches in a --file")
    handlers = _pop_formalism_flags(options)
    if len(handlers) > 1:
        raise click.UsageError("the flags of different formalisms cannot be combined")

    context = job_context([grammar], options)
    files = context.resolve_grammar(context.files)
    test_sentences = [] if has_inputs else _test_sentences(context.files)
    compiled = load(files)
    if (html or annotated) and compiled.is_parser:
        raise click.UsageError("--html and --annotated write matches, and a parser gives trees")
    if annotated and isinstance(compiled, HasOptionalOutputs):
        compiled.require_outputs()
    early_notes = list(compiled.notes)
    print_warnings(early_notes)

    request = RunRequest(
        compiled,
        files,
        sentences,
        lines,
        corpora,
        html,
        annotated,
        scheduler,
        as_json,
        test_sentences,
    )
    if handlers:
        handler, flags = handlers.popitem()
        resolve_name(handler)(request, **flags)
    else:
        request.execute()
    print_warnings(note for note in compiled.notes if note not in early_notes)


def _test_sentences(files: Snapshot) -> list[str]:
    return [case.sentence.text for case in files.document_as(files.path, SuiteDocument).cases]


def _pop_formalism_flags(options: dict[str, object]) -> dict[str, Mapping[str, object]]:
    """Remove the formalisms' own flags from `options`, and return them grouped by handler.

    A handler is the `module:name` of the function that takes over the run for a formalism. It is
    included only if the user gave at least one of its flags.
    """
    handlers: dict[str, Mapping[str, object]] = {}
    for extension in filter(None, (formalism.run_extension for formalism in all_formalisms())):
        keywords = (flag.name.replace("-", "_") for flag in extension.flags)
        flags = {keyword: options.pop(keyword) for keyword in keywords}
        if any(value not in (None, False) for value in flags.values()):
            handlers[extension.handler] = flags
    return handlers
