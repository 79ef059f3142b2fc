"""Why a sentence is rejected: features that clash, or else trees that do not fit together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.formalisms.tag.debugging import wording
from grammar_ls.formalisms.tag.debugging.clashes import Claim, clashes
from grammar_ls.formalisms.tag.debugging.leniency import LenientSelector, LenientSteps
from grammar_ls.formalisms.tag.debugging.prefixes import Leaf, Outline, Reach
from grammar_ls.formalisms.tag.model.features import Atoms
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.trees import Adjunction
from grammar_ls.formalisms.tag.parsing.chart import Chart
from grammar_ls.formalisms.tag.parsing.forest import Derivation, Forest
from grammar_ls.formalisms.tag.parsing.plans import Instance, Point
from grammar_ls.formalisms.tag.parsing.windows import Window, matches
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.debugging import Account, Reason
from grammar_ls.language.sentences import Word
from grammar_ls.text.spans import Location

TOLERANCES = (1, 3)
MOST_DERIVATIONS = 8
MOST_REASONS = 10


class _Miss(NamedTuple):
    root: Derivation
    clashes: list[tuple[Claim, Claim]]


class MissFinder:
    def __init__(self, inventory: Inventory, start: Atoms) -> None:
        self._start = start
        self._selector = LenientSelector(inventory)
        self._outline = Outline(inventory, start)
        self._homes = {tree: each for each in inventory.elementaries for tree in each.trees}

    def account(
        self, words: Sequence[Word], first: Sequence[Reason], deadline: Deadline
    ) -> Account:
        """`first` are reasons that are known already, such as an unknown word."""
        selected = self._selector.select(words)
        for tolerance in TOLERANCES:
            chart = Chart(words, selected, LenientSteps(tolerance))
            chart.fill(deadline)
            forest = Forest(list(chart.sentences(self._start)), MOST_DERIVATIONS, deadline)
            misses = [_Miss(each, clashes(each)) for each in forest.derivations()]
            if misses := [each for each in misses if each.clashes]:
                return _clashing(misses, words)

        reach = self._outline.reach(_ends(selected, words), len(words), deadline)
        reasons = [*first, *self._shapeless(reach, chart, selected, words)]
        stop = words[reach.position].span.start if reach.position < len(words) else None
        expected = {wording.label(each) for each in reach.leaves if each.label.atoms}
        return Account(False, _best(reasons), stop, sorted(expected))

    def _shapeless(
        self, reach: Reach, chart: Chart, selected: Sequence[Instance], words: Sequence[Word]
    ) -> Iterator[Reason]:
        reached = {item.state.point for item in chart.items}
        anchored = [each for each in selected if each.word]
        whole = {each.word.form for each in anchored if each.word and _is_whole(each, reached)}
        for each in anchored:
            if each.word and each.word.form not in whole:
                yield from _lack(each, reached)

        here = "at the end"
        if reach.position < len(words):
            stop = words[reach.position]
            here = f"at '{stop.text}'"
            for each in anchored:
                if each.word and each.word.form.split()[0] in stop.forms:
                    message = f"{wording.title(each)} fits nowhere after the words before it"
                    yield Reason(message, each.elementary.location)
                    trees = ", ".join(each.word.anchoring.trees)
                    yield Reason(f"'{each.word.form}' anchors {trees}", each.word.location)

        for tree, node in reach.needs:
            home = self._homes[tree]
            place = Location(home.location.path, home.locate(tree, node.span))
            yield Reason(f"{home.name}: {wording.label(node)} is wanted {here}", place)
        for each in anchored:
            yield from _lack(each, reached)


def _clashing(misses: list[_Miss], words: Sequence[Word]) -> Account:
    """The attempt fails at the later of the two words that disagree."""

    def stop(miss: _Miss) -> int:
        return min(max(_position(each.use) for each in pair) for pair in miss.clashes)

    misses.sort(key=lambda miss: (len(miss.clashes), -stop(miss)))
    reasons = (
        reason
        for root, pairs in misses
        for pair in pairs
        for reason in wording.clash(root, *sorted(pair, key=lambda each: _position(each.use)))
    )
    best = misses[0]
    at = stop(best)
    pair = next(p for p in best.clashes if max(_position(each.use) for each in p) == at)
    earlier = min(pair, key=lambda each: (_position(each.use), each.site is None))
    offset = words[at].span.start if words else None
    return Account(False, _best(reasons), offset, [f"{earlier.feature}={earlier.value}"])


def _position(use: Derivation) -> int:
    """That of a tree's first word."""
    return min((words.start for words in use.spelt.values() if words), default=0)


def _best(reasons: Iterable[Reason]) -> list[Reason]:
    """The first for each place."""
    by_place: dict[Location, Reason] = {}
    for each in reasons:
        by_place.setdefault(each.location, each)
    return list(by_place.values())[:MOST_REASONS]


def _ends(selected: Sequence[Instance], words: Sequence[Word]) -> dict[tuple[Leaf, int], set[int]]:
    found: dict[tuple[Leaf, int], set[int]] = {}
    for site in (site for each in selected for site in each.sites):
        for start, end in matches(site.forms, words, Window(0, len(words))):
            if end > start:
                found.setdefault((Leaf(site.component.tree, site.index), start), set()).add(end)
    return found


def _is_whole(instance: Instance, reached: set[Point]) -> bool:
    return all(component.whole in reached for component in instance.components)


def _lack(instance: Instance, reached: set[Point]) -> Iterator[Reason]:
    """The first node of a tree that the chart never got done with."""
    for site in instance.sites:
        bottom, top = site.component.points[site.index]
        if top in reached:
            continue
        name = wording.label(site.node)
        if site.is_substitution:
            lack = f"no {name} stands where it needs one"
        elif site is site.component.foot:
            lack = f"no {name} that it may adjoin at stands next to it"
        elif bottom in reached and site.node.adjoin is Adjunction.OBLIGATORY:
            lack = f"a tree must adjoin at its {name}, and none does"
        elif site.node.children:
            lack = f"the parts of its {name} do not stand side by side"
        else:
            continue
        yield Reason(f"{wording.title(instance)}: {lack}", wording.location(site))
        return
