"""A bottom-up chart parser for TAG, after the CYK algorithm of Vijay-Shanker and Joshi (1985).

An item says that an elementary tree is recognised up to a dot position over a span of the input,
apart from a gap under the foot. The item's state holds its feature values, so only items with equal
features are packed together. The parser is driven by an agenda: each new item is indexed, and
combined with all the earlier items that a deduction rule allows. This module handles spans, and
`deduction` handles features.

The chart works on instances. An instance is an elementary tree or multi-component set combined with
the word that anchors it, and a component is one tree of an instance. The host of an adjunction is
the item for the bottom of the node at which the auxiliary tree adjoins.

The order in which items and backpointers are added decides the order of the derivations, and so
which of them a limit keeps. An index must therefore return items in the order of their arrival.
"""

from bisect import insort
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Sequence
from itertools import chain
from operator import attrgetter
from typing import NamedTuple, Protocol

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.tag.model.features import Atoms, atoms_unify
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import AdjunctionSite
from grammar_ls.formalisms.tag.runtime.deduction import (
    LEAF_STATE,
    STRICT_RULES,
    DeductionRules,
    ItemState,
    SetPartition,
)
from grammar_ls.formalisms.tag.runtime.dots import DotPosition, Stage
from grammar_ls.formalisms.tag.runtime.instances import SetInstance, TreeInstance
from grammar_ls.formalisms.tag.runtime.span_bounds import Scanner, TreeBounds

MAX_WORDLESS_VARIANTS = 64
"""How many items with different features are kept for one wordless tree over one span.

A wordless tree is one whose leaves can all be empty. Only such trees can build ever larger feature
structures without consuming input, which would keep the parser from terminating.
"""

MAX_BACKPOINTERS = 3_000_000
"""The size at which a chart is cut, to keep it within about a gigabyte."""

_UNIFICATION_EFFORT = 10
"""A unification takes about as long as adding this many backpointers."""
_EFFORT_CHECK_INTERVAL = 500

FootSpan = tuple[int, int] | None
"""The span of the words under the foot, or `None` for an item that does not dominate a foot."""


class Backpointer(NamedTuple):
    """One application of a deduction rule that derived an item."""

    antecedents: tuple["Item", ...] = ()
    """Items of the same tree, followed by the complete tree that attaches, if one does."""
    partition: SetPartition = ()
    """For a complete tree, how the components attached to it are grouped into multi-component sets.
    """


_AXIOM = Backpointer()


class Item:
    """An item of the chart, with all the ways to derive it."""

    __slots__ = ("backpointers", "component", "dot", "end", "foot_span", "number", "start", "state")

    def __init__(self, key: "_ItemKey", number: int, backpointer: Backpointer) -> None:
        self.component, self.dot, self.state, self.start, self.end, self.foot_span = key
        self.number = number
        """A number that grows in the order in which items are derived."""
        self.backpointers = [backpointer]


_ItemKey = tuple[TreeInstance, DotPosition, ItemState, int, int, FootSpan]
"""The fields that identify an item. A plain tuple is much faster to make than a named one."""

_SiblingKey = tuple[TreeInstance, DotPosition, int]
"""A tree, the dot position that two siblings reach together, and the position where they meet."""


class Agenda(Protocol):
    """The items that have yet to be processed. By default, they are taken first in, first out."""

    def __len__(self) -> int: ...

    def append(self, item: Item, /) -> None: ...

    def popleft(self) -> Item: ...


class _OpenNode(NamedTuple):
    """A substitution node or a foot of a selected tree, with the bounds of its span."""

    component: TreeInstance
    top: DotPosition
    start: int
    end: int


class _Adjunctions(NamedTuple):
    """The hosts that have one adjunction site and one span, and the trees that fit around them."""

    hosts: list[Item]
    auxiliaries: list[Item]
    """The complete auxiliary trees, in the order of their selection and then of their arrival."""


