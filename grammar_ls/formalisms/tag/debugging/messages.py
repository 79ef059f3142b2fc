"""Words the messages that explain a TAG derivation or a feature clash, with their locations.

A step is a node of the derivation tree. Its instance is an elementary tree or multi-component set,
combined with the word that anchors it. A clash is a pair of conflicting feature constraints.
"""

from collections.abc import Iterator

from grammar_ls.core.debugging import Reason
from grammar_ls.formalisms.tag.debugging.clashes import Constraint
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.notation import format_atoms
from grammar_ls.formalisms.tag.model.trees import ElementaryNode, NodeType
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.runtime.instances import NodeInstance, SetInstance
from grammar_ls.text.spans import Location


def format_instance(instance: SetInstance) -> str:
    """Return the name of an instance's tree with its word, as in `n0V ('sleeps')`."""
    name = instance.tree_set.name
    return f"{name} ('{instance.entry.form}')" if instance.entry else name


def format_label(node: ElementaryNode) -> str:
    """Return a node's category, or for a `lex` node its word in quotes."""
    atoms = format_atoms(node.label.atoms)
    if node.type is NodeType.LEX:
        return f"'{atoms}'"
    return atoms or "any category"


def locate_node(node: NodeInstance) -> Location:
    """Return the location of a node's definition in the grammar."""
    return node.component.instance.tree_set.locate(node.component.tree, node.definition)


def describe_derivation(root: DerivationStep) -> Iterator[Reason]:
    """Yield a message for the root of a derivation, and for each substitution and adjunction."""
    yield Reason(f"{format_instance(root.instance)} is the root", root.instance.tree_set.location)
    for step in root.walk():
        for node, (child, component) in step.attachments.items():
            verb = "adjoins" if component.foot else "substitutes"
            address = node.component.tree.addresses[node.index]
            site = (
                f"{format_label(node.definition)} ({address}) of {format_instance(step.instance)}"
            )
            message = f"{format_instance(child.instance)} {verb} at {site}"
            yield Reason(message, child.instance.tree_set.location)


def describe_clash(
    root: DerivationStep, first: Constraint, second: Constraint, inventory: Inventory
) -> Iterator[Reason]:
    """Yield three messages about a clash: a summary, and then one at each constraint's origin.

    The summary points to the tree in which the two constraints meet, their lowest common ancestor
    in the derivation tree.
    """
    ancestor = lowest_common_ancestor(root, first.step, second.step)
    tree_set = ancestor.instance.tree_set

    second_value = second.format_value()
    if first.feature != second.feature:
        second_value = f"{second.feature} is {second_value}"
    message = (
        f"{tree_set.name}: {first.feature} is {first.format_value()} "
        f"on {_format_origin(first, ancestor, inventory)} "
        f"and {second_value} on {_format_origin(second, ancestor, inventory)}"
    )
    ancestor_nodes = [
        constraint.node
        for constraint in (first, second)
        if constraint.node and constraint.step is ancestor
    ]
    yield Reason(message, locate_node(ancestor_nodes[0]) if ancestor_nodes else tree_set.location)

    for constraint in (first, second):
        origin = _format_origin(constraint, None, inventory)
        message = f"{constraint.feature} is {constraint.format_value()} on {origin}"
        if constraint.node:
            yield Reason(message, locate_node(constraint.node))
        elif constraint.start:
            yield Reason(message, constraint.start.location or tree_set.location)
        elif entry := constraint.step.instance.entry:
            yield Reason(message, entry.location)


def lowest_common_ancestor(
    root: DerivationStep, first: DerivationStep, second: DerivationStep
) -> DerivationStep:
    """Return the lowest step of a derivation tree that dominates two others."""
    parents = {child: step for step in root.walk() for child, _ in step.attachments.values()}
    path_to_root = [first]
    while path_to_root[-1] in parents:
        path_to_root.append(parents[path_to_root[-1]])
    ancestor = second
    while ancestor not in path_to_root:
        ancestor = parents[ancestor]
    return ancestor


def _format_origin(
    constraint: Constraint, topic: DerivationStep | None, inventory: Inventory
) -> str:
    """Return a phrase that names the word or the node that a constraint comes from.

    A node of `topic`, the step that the message is about, is called "its NP" for short.
    """
    instance, node = constraint.step.instance, constraint.node
    if constraint.start:
        return "the start symbol"
    if node is None:
        return f"'{instance.entry.form}'" if instance.entry else format_instance(instance)
    label = format_label(node.definition)
    is_topic = constraint.step is topic
    origin = f"its {label}" if is_topic else f"the {label} of {format_instance(instance)}"
    top_and_bottom_can_differ = (
        node.definition.top != node.definition.bottom and inventory.adjoinable_at(node.definition)
    )
    if top_and_bottom_can_differ and constraint.part in ("top", "bottom"):
        return f"the {constraint.part} of {origin}"
    return origin
