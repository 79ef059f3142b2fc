"""The debugger of an inflection graph, in which a sentence is a lemma and a `Rule` is a box."""

from collections.abc import Callable, Collection, Iterator, Sequence
from random import Random

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MAX_REASONS, Debugger, DebugReport, Reason, Rule
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.inflection.forms import Failure, Form, UnsuitableLemmaError
from grammar_ls.formalisms.local.inflection.lemma_runner import LemmaRunner
from grammar_ls.formalisms.local.inflection.paths import GraphPath
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import EMPTY_SPAN, Location


class InflectionDebugger(Debugger):
    """Says which path made each form of a lemma, and why other paths made none."""

    def __init__(self, runner: LemmaRunner, new_deadline: Callable[[], Deadline]) -> None:
        self._runner = runner
        self._new_deadline = new_deadline

    @lazy
    def rules(self) -> Sequence[Rule]:
        return [
            box.rule
            for box in self._runner.network.boxes
            if box.content.output or box.content.lexemes
        ]

    def rules_used(self, sentence: str) -> Collection[Rule]:
        try:
            forms = self._runner.inflect(sentence, self._new_deadline(), [])
        except UnsuitableLemmaError:
            return set()
        boxes = {step.box for form in forms for step in form.ending.path.steps()}
        return {box.rule for box in boxes}

    def explain(self, sentence: str) -> DebugReport:
        failures: list[Failure] = []
        whole_graph = Location(self._runner.network.path, EMPTY_SPAN)
        try:
            forms = self._runner.inflect(sentence, self._new_deadline(), failures)
        except UnsuitableLemmaError as error:
            return DebugReport(False, [Reason(str(error), whole_graph)])

        # The paths that got furthest are the nearest misses.
        failures.sort(key=lambda failure: -failure.path.length)
        misses = list(dict.fromkeys(map(_describe_failure, failures)))
        reasons = [*dict.fromkeys(map(_describe_form, forms)), *misses[:MAX_REASONS]]
        return DebugReport(
            bool(forms), reasons or [Reason("no path of the graph gives a form", whole_graph)]
        )

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        lemmas = list(dict.fromkeys(self._runner.example_lemmas(deadline)))
        if rng:
            rng.shuffle(lemmas)
        for lemma in lemmas:
            deadline.check()
            if through is None or through in self.rules_used(lemma):
                yield lemma
        raise LimitError(
            f"{self._runner.network.name}: an inflection graph takes any lemma that fits; "
            "only those of its dictionary entries, and made-up ones for simple words, were tried"
        )

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        for lemma in self.generate_sentences(deadline, through=rule):
            for form in self._runner.inflect(lemma, deadline, []):
                if any(step.box.rule == rule for step in form.ending.path.steps()):
                    yield f"{lemma} → {form}"
                    break


def _describe_form(form: Form) -> Reason:
    """Describe the path of a form. The reason points at the last box that writes an output."""
    path = form.ending.path
    steps = [step for step in path.steps() if step.alternative.lexemes or step.output] or [path]
    last = next((step for step in reversed(steps) if step.output), steps[-1])
    return Reason(
        f"{form} comes from {', '.join(map(_describe_step, steps))}", last.box.rule.location
    )


def _describe_step(step: GraphPath) -> str:
    output = f"/{step.output}" if step.output else ""
    return f"'{step.alternative.text}{output}' ({step.box.rule.name})"


def _describe_failure(failure: Failure) -> Reason:
    message = f"{_describe_step(failure.path)} gives no form: {failure.cause}"
    return Reason(message, failure.path.box.rule.location)
