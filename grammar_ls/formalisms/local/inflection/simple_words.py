"""Inflects simple words, by running the operators on the paths of their class's graph.

The paths are merged into a prefix tree of their operators, which is built only as far as lemmas
lead into it. So an operator that many paths share is run once for each lemma, and a suffix that
does not fit prunes all the paths below it. The fixed letters after a path's last operator never
touch the stack: they are stored in the tree, as a suffix for the stem that the operators leave.
"""

from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.inflection.forms import Ending, Failure, FormGroup, escape_form
from grammar_ls.formalisms.local.inflection.operators import (
    CopyLemma,
    Operation,
    Operator,
    RemoveJamo,
    Stack,
    read_operations,
)
from grammar_ls.formalisms.local.inflection.paths import GraphPath, InflectionNetwork
from grammar_ls.text.normalization import compose_accents

KOREAN_IS_UNSUPPORTED = "Korean is not supported"


class _UnfinishedPath(NamedTuple):
    """A path, with the operations of its last box that are still to be run."""

    path: GraphPath | None
    operations: tuple[Operation, ...]
    letters: str = ""
    """The fixed letters that the path has written since its last operator."""


class Branch(NamedTuple):
    """An edge of the prefix tree: fixed letters to write, and then an operator."""

    letters: str
    operator: Operator
    node: "PrefixNode"
    path: GraphPath
    """The first of the paths that share the edge, up to the operator's box."""


class PrefixNode:
    """A node of the prefix tree. Its endings and branches are empty until it is expanded."""

    __slots__ = ("branches", "distinct_endings", "endings", "unfinished")

    def __init__(self) -> None:
        self.unfinished: list[_UnfinishedPath] = []
        """The paths that lead here, until the node is expanded."""
        self.branches: list[Branch] = []
        self.endings: list[Ending] = []
        self.distinct_endings: list[Ending] = []
        """The endings without those of paths that Unitex merges with an earlier one."""


class SimpleWordClass:
    """A compiled inflection class for simple words, in plain or in Semitic mode."""

    def __init__(self, network: InflectionNetwork, *, is_semitic: bool) -> None:
        self.network = network
        self.is_semitic = is_semitic
        self.root = PrefixNode()
        self.root.unfinished.append(_UnfinishedPath(None, ()))

    def inflect(
        self, lemma: str, deadline: Deadline, failures: list[Failure] | None = None
    ) -> list[FormGroup]:
        """Return a lemma's forms, with decomposed accents if the lemma has such.

        If `failures` is given, the paths that do not fit are added to it, and the result has a form
        for every other path, even for one that only repeats another.
        """
        groups = []
        composed = compose_accents(lemma)
        pending = [(self.root, Stack.start(composed, is_semitic=self.is_semitic))]
        while pending:
            node, stack = pending.pop()
            if node.unfinished:
                self.expand(node, deadline)
            if node.endings:
                endings = node.distinct_endings if failures is None else node.endings
                groups.append(FormGroup(escape_form(stack.before), endings))
            for letters, operator, child, path in reversed(node.branches):
                written = stack.write(letters) if letters else stack
                if changed := operator.apply(written):
                    pending.append((child, changed))
                elif failures is not None:
                    failures.append(Failure(path, _describe_failure(operator, written)))
        return groups if composed == lemma else list(map(_decompose, groups))

    def expand(self, node: PrefixNode, deadline: Deadline) -> None:
        """Follow the paths that lead to a node, each to its next operator or to its end."""
        if not node.unfinished:
            return
        branches: dict[tuple[str, Operator], Branch] = {}
        endings: list[Ending] = []
        endings_by_labels: dict[str, list[Ending]] = {}
        pending = node.unfinished[::-1]
        while pending:
            path, operations, letters = pending.pop()
            while operations and isinstance(operations[0], str):
                letters, operations = letters + operations[0], operations[1:]
            if path and operations and isinstance(operator := operations[0], Operator):
                if isinstance(operator, RemoveJamo):
                    message = f"'J' is an operator for Korean, and {KOREAN_IS_UNSUPPORTED}"
                    raise UnsupportedError(f"{path.box.position}: {message}")
                if (letters, operator) not in branches:
                    branches[letters, operator] = Branch(letters, operator, PrefixNode(), path)
                unfinished = _UnfinishedPath(path, operations[1:])
                branches[letters, operator].node.unfinished.append(unfinished)
                continue

            may_end, longer_paths = self.network.extend(path, deadline)
            if path and may_end:
                path_endings = _make_endings(path, letters)
                endings += path_endings
                endings_by_labels.setdefault(path.labels, path_endings)
            for longer in reversed(longer_paths):
                operations = read_operations(longer.alternative, is_semitic=self.is_semitic)
                pending.append(_UnfinishedPath(longer, operations, letters))

        # The node changes only now, so that a limit or a cancellation leaves it intact.
        node.branches, node.endings = list(branches.values()), endings
        node.distinct_endings = [ending for same in endings_by_labels.values() for ending in same]
        node.unfinished = []


def _decompose(group: FormGroup) -> FormGroup:
    endings = [ending._replace(suffix=normalize("NFD", ending.suffix)) for ending in group.endings]
    return FormGroup(normalize("NFD", group.stem), endings)


def _make_endings(path: GraphPath, letters: str) -> list[Ending]:
    """Return an ending for each inflection code that a complete path's outputs add up to."""
    suffix = escape_form(letters)
    return [Ending(suffix, code, codes, path) for code, codes in _join_outputs(path.outputs)]


@lru_cache(maxsize=16_384)
def _join_outputs(outputs: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return each inflection code of a path's outputs, alone and after the semantic codes."""
    semantic_codes = inflection_codes = ""
    for output in outputs:
        semantic_code = output.partition(":")[0] if output.startswith("+") else ""
        semantic_codes += semantic_code
        inflection_codes += output[len(semantic_code) :]
    codes = inflection_codes.removeprefix(":").removesuffix(":").split(":")
    return [(code, f"{semantic_codes}:{code}" if code else semantic_codes) for code in codes]


def _describe_failure(operator: Operator, stack: Stack) -> str:
    if isinstance(operator, CopyLemma):
        return f"'{stack.lemma}' has no letter number {operator.number}"
    return f"the suffix does not fit '{stack.before}'"
