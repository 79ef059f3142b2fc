"""The job `draw`: a picture of a grammar, of its automaton, or of what it does with a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from grammar_ls.core.capabilities import DrawsAnalyses, HasAutomaton
from grammar_ls.core.debugging import DebugReport
from grammar_ls.core.grammar import Grammar, GrammarDocument, Outcome
from grammar_ls.core.graph_editing import EditableGraph
from grammar_ls.core.pictures import MAX_DRAWN_ANALYSES, Diagram, Picture, TreeFigure, TreeNode
from grammar_ls.core.problems import find_errors, raise_if_any
from grammar_ls.core.trees import Analysis, Tree, parse_penn
from grammar_ls.engine.drawing import Drawing
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.engine.loading import grammar_document, require_capability
from grammar_ls.errors import UnsupportedError
from grammar_ls.pictures.diagram_layout import truncate_diagram
from grammar_ls.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class DrawJob(CommandJob[Drawing]):
    """Draws a grammar or, given a sentence, the sentence's analyses or its path in the grammar."""

    name = "draw"
    progress_title = "Drawing"
    can_run_live = True

    sentence: str | None = None
    automaton: bool = False
    """Whether to draw the compiled automaton in place of the source."""
    text: bool = False
    """Whether the JSON also has the picture as plain text, for an editor that shows no images."""

    def run(self, context: JobContext) -> Drawing:
        files = context.resolve_grammar(context.files)
        report = None
        if self.automaton or not isinstance(files.document(files.path), GrammarDocument):
            grammar = context.cache.load(files)
            task = "be drawn as an automaton"
            picture = require_capability(grammar, HasAutomaton, task, files).automaton_picture()
            if self.sentence is not None:
                picture = replace(picture, notes=["an automaton does not show a sentence's path"])
        elif self.sentence is None:
            picture = drawable_document(files).picture(files)
        else:
            picture, report = _draw_sentence(context.cache.load(files), files, self.sentence)
        return Drawing(_truncate(picture), files, report)

    def to_json(self, result: Drawing) -> object:
        return {
            "svg": result.to_svg(),
            "notes": list(result.picture.notes),
            "editable": result.picture.edit_mode,
            "operators": list(result.picture.operators),
            **({"text": result.to_text()} if self.text else {}),
        }

    def summarize(self, result: Drawing) -> list[str]:
        return list(result.picture.notes) or ["the picture is drawn"]


def drawable_document(files: Snapshot) -> GrammarDocument:
    """Return the grammar at `files.path`, or raise if a syntax error hides its structure.

    A grammar with any other error is still worth seeing.
    """
    document = grammar_document(files)
    if isinstance(document, EditableGraph) and document.is_blank:
        return document
    if document.may_have_syntax_errors:
        errors = find_errors([document], files)
        raise_if_any(error for error in errors if error.code in document.syntax_error_codes)
    return document


def _truncate(picture: Picture) -> Picture:
    """Cut down each diagram that is too large to lay out, and add a note that tells the user."""
    figures, notes = [], list(picture.notes)
    for figure in picture.figures:
        truncated, note = (
            truncate_diagram(figure) if isinstance(figure, Diagram) else (figure, None)
        )
        figures.append(truncated)
        notes += filter(None, [note])
    return replace(picture, figures=figures, notes=notes)


def _draw_sentence(
    grammar: Grammar, files: Snapshot, sentence: str
) -> tuple[Picture, DebugReport | None]:
    """Return a picture of a sentence's analyses or, if it has none, a picture of the grammar.

    A picture of the grammar comes with the debugger's report, which says what to highlight.
    """
    outcome = grammar.run(sentence)
    if outcome.accepted and isinstance(grammar, DrawsAnalyses):
        return grammar.draw_analyses(sentence), None
    if analyses := [result for result in outcome.results if isinstance(result, Analysis)]:
        return _draw_trees(outcome, analyses), None

    report = grammar.debugger.explain(sentence)
    best_reason = [reason.message for reason in report.reasons[:1]]
    notes = [] if outcome.accepted else [": ".join([f"'{sentence}' is rejected", *best_reason])]
    try:
        picture = drawable_document(files).picture(files)
    except UnsupportedError:
        picture = Picture([])
    return replace(picture, notes=[*notes, *picture.notes]), report


def _draw_trees(outcome: Outcome, analyses: Sequence[Analysis]) -> Picture:
    figures = [
        TreeFigure(f"{number}. {outcome.input}", [[_tree_node(parse_penn(analysis.annotated))]])
        for number, analysis in enumerate(analyses[:MAX_DRAWN_ANALYSES], 1)
    ]
    return Picture.from_analyses(figures, outcome.truncated or len(analyses) > MAX_DRAWN_ANALYSES)


def _tree_node(tree: Tree) -> TreeNode:
    notes = tree.features.split(",") if tree.features else []
    is_word = not (tree.children or tree.is_bracketed)
    return TreeNode(tree.label, list(map(_tree_node, tree.children)), notes, is_word=is_word)
