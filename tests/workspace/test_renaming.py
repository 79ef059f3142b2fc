"""A rename keeps the markup around a name, and finds a name however it is written."""

import tomllib
from random import Random

import pytest

from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.analysis.occurrences import symbol_at
from grammar_ls.analysis.rename import can_rename, edits_for_moves, rename_symbol
from grammar_ls.errors import UsageError
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import apply_edits
from grammar_ls.workspace.settings import read_settings
from grammar_ls.workspace.toml_positions import locate_entries
from grammar_ls.workspace.workspace import disk_snapshot
from tests.regular.markup import include, macro, ref, single_pattern, string
from tests.scsl.support import HEADER
from tests.support import chain, graph, strip_markers


def edited_texts(result):
    return {
        document.path.name: apply_edits(document.text.string, edits)
        for document, edits in result.edits.items()
    }


def rename(project, name, source, new_name):
    document, files, offset = project.open(name, source)
    return edited_texts(rename_symbol(*symbol_at(document, offset), new_name, files))[name]


def move(project, old, new):
    project.write(old, "")
    files = disk_snapshot([project.folder], {})
    return edited_texts(edits_for_moves({project.folder / old: project.folder / new}, files))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<![CDATA[Word]]>", "<![CDATA[Big]]>"),
        ("<![CDATA[Wo]]>rd", "<![CDATA[Big]]>"),
        ("Wo<![CDATA[rd]]>", "Big<![CDATA[]]>"),
        ("Wo<!-- Keep. -->rd", "Big<!-- Keep. -->"),
        ("<![CDATA[Word]]> <!-- Keep. --> ", "<![CDATA[Big]]> <!-- Keep. --> "),
        ("&#87;or&#x64;", "Big"),
    ],
)
def test_the_markup_in_a_name_is_kept(project, old, new):
    source = single_pattern(ref(old), macro("W$0ord", string("a")))
    assert rename(project, "g.xml", source, "Big") == single_pattern(
        ref(new), macro("Big", string("a"))
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<![CDATA[words.txt]]>", "<![CDATA[a&b.txt]]>"),
        ("w&#111;rds.txt", "a&amp;b.txt"),
        ("wo<!-- Keep. -->rds.txt", "a&amp;b.txt<!-- Keep. -->"),
    ],
)
def test_a_path_is_found_and_escaped_as_its_place_requires(project, old, new):
    project.write("g.xml", single_pattern(include(old)))
    assert move(project, "words.txt", "a&b.txt") == {"g.xml": single_pattern(include(new))}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (ref("<![CDATA[Wr]]>od"), ref("<![CDATA[Word]]>")),
        (ref("Wr<!-- Keep. -->od"), ref("Word<!-- Keep. -->")),
        (include("<![CDATA[a&bd.txt]]>"), include("<![CDATA[a&bc.txt]]>")),
        (include("a&amp;bd.txt"), include("a&amp;bc.txt")),
    ],
)
def test_a_quick_fix_keeps_the_markup_too(project, old, new):
    project.write("a&bc.txt", "a")
    source = single_pattern(old, macro("Word", string("a")))
    _, files, _ = project.open("g.xml", source)
    (fix,) = (fix for item in diagnose(files).diagnostics for fix in item.fixes)
    assert apply_edits(source, fix.edits) == source.replace(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("sqlite+pysqlite:///a.db?mode=ro", "sqlite+pysqlite:///b c.db?mode=ro"),
        ("sqlite:///file:a.db?mode=ro&uri=true", "sqlite:///file:b%20c.db?mode=ro&uri=true"),
        ("file:a.db?immutable=1", "file:b%20c.db?immutable=1"),
    ],
)
def test_a_url_keeps_its_driver_and_its_parameters(project, old, new):
    project.write("grammar-ls.toml", f'[databases]\nwords = "{old}"')
    assert move(project, "a.db", "b c.db") == {"grammar-ls.toml": f'[databases]\nwords = "{new}"'}


def test_a_value_keeps_or_gets_its_quotes(project):
    project.write("g.xml", graph("<subgraph pathname='sub.xml'/>"))
    assert "pathname='l&apos;eau.xml'" in move(project, "sub.xml", "l'eau.xml")["g.xml"]
    sgml = "<tag><ts><et name=o$0ld><t><n type=anchor><val>S</val></n></t></et></ts></tag>"
    assert '<et name="né_e">' in rename(project, "g.sgml", sgml, "né_e")


