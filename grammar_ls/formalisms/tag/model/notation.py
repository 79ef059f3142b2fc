"""Feature structures in one line: `num=sg,agr=[pers=1|2],mode=#m`."""

import re
from collections import Counter

from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.model.features import ANYTHING, Atoms, Description, Graph

DEEPEST = 200

NO_CATEGORY = "_"

_PLAIN = re.compile(r'[^\s\[\]",=|#\\]+')


def alternatives(atoms: Atoms) -> str:
    return "|".join(sorted(atoms))


def describe(graph: Graph) -> Description:
    """What is known of the first root. Free values are left out, and what is shared is linked."""
    uses = Counter(number for _, features in graph.cells for _, number in features)
    uses[graph.roots[0]] += 1
    names: dict[int, str] = {}

    def value(number: int, depth: int) -> Description:
        atoms, features = graph.cells[number]
        if number in names:
            return Description(links=(names[number],))
        if depth > DEEPEST:
            raise LimitError(f"a feature structure nests more than {DEEPEST} deep")
        links: tuple[str, ...] = ()
        if uses[number] > 1 and (features or len(atoms) > 1):
            links = (names.setdefault(number, str(len(names) + 1)),)
        inner = [(name, value(each, depth + 1)) for name, each in features]
        return Description(atoms, tuple(each for each in inner if each[1] != ANYTHING), links)

    return value(graph.roots[0], 0)


def spell_features(structure: Description) -> list[str]:
    """A structure's links and features, one a string."""
    links = [f"#{name}" for name in structure.links]
    return links + [f"{_quoted(name)}={spell_value(value)}" for name, value in structure.features]


def spell_value(value: Description) -> str:
    links = "".join(f"#{name}" for name in value.links)
    known = "|".join(map(_quoted, sorted(value.atoms)))
    if value.features:
        known += f"[{','.join(spell_features(value._replace(links=())))}]"
    return ":".join(filter(None, [links, known])) or "[]"


def _quoted(name: str) -> str:
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    return name if _PLAIN.fullmatch(name) else f'"{escaped}"'
