"""After an edit, only the affected test sentences are run, and the results equal a fresh run's."""

import random
import re
import shutil
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from string import ascii_lowercase

import pytest

import grammar_ls
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs import live
from grammar_ls.engine.loading import GrammarCache
from grammar_ls.engine.suite_runner import SuiteRunner
from grammar_ls.errors import GrammarLsError
from grammar_ls.text.pages import Text
from grammar_ls.workspace.workspace import Workspace
from tests.fuzz.samples import SEEDS
from tests.local.random_grammars import LETTER_TERMS, random_text, write_random_grammar
from tests.support import chain, grf
from tests.tag import frames

EXAMPLES = Path(__file__).parent.parent / "examples"

EDITED_FILES = {
    "appointments/appointment.gtest": ["appointment.grf", "day.grf", "time.grf", "english.dic"],
    "entities/entities.gtest": ["entities.regular.xml"],
    "english-scsl/english.gtest": ["english.scsl", "words.scsl"],
    "english-tag/english.gtest": ["english.tag.xml"],
    "frames/kitchen.gtest": ["kitchen.tag.xml"],
    "slovak/slovak.gtest": ["slovak.rules.xml", "slovak.rules.xml", "lexicon.xml", "paradigms.xml"],
}
MIN_EDITS = 8
MAX_ATTEMPTS = 200
MAX_SENTENCES = 15
SCALE = len(SEEDS)
"""How many times longer the random test is, when the fuzzer is asked for more seeds."""


class LiveSuite:
    """A test file in a workspace whose caches last from one edit to the next, as in the engine."""

    def __init__(self, path):
        self.path = path
        self.workspace = Workspace()
        self.cache = GrammarCache()

    def context(self):
        files = self.workspace.snapshot(self.path, {"timeout": 60})  # A busy machine is slow.
        return JobContext(files, [self.path], self.cache)

    def runner(self):
        context = self.context()
        return SuiteRunner(context.files, context)

    def write(self, name, text):
        """Change a file, in a buffer so that it is parsed incrementally, and on disk."""
        path = self.path.parent / name
        buffer = self.workspace.buffers.get(path)
        self.workspace.set_buffer(path, buffer.text.replaced(text) if buffer else Text.of(text))
        path.write_text(text)

    def replace(self, name, old, new):
        text = (self.path.parent / name).read_text()
        assert old in text
        self.write(name, text.replace(old, new, 1))

    def run_stale_sentences(self):
        """Run the sentences that need it, and return them."""
        runner = self.runner()
        stale = [case for case in runner.suite.cases if runner.needs_run(case)]
        return [runner.run(case).outcome.input for case in stale]

    def steps(self, visible_lines=range(0)):
        """Run the test file as the server does, and yield the verdicts of each step."""
        step = live.TestStep()
        while step:
            verdicts, _, step = replace(step, visible_lines=visible_lines).run(self.context())
            yield verdicts


def example(project, test_file):
    folder, name = test_file.split("/")
    return LiveSuite(shutil.copytree(EXAMPLES / folder, project.folder / folder) / name)


def edit_at_random(text, rng):
    """Delete, copy or move a line, or replace a word by one that stands elsewhere in its place."""
    if rng.random() < 0.4:
        lines = text.splitlines(keepends=True)
        index, kind = rng.randrange(len(lines)), rng.choice(["delete", "copy", "move"])
        line = lines[index] if kind == "copy" else lines.pop(index)
        if kind != "delete":
            lines.insert(max(0, index + rng.randint(-3, 3)), line)
        return "".join(lines)
    words = list(re.finditer(r"\w+", text))
    by_context = defaultdict(list)
    for word in words:
        by_context[text[word.start() - 2 : word.start()]].append(word[0])
    word = rng.choice(words)
    other = rng.choice(by_context[text[word.start() - 2 : word.start()]])
    return text[: word.start()] + other + text[word.end() :]