def test_a_path_that_a_graph_cannot_write_is_refused(project):
    project.write("g.grf", chain(":sub"))
    with pytest.raises(UsageError, match=r"g\.grf:7:\d+: .* whose path has '\+'"):
        move(project, "sub.grf", "a+b.grf")


@pytest.mark.parametrize(
    "settings",
    [
        '"dictionary" = "a.dic"',
        "'run'.'dictionary' = 'a.dic'",
        'run = { limit = 3, dictionary = ["é.dic", "a.dic"] }',
        'dictionary = [ # See [1].\r\n  "\\u0061.dic", # Not "a.dic" here.\r\n]',
        '[run]\ndictionary = """a.dic"""',
        'texts = [{ files = "a.dic", language = "a.dic", store = "a.dic" }]',
        '[databases]\nwords = "sqlite:///a.dic"',
    ],
)
def test_a_path_in_the_settings_is_updated_however_it_is_written(project, settings):
    project.write("grammar-ls.toml", settings)
    edited = move(project, "a.dic", "l'a.dic")["grammar-ls.toml"]
    expected = repr(tomllib.loads(settings)).replace("'a.dic'", '"l\'a.dic"')
    assert repr(tomllib.loads(edited)) == expected.replace(
        "'sqlite:///a.dic'", '"sqlite:///l\'a.dic"'
    )
    assert edited.count("#") == settings.count("#")


def test_only_paths_are_updated_in_the_settings_of_any_folder(project):
    project.write("other/grammar-ls.toml", 'start = "../a.dic"\ndictionary = "../a.dic"')
    expected = 'start = "../a.dic"\ndictionary = "../b.dic"'
    assert move(project, "a.dic", "b.dic") == {"grammar-ls.toml": expected}


def test_an_error_in_the_settings_is_on_the_line_of_its_key(project):
    text = Text.of('# limit\nstart = """\nlimit"""\n[run]\n"limit" = -1')
    with pytest.raises(UsageError, match=r"grammar-ls\.toml:5: "):
        read_settings(project.folder / "grammar-ls.toml", text)


@pytest.mark.parametrize(
    ("pattern", "matches", "others"),
    [
        ("**/a.txt", ["a.txt", "x/y/a.txt"], ["data.txt", "x/data.txt"]),
        ("x/**/a.txt", ["x/a.txt", "x/y/a.txt"], ["x/data.txt", "xa.txt"]),
        ("*.t[x-z]?", ["a.txt", "x/a.tzt"], ["a.tat", "a.txt2"]),
    ],
)
def test_a_pattern_for_texts_matches_whole_folders(project, pattern, matches, others):
    text = Text.of(f'[[texts]]\nfiles = "{pattern}"\nlanguage = "l.xml"')
    (table,) = read_settings(project.folder / "grammar-ls.toml", text).associations
    assert [name for name in matches + others if table.matches(project.folder / name)] == matches


def test_a_label_is_not_confused_with_an_equal_value_of_an_attribute(project):
    chart = 'CHART c TREE .0(.1) FOREST .1 CONSTRAINTS lbl(.0) = "N$0P" & lemma(.1) = "NP"'
    expected = strip_markers(chart).replace('"NP"', '"XP"', 1)
    assert rename(project, "g.scsl", HEADER + chart, "XP") == HEADER + expected
    document, files, _ = project.open("g.scsl", HEADER + chart)
    assert not can_rename(*symbol_at(document, document.text.length - 2), files)


def test_the_strings_of_damaged_settings_are_located_as_a_toml_parser_reads_them():
    rng = Random(0)
    original = '[run] # é\n"a".b = ["x", \'y\']\n[[t]]\nc = { d = """z\\u00e9""" }\n'
    for _ in range(2000):
        source = original
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(source))
            source = source[:at] + rng.choice(["", *original, "\r", "\0"]) + source[at + 1 :]
        for _, _, located in locate_entries(source):
            if located:
                written = source[located.span.start : located.span.end].replace("\r", "\n")
                assert tomllib.loads(f"key = {written}")["key"].split() == located.value.split()
