"""Explains a sentence that has derivations, but whose frames clash in every one of them.

The messages name the attribute whose value clashes, the types or atoms that it is given, and the
word or tree that gives each. A step is a node of the derivation tree.
"""

from collections.abc import Iterator

from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason
from grammar_ls.formalisms.tag.debugging.messages import format_instance, lowest_common_ancestor
from grammar_ls.formalisms.tag.editor.frame_drawing import format_constraint
from grammar_ls.formalisms.tag.model.meanings import TypeHierarchy
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.runtime.parser import ParsedSentence, TagParser
from grammar_ls.formalisms.tag.semantics.composition import Composition
from grammar_ls.formalisms.tag.semantics.unification import Fact, FrameClashError, Source
from grammar_ls.text.spans import Location

MAX_EXAMINED_DERIVATIONS = 50


def explain_frame_clashes(parsed: ParsedSentence, parser: TagParser) -> DebugReport | None:
    """Return the report on a sentence that was parsed without its frames.

    The result is `None` if it has no derivation even so. Clashes between two words come before
    those between a word and its own tree, which rather suggest the wrong sense of the word.
    """
    assert parser.solver is not None
    hierarchy = parser.inventory.hierarchy
    clashes: list[tuple[DerivationStep, FrameClashError]] = []
    for root in parsed.derivations():
        try:
            Composition.of(root, parser.start, parser.solver)
        except FrameClashError as clash:
            clashes.append((root, clash))
    if not clashes:
        return None

    clashes.sort(key=lambda pair: len({fact.origin.step for fact in pair[1].facts}) < 2)
    reasons = (reason for root, clash in clashes for reason in _describe(root, clash, hierarchy))
    facts = sorted(clashes[0][1].facts, key=_position)
    stopped_at = parsed.words[_position(facts[-1])].span.start if facts and parsed.words else None
    return DebugReport(
        accepted=False,
        reasons=list(dict.fromkeys(reasons))[:MAX_REASONS],
        stopped_at=stopped_at,
        expected=[fact.value for fact in facts[:1]],
        truncated=parsed.is_out_of_time,
    )


def _describe(
    root: DerivationStep, clash: FrameClashError, hierarchy: TypeHierarchy | None
) -> Iterator[Reason]:
    """Yield a summary at the tree in which the facts meet, and then the origin of each fact."""
    facts = sorted(clash.facts, key=_position)
    ancestor = _step(facts[0]) if facts else root
    for fact in facts[1:]:
        ancestor = lowest_common_ancestor(root, ancestor, _step(fact))
    subject = clash.role or "a node"
    values = " and ".join(f"{fact.value} on {_format_origin(fact)}" for fact in facts)
    message = f"the frames clash: {subject} is {values or 'a frame'}{clash.cause}"
    tree_set = ancestor.instance.tree_set
    yield Reason(f"{tree_set.name}: {message}", tree_set.location)

    for fact in facts:
        yield Reason(f"{subject} is {fact.value} on {_format_origin(fact)}", _locate(fact))
    for constraint in filter(None, [*(fact.origin.constraint for fact in facts), clash.constraint]):
        assert hierarchy is not None
        message = f"the hierarchy says: {format_constraint(constraint)}"
        yield Reason(message, hierarchy.locate(constraint))


def _step(fact: Fact) -> DerivationStep:
    assert fact.origin.step is not None
    return fact.origin.step


def _position(fact: Fact) -> int:
    """Return the index of the first word of the tree that a fact comes from."""
    return min((span.start for span in _step(fact).leaf_spans.values() if span), default=0)


def _format_origin(fact: Fact) -> str:
    if fact.origin.source is Source.START:
        return "the start symbol"
    instance = _step(fact).instance
    if instance.entry and fact.origin.source is not Source.TREE:
        return f"'{instance.entry.form}'"
    return format_instance(instance)


def _locate(fact: Fact) -> Location:
    instance = _step(fact).instance
    if instance.sense and fact.origin.source is Source.SENSE:
        return instance.sense.location
    if instance.entry and fact.origin.source is Source.ENTRY:
        return instance.entry.location
    return instance.tree_set.location
