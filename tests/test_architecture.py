"""The rules of docs/architecture.md that the import contracts in pyproject.toml cannot state."""

import ast
from importlib import import_module
from pathlib import Path

import grimp
import pytest

import grammar_ls
from grammar_ls.automata.reachability import cyclic_components
from grammar_ls.core import providers
from grammar_ls.core.call_hierarchy import CallHierarchyProvider
from grammar_ls.core.document import Document
from grammar_ls.core.options import COMMON_OPTIONS
from grammar_ls.formalisms import all_formalisms, all_options

PACKAGE = Path(grammar_ls.__file__).parent
FOLDERS = {"formats", "model", "checks", "editor", "runtime", "debugging"}
TOP_LEVEL_MODULES = {"__init__", "commands", "options", "starters"}

each_formalism = pytest.mark.parametrize("formalism", all_formalisms(), ids=lambda f: f.name)


@pytest.fixture(scope="module")
def imports():
    """The import graph, with the imports inside functions and under `TYPE_CHECKING` too."""
    return grimp.build_graph("grammar_ls", cache_dir=None)


def syntax_nodes(paths):
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path, node


def subclasses(cls):
    return {cls}.union(*map(subclasses, cls.__subclasses__()))


@each_formalism
def test_every_formalism_has_the_same_layout(formalism):
    folder = PACKAGE / "formalisms" / formalism.name
    assert {path.parent.name for path in folder.glob("*/__init__.py")} >= FOLDERS
    assert {path.stem for path in folder.glob("*.py")} <= TOP_LEVEL_MODULES
    for module in ("formats/recognition.py", "runtime/grammar.py", "debugging/debugger.py"):
        assert (folder / module).is_file()


def test_no_modules_import_each_other_in_a_cycle(imports):
    cycles = cyclic_components(sorted(imports.modules), imports.find_modules_directly_imported_by)
    assert list(cycles) == []


@each_formalism
def test_the_frame_does_not_name_what_a_formalism_declares(formalism):
    other_options = {o for other in all_formalisms() if other != formalism for o in other.options}
    own_options = set(formalism.options) - other_options
    declared = {formalism.name, *formalism.suffixes, *formalism.language_ids}
    declared |= {*formalism.result_fields, *formalism.commands, *(o.name for o in own_options)}
    # The frame has its own uses for these words: a result's output, the rules of a SARIF report,
    # a local declaration in XSD, the server's command `analyze`, and a key of `[[texts]]`.
    declared -= {"output", "rules", "local", "analyze", "language"}

    formalisms = PACKAGE / "formalisms"
    frame = [path for path in PACKAGE.rglob("*.py") if formalisms not in path.parents]
    mentions = [
        (path.name, node.value)
        for path, node in syntax_nodes([*frame, formalisms / "__init__.py"])
        if isinstance(node, ast.Constant) and node.value in declared
    ]
    # The Python API has a function for each of a formalism's own jobs.
    in_api = {(file, name) for file in ("api.py", "__init__.py") for name in formalism.jobs}
    assert [mention for mention in mentions if mention not in in_api] == []


@each_formalism
def test_a_formalism_declares_exactly_the_options_that_its_code_reads(formalism):
    """An undeclared option would work although the user is told that it is ignored."""
    constants = {name.upper().replace("-", "_"): option for name, option in all_options().items()}
    paths = list((PACKAGE / "formalisms" / formalism.name).rglob("*.py"))
    if formalism.root_elements:
        paths += (PACKAGE / "markup").glob("*.py")
    read = {
        constants[node.slice.id]
        for _, node in syntax_nodes(paths)
        if isinstance(node, ast.Subscript)
        and ast.unparse(node.value).endswith("options")
        and isinstance(node.slice, ast.Name)
    }
    assert read - set(COMMON_OPTIONS) == set(formalism.options)


def test_a_document_inherits_the_provider_of_each_feature_that_it_implements(imports):
    """The server would silently never call a method whose provider class is missing."""
    for module in imports.modules:
        if module.endswith(("document", "documents")):
            import_module(module)
    classes = [cls for name, cls in vars(providers).items() if name.endswith("Provider")]
    provider_of = {
        method: provider
        for provider in (*classes, CallHierarchyProvider)
        for method in provider.__abstractmethods__ & vars(provider).keys()
    }
    implemented = [
        (document, provider)
        for document in subclasses(Document)
        for method, provider in provider_of.items()
        if hasattr(document, method)
    ]
    assert {provider for _, provider in implemented} == {*classes, CallHierarchyProvider}
    assert [pair for pair in implemented if not issubclass(*pair)] == []