def results(runner):
    """Return the outcome of each sentence, with the rules that it uses."""
    cases = runner.suite.cases
    cases = cases[:: len(cases) // MAX_SENTENCES + 1]
    return [(runner.run(case).outcome.to_json(), set(runner.rules_used(case))) for case in cases]


@pytest.mark.parametrize("test_file", EDITED_FILES)
def test_outcomes_and_coverage_after_random_edits_equal_those_of_a_fresh_run(project, test_file):
    suite, rng = example(project, test_file), random.Random(0)
    history = [[outcome for outcome, _ in results(suite.runner())]]
    for attempt in range(MAX_ATTEMPTS * SCALE):
        name = rng.choice(EDITED_FILES[test_file])
        text = (suite.path.parent / name).read_text()
        suite.write(name, edit_at_random(text, rng))
        try:
            incremental = results(suite.runner())
        except GrammarLsError:
            suite.write(name, text)
            continue
        assert incremental == results(LiveSuite(suite.path).runner()), attempt
        history.append([outcome for outcome, _ in incremental])
        if len(history) > MIN_EDITS * SCALE and history[-1] != history[0]:
            return
    pytest.fail("too few edits were valid and changed a result")


@pytest.mark.parametrize(
    ("test_file", "name", "old", "new"),
    [
        ("appointments/appointment.gtest", "time.grf", '"am+pm" 670 280', '"am+pm" 700 10'),
        ("appointments/appointment.gtest", "time.grf", "noon+midnight", "midnight+noon+dusk"),
        ("entities/entities.gtest", "entities.regular.xml", "<!--", "<!-- moved -->\n<!--"),
        ("english-tag/english.gtest", "english.tag.xml", "<val>", "\n<val>"),
        ("frames/kitchen.gtest", "kitchen.tag.xml", "<hierarchy>", "\n<hierarchy>"),
        ("slovak/slovak.gtest", "slovak.rules.xml", "<RULE", "<RULE>s{<X/>}{<Y/>}</RULE><RULE"),
        ("english-scsl/english.gtest", "words.scsl", '"Lee" ', '"Ann" : (cat(noun(name))) "Lee" '),
        (
            "english-scsl/english.gtest",
            "english.scsl",
            "CHART adjective",
            'CHART twice TREE .1 FOREST .1, "the", "the" CHART adjective',
        ),
    ],
)
def test_an_edit_that_affects_no_sentence_runs_none(project, test_file, name, old, new):
    suite = example(project, test_file)
    assert suite.run_stale_sentences()
    suite.replace(name, old, new)
    assert suite.run_stale_sentences() == []


@pytest.mark.parametrize(
    ("name", "old", "new", "affected"),
    [
        ("frames.xml", 'value="Rex"', 'value="King"', ["Rex barks"]),
        ("more.mac", 'val="seal"', 'val="mineral"', ["Rex barks", "granite barks"]),
        ("grammar.xml", 'name="agent"', 'name="actor"', ["Rex barks", "granite barks"]),
    ],
)
def test_an_edit_of_semantics_runs_what_it_affects(project, name, old, new, affected):
    frames.write_project(project)
    sentences = "Rex barks\n* granite barks\n"
    suite = LiveSuite(project.write("t.gtest", f"grammar: grammar.xml\n\n{sentences}"))
    before = results(suite.runner())
    suite.replace(name, old, new)
    assert suite.run_stale_sentences() == affected
    assert before != results(suite.runner()) == results(LiveSuite(suite.path).runner())


def pets(animals="cat+dog", verbs="sleeps+<V>", extra=()):
    return grf((animals, 3), (verbs, 1), *extra)


@pytest.mark.parametrize(
    ("name", "text", "affected"),
    [
        ("g.grf", pets(extra=[("/a comment",), ("dead", 3)]), []),
        ("g.grf", grf(("<E>", 3), ("cat+dog", 4), ("sleeps+<V>", 1)), None),
        ("g.grf", pets("cat+dog+old hen"), ["old hen runs"]),
        ("g.grf", pets("cat+dog+young hen"), []),
        ("g.grf", pets("cat"), ["dog runs"]),
        ("g.grf", pets("cat+<N>"), ["dog runs", "old hen runs"]),
        ("g.grf", pets("cat+dog/!"), ["cat sleeps", "dog runs"]),
        ("g.grf", pets(verbs="sleeps+<V>+<E>"), None),
        ("d.dic", "hen,.V\n", None),
        ("Alphabet.txt", "Aa\n", None),
    ],
)
def test_an_edit_of_a_local_grammar_runs_only_what_it_affects(project, name, text, affected):
    project.write("g.grf", pets())
    project.write("d.dic", "runs,.V\nhen,.N\n")
    project.write(
        "Alphabet.txt", "".join(f"{letter.upper()}{letter}\n" for letter in ascii_lowercase)
    )
    header = "grammar: g.grf\ndictionary: d.dic\nalphabet: Alphabet.txt\n"
    suite = LiveSuite(project.write("t.gtest", f"{header}\ncat sleeps\ndog runs\n* old hen runs\n"))
    everything = suite.run_stale_sentences()
    suite.write(name, text)
    assert suite.run_stale_sentences() == (everything if affected is None else affected)


def test_the_warning_of_a_dictionary_graph_survives_an_edit(project):
    project.write("g.grf", chain("<N>"))
    project.write("d.grf", chain("cat/no entry"))
    suite = LiveSuite(project.write("t.gtest", "grammar: g.grf\ndictionary: d.grf\n\n* cat\n"))
    suite.run_stale_sentences()
    (note,) = suite.runner().grammar.notes
    suite.write("g.grf", chain("<N>+unrelated"))
    suite.run_stale_sentences()
    assert suite.runner().grammar.notes == [note]


@pytest.mark.parametrize(
    ("before", "after", "affected"),
    [
        (chain("$<", "un", "do", "$>"), chain("$<", "un", "do+tie", "$>"), ["untie"]),
        (chain("a", "$![", "b", "$]"), chain("a", "$![", "b+c d", "$]"), ["a c"]),
    ],
)
def test_letters_and_contexts_count_as_read_by_an_alternative(project, before, after, affected):
    project.write("g.grf", before)
    suite = LiveSuite(project.write("t.gtest", "grammar: g.grf\n\nundo\nuntie\na c\na b\n"))
    suite.run_stale_sentences()
    suite.write("g.grf", after)
    assert suite.run_stale_sentences() == affected


def test_edits_of_alternatives_in_random_local_grammars_give_fresh_results(project):
    rng, reused_count = random.Random(0), 0
    for attempt in range(25 * SCALE):
        write_random_grammar(project, rng)
        lines = "".join(f"\\b {random_text(rng, 4).strip()}\n" for _ in range(8))
        suite = LiveSuite(project.write("t.gtest", f"grammar: main.grf\n\n{lines}"))
        name, term = rng.choice(["main.grf", "sub.grf"]), rng.choice([*LETTER_TERMS, "a b", "<!N>"])
        text = project.read(name)
        boxes = list(re.finditer(r'(?m)^"(?=[a-z.]|<[A-Z]\w)', text))
        if not boxes:
            continue
        offset = rng.choice(boxes).end()
        with suppress(GrammarLsError):  # Many random grammars have errors.
            results(suite.runner())
            suite.write(name, f"{text[:offset]}{term}+{text[offset:]}")
            runner = suite.runner()
            reused_count += sum(not runner.needs_run(case) for case in runner.suite.cases)
            assert results(runner) == results(LiveSuite(suite.path).runner()), attempt
    assert reused_count


RULES = """<LANGUAGE><LEXICON><N>cat</N><N>dog</N><A>big</A><V>sleeps</V></LEXICON>
<RULE>s{<A>(\\w+)</A><N>(\\w+)</N>}{<NP>$1 $2</NP>}</RULE>
<RULE>s{<N>(\\w+)</N><V>(\\w+)</V>}{<S>$1 $2</S>}</RULE>
</LANGUAGE>"""


@pytest.mark.parametrize(
    ("old", "new", "affected"),
    [
        ("<NP>$1 $2</NP>", "<NP>$2</NP>", ["big cat"]),
        ("<N>dog</N>", "<A>dog</A>", ["dog sleeps"]),
        ("<V>sleeps</V>", "<V>sleeps</V><V>runs</V>", ["cat runs"]),
        ("</LANGUAGE>", "<RULE>s{<V>.*</V><N>.*</N>}{<Q/>}</RULE></LANGUAGE>", ["sleeps cat"]),
    ],
)
def test_an_edit_of_inflectional_rules_runs_only_what_it_affects(project, old, new, affected):
    project.write("g.rules.xml", RULES)
    sentences = "big cat\ndog sleeps\n* cat runs\n* sleeps cat\n"
    suite = LiveSuite(project.write("t.gtest", f"grammar: g.rules.xml\n\n{sentences}"))
    assert len(suite.run_stale_sentences()) == 4
    suite.replace("g.rules.xml", old, new)
    assert suite.run_stale_sentences() == affected


def test_editing_a_test_file_runs_only_its_new_sentences_unless_the_options_change(project):
    project.write("g.grf", chain("a+b"))
    suite = LiveSuite(project.write("t.gtest", "grammar: g.grf\n\na\n"))
    assert suite.run_stale_sentences() == ["a"]
    suite.replace("t.gtest", "\n\na", "\n\nb\n* a")
    assert suite.run_stale_sentences() == ["b"]
    suite.replace("t.gtest", "\n\n", "\nmatch: all\n\n")
    assert suite.run_stale_sentences() == ["b", "a"]


def test_steps_take_failing_and_visible_sentences_first_and_explain_last(project, monkeypatch):
    monkeypatch.setattr(live, "STEP_SECONDS", 0)
    project.write("g.grf", chain("a+b+c"))
    suite = LiveSuite(project.write("t.gtest", "grammar: g.grf\n\na\nb\nx\nc\ny\n"))
    list(suite.steps())

    suite.write("g.grf", chain("<WORD><<^[abx]$>>"))
    verdicts, order = {}, []
    for step in suite.steps(visible_lines=range(6, 8)):
        verdicts |= step
        order += [(verdict.sentence, bool(verdict.reasons)) for verdict in step.values()]
    assert order == [(sentence, False) for sentence in "yxcab"] + [("c", True), ("y", True)]
    (fresh,) = grammar_ls.test(suite.path)
    assert [verdicts[index] for index in range(5)] == fresh.verdicts


def test_coverage_in_steps_equals_coverage_at_once(project, monkeypatch):
    monkeypatch.setattr(live, "STEP_SECONDS", 0)
    grammar = project.write("g.rules.xml", RULES)
    path = project.write("t.gtest", "grammar: g.rules.xml\n\nbig cat\n* big\nbig dog sleeps\n")
    editor, step, uses = LiveSuite(grammar), live.CoverageStep(path), []
    while step:
        rules_by_sentence, rules, step = step.run(editor.context())
        uses += [(sentence.line, len(used)) for sentence, used in rules_by_sentence.items()]
    assert uses == [(3, 1), (5, 0)]
    assert len(rules) == 2


def test_the_sentences_after_one_that_reaches_a_limit_still_get_their_results(project):
    project.write("g.rules.xml", RULES)
    body = "big cat\n* " + "big cat " * 20 + "\ndog sleeps\n"
    (report,) = grammar_ls.test(
        project.write("t.gtest", f"grammar: g.rules.xml\nmax-states: 10\n\n{body}")
    )
    outcomes = [(verdict.truncated, verdict.failure is None) for verdict in report.verdicts]
    assert outcomes == [(False, True), (True, False), (False, True)]
    assert report.error == "t.gtest:5: a limit stopped this sentence"