class _PredictedFoot(NamedTuple):
    """The foot of one auxiliary tree over one span."""

    sites: list[_Adjunctions]
    """The hosts over that span at which the tree can adjoin."""
    auxiliaries: list[Item]
    """The items in which the tree has been completed around that span."""


class Chart:
    """The packed chart of one sentence. It starts with the scanned leaves; `fill` adds the rest."""

    def __init__(
        self,
        scanner: Scanner,
        selected: Sequence[SetInstance],
        inventory: Inventory,
        rules: DeductionRules = STRICT_RULES,
        agenda: Agenda | None = None,
    ) -> None:
        self.is_truncated = False
        """Whether items were dropped because of `MAX_WORDLESS_VARIANTS`."""
        self.may_have_cycles = False
        """Whether a wordless tree has attached, without which no item is derived from itself."""
        self.size = 0
        """The number of backpointers."""
        self._length = scanner.length
        self._inventory = inventory
        self._rules = rules
        self._earlier_unifications = rules.unification_count
        self._items: dict[_ItemKey, Item] = {}
        self._agenda: Agenda = deque() if agenda is None else agenda
        self.complete_items: list[Item] = []
        """The items in which a whole tree is recognised."""
        self._variant_counts: Counter[tuple[TreeInstance, int, int, FootSpan]] = Counter()

        self._left_siblings: dict[_SiblingKey, list[Item]] = defaultdict(list)
        self._right_siblings: dict[_SiblingKey, list[Item]] = defaultdict(list)
        self._adjunctions: dict[tuple[AdjunctionSite, int, int], _Adjunctions] = {}
        self._predicted_feet: dict[tuple[TreeInstance, FootSpan], _PredictedFoot] = {}

        self._bounds: dict[TreeInstance, TreeBounds] = {}
        self._substitution_nodes: list[_OpenNode] = []
        self._substitution_nodes_by_category: dict[Atoms, list[_OpenNode]] = {}
        self._feet: list[_OpenNode] = []
        self._feet_by_site: dict[AdjunctionSite, list[_OpenNode]] = {}
        self._selection_order: dict[TreeInstance, int] = {}
        for instance in selected:
            all_bounds = list(filter(None, map(scanner.find_bounds, instance.components)))
            if len(all_bounds) == len(instance.components):
                for component, bounds in zip(instance.components, all_bounds, strict=True):
                    self._add_component(component, bounds)

    def _add_component(self, component: TreeInstance, bounds: TreeBounds) -> None:
        """Index the nodes at which a tree takes other trees, and scan its terminal leaves."""
        starts, ends, leaf_matches = self._bounds[component] = bounds
        _, bottoms, tops = component.dots
        for index in component.substitution_indices:
            node = _OpenNode(component, tops[index], starts[index], ends[index])
            self._substitution_nodes.append(node)
        if (foot := component.tree.foot_index) is not None:
            self._selection_order[component] = len(self._feet)
            self._feet.append(_OpenNode(component, tops[foot], starts[foot], ends[foot]))
        for index, start, end in leaf_matches:
            self._add((component, bottoms[index], LEAF_STATE, start, end, None), _AXIOM)

    @property
    def items(self) -> Collection[Item]:
        """All items, in the order in which they were derived."""
        return self._items.values()

    def fill(self, deadline: Deadline, max_size: int) -> bool:
        """Process the agenda until it is empty or the chart is full; return whether it is empty.

        After a timeout, or with a greater `max_size`, another call continues.
        """
        agenda, check_deadline = self._agenda, deadline.check
        bottom, complete = Stage.BOTTOM, Stage.COMPLETE
        while agenda and self.size < max_size:
            check_deadline()
            item = agenda.popleft()
            stage = item.dot.stage
            if stage is bottom:
                self._process_bottom(item)
            elif stage is complete:
                self._process_complete_tree(item)
            else:
                self._process_top_or_children(item)
        return not agenda

    @property
    def effort(self) -> int:
        """The work done so far, in backpointers, if no other chart has used the rules meanwhile.

        A limit on this bounds the time, but unlike a timeout it does not depend on the machine.
        """
        unifications = self._rules.unification_count - self._earlier_unifications
        return self.size + _UNIFICATION_EFFORT * unifications

    def fill_with_effort(self, deadline: Deadline, max_effort: int) -> bool:
        """Fill the chart like `fill`, but until its `effort` reaches a limit."""
        while self._agenda and self.effort < max_effort:
            self.fill(deadline, self.size + _EFFORT_CHECK_INTERVAL)
        return not self._agenda

    def goal_items(self, start: StartCondition) -> list[Item]:
        """Return the complete initial trees that cover the input and meet a start condition."""
        return [
            item
            for item in self.complete_items
            if (item.start, item.end, item.foot_span) == (0, self._length, None)
            and not item.component.instance.is_multicomponent
            and start.accepts(item.state.values)
        ]

    # Hooks, which the debugger's charts override

    def may_be_wordless(self, component: TreeInstance) -> bool:
        """Return whether a tree can consume no input, and so can be stacked indefinitely."""
        return component.may_be_wordless

    def may_substitute(self, node_categories: Atoms, root_categories: Atoms) -> bool:
        """Return whether to try an initial tree at a substitution node, given their categories."""
        return atoms_unify(node_categories, root_categories)

    # Deduction

    def _add(self, key: _ItemKey, backpointer: Backpointer) -> None:
        """Record a rule's result. A new item goes on the agenda."""
        self.size += 1
        if item := self._items.get(key):
            item.backpointers.append(backpointer)
        else:
            item = self._items[key] = Item(key, self.size, backpointer)
            self._agenda.append(item)

    def _process_top_or_children(self, item: Item) -> None:
        """Combine an item with its siblings, move it up to its parent, or complete its tree."""
        component, following = item.component, item.dot.next
        if item.dot.is_left:
            meeting = (component, following, item.end)
            self._left_siblings[meeting].append(item)
            for right in self._right_siblings.get(meeting, ()):
                self._add_concatenation(item, right)
        elif len(following.antecedents) == 2:
            meeting = (component, following, item.start)
            self._right_siblings[meeting].append(item)
            for left in self._left_siblings.get(meeting, ()):
                self._add_concatenation(left, item)
        elif following.stage is Stage.COMPLETE:
            self._complete_tree(item)
        else:  # An only child has the same live cells as the bottom of its parent.
            key = (component, following, item.state, item.start, item.end, item.foot_span)
            self._add(key, Backpointer((item,)))

    def _add_concatenation(self, left: Item, right: Item) -> None:
        component, dot = left.component, left.dot.next
        if state := self._rules.combine(component.transitions[dot.number], left.state, right.state):
            key = (component, dot, state, left.start, right.end, left.foot_span or right.foot_span)
            self._add(key, Backpointer((left, right)))

    def _complete_tree(self, root: Item) -> None:
        component, instance = root.component, root.component.instance
        member = component if instance.is_multicomponent else None
        transition = component.transitions[-1]
        for state, partition in self._rules.complete(
            transition, root.state, member, instance.violations
        ):
            key = (component, root.dot.next, state, root.start, root.end, root.foot_span)
            is_new = key not in self._items
            if is_new and self.may_be_wordless(component):
                place = (component, root.start, root.end, root.foot_span)
                self._variant_counts[place] += 1
                if self._variant_counts[place] > MAX_WORDLESS_VARIANTS:
                    self.is_truncated = True
                    continue
            self._add(key, Backpointer((root,), partition))
            if is_new:
                self.complete_items.append(self._items[key])

    def _process_bottom(self, item: Item) -> None:
        """Move from a node's bottom to its top, both without adjunction and with it."""
        component, dot = item.component, item.dot
        if not dot.requires_adjunction:
            top = dot.next
            if state := self._rules.null_adjoin(component.transitions[top.number], item.state):
                key = (component, top, state, item.start, item.end, item.foot_span)
                self._add(key, Backpointer((item,)))
        if dot.site is None:
            return
        if adjunctions := self._adjunctions.get((dot.site, item.start, item.end)):
            adjunctions.hosts.append(item)
            for auxiliary in adjunctions.auxiliaries:
                self._add_adjunction(item, auxiliary)
        else:
            self._process_first_host(item, dot.site)

    def _process_first_host(self, host: Item, site: AdjunctionSite) -> None:
        """Predict the feet that fit a host which is the first with its site and its span.

        A foot is thus not hypothesised over every span, but only where its tree can adjoin.
        """
        span = start, end = host.start, host.end
        adjunctions = self._adjunctions[site, start, end] = _Adjunctions([host], [])
        if site not in self._feet_by_site:
            trees = self._inventory.adjoinable_at_site(site)
            self._feet_by_site[site] = [foot for foot in self._feet if foot.component.tree in trees]
        for component, top, earliest_start, latest_end in self._feet_by_site[site]:
            if start < earliest_start or latest_end < end:
                continue
            if predicted := self._predicted_feet.get((component, span)):
                predicted.sites.append(adjunctions)
                adjunctions.auxiliaries.extend(predicted.auxiliaries)
                for auxiliary in predicted.auxiliaries:
                    self._add_adjunction(host, auxiliary)
            elif state := self._rules.combine(component.transitions[top.number]):
                self._predicted_feet[component, span] = _PredictedFoot([adjunctions], [])
                self._add((component, top, state, start, end, span), _AXIOM)

    def _process_complete_tree(self, item: Item) -> None:
        """Adjoin a complete auxiliary tree, or substitute an initial one, wherever it fits."""
        size = self.size
        if item.foot_span:
            self._adjoin_everywhere(item)
        else:
            self._substitute_everywhere(item)
        # An auxiliary tree may still adjoin at a host that arrives later.
        if (item.foot_span or self.size > size) and self.may_be_wordless(item.component):
            self.may_have_cycles = True

    def _adjoin_everywhere(self, auxiliary: Item) -> None:
        sites, auxiliaries = self._predicted_feet[auxiliary.component, auxiliary.foot_span]
        auxiliaries.append(auxiliary)
        for site in sites:
            insort(
                site.auxiliaries, auxiliary, key=lambda item: self._selection_order[item.component]
            )
        hosts = chain.from_iterable(site.hosts for site in sites)
        for host in sorted(hosts, key=attrgetter("number")) if len(sites) > 1 else hosts:
            self._add_adjunction(host, auxiliary)

    def _add_adjunction(self, host: Item, auxiliary: Item) -> None:
        component, top = host.component, host.dot.next
        starts, ends, _ = self._bounds[component]
        if starts[top.index] <= auxiliary.start and auxiliary.end <= ends[top.index]:
            transition = component.transitions[top.number]
            if state := self._rules.adjoin(transition, host.state, auxiliary.state):
                key = (component, top, state, auxiliary.start, auxiliary.end, host.foot_span)
                self._add(key, Backpointer((host, auxiliary)))

    def _substitute_everywhere(self, initial: Item) -> None:
        categories = initial.component.categories[-1]
        if categories not in self._substitution_nodes_by_category:
            self._substitution_nodes_by_category[categories] = [
                node
                for node in self._substitution_nodes
                if self.may_substitute(node.component.categories[node.top.index], categories)
            ]
        start, end, backpointer = initial.start, initial.end, Backpointer((initial,))
        substitute = self._rules.substitute
        nodes = self._substitution_nodes_by_category[categories]
        for component, top, earliest_start, latest_end in nodes:
            if start < earliest_start or latest_end < end:
                continue
            if state := substitute(component.transitions[top.number], initial.state):
                self._add((component, top, state, start, end, None), backpointer)
