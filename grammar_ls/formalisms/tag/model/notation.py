"""Feature structures in one line: `num=sg,agr=[pers=1|2],mode=#m`."""

import re
from collections import Counter

from grammar_ls.errors import LimitError, UsageError
from grammar_ls.formalisms.tag.model.features import ANYTHING, Atoms, Description, Graph

DEEPEST = 200

NO_CATEGORY = "_"

_PLAIN = re.compile(r'[^\s\[\]",=|#?\\]+')
_TOKEN = re.compile(rf'"(?:[^"\\]|\\.)*"|[#?][^\s\[\]",=|#:]+:?|{_PLAIN.pattern}|\S')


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


def read_features(written: str) -> Description:
    """The inverse of `spell_features`, where a link may be `?name` too. Raises `UsageError`."""
    reader = _Reader(written)
    structure = reader.structure(0)
    reader.expect("")
    return structure


class _Reader:
    def __init__(self, written: str) -> None:
        self._written = written
        self._ahead: list[str] = ["", *reversed(_TOKEN.findall(written))]

    def expect(self, token: str) -> None:
        if not self._takes(token):
            raise self._failure(f"'{token}'" if token else "a comma")

    def structure(self, depth: int) -> Description:
        if depth > DEEPEST // 4:
            raise UsageError("the features nest too deep")
        found = ANYTHING
        while self._ahead[-1] not in ("", "]"):
            if links := self._links():
                found = found.joined(Description(links=links))
            else:
                name = self._name()
                self.expect("=")
                found = found.joined(Description(features=((name, self._value(depth)),)))
            if not self._takes(","):
                break
        return found

    def _value(self, depth: int) -> Description:
        value = Description(links=self._links())
        if self._takes("["):
            value = value.joined(self.structure(depth + 1))
            self.expect("]")
        elif not value.links or self._ahead[-1] not in ("", ",", "]"):
            atoms = {self._name()}
            while self._takes("|"):
                atoms.add(self._name())
            value = value._replace(atoms=frozenset(atoms))
        return value

    def _links(self) -> tuple[str, ...]:
        names = []
        while len(self._ahead[-1]) > 1 and self._ahead[-1][0] in "#?":
            names.append(self._ahead.pop()[1:].removesuffix(":"))
        return tuple(names)

    def _name(self) -> str:
        token = self._ahead[-1]
        if len(token) > 2 and token.startswith('"'):
            return re.sub(r"\\(.)", r"\1", self._ahead.pop()[1:-1])
        if _PLAIN.fullmatch(token):
            return self._ahead.pop()
        raise self._failure("a name")

    def _takes(self, token: str) -> bool:
        is_next = self._ahead[-1] == token
        if is_next:
            self._ahead.pop()
        return is_next

    def _failure(self, expected: str) -> UsageError:
        place = f"before '{self._ahead[-1]}'" if self._ahead[-1] else "at the end"
        return UsageError(f"in the features '{self._written}', {expected} must come {place}")
