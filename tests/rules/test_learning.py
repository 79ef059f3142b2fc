"""The command `learn`: treebanks, texts, the crawler and the shared store."""

import json
import sqlite3
import subprocess
import time
from collections import Counter
from contextlib import closing

import conllu
import pytest
from lxml import etree

import grammar_ls
from grammar_ls.engine.writing import write_export
from grammar_ls.errors import FileError, UsageError
from grammar_ls.formalisms.rules.learning import learner, output
from grammar_ls.formalisms.rules.learning.pages import read_page
from grammar_ls.formalisms.rules.learning.store import WordStore
from grammar_ls.workspace.workspace import disk_snapshot
from tests.rules.support import AGREEMENT, NAME, WORDS, language, readings
from tests.support import COMMAND


def treebank(*sentences):
    """Return CoNLL-U for sentences whose words are written `form/lemma/UPOS/FEATS`."""
    return "".join(
        "".join(
            "{}\t{}\t{}\t{}\t_\t{}\t0\tdep\t_\t_\n".format(number, *word.split("/"))
            for number, word in enumerate(sentence.split(), 1)
        )
        + "\n"
        for sentence in sentences
    )


def noun(form, lemma, case):
    return f"{form}/{lemma}/NOUN/Case={case}|Gender=Fem"


TREEBANK = treebank(
    f"{noun('Žena', 'žena', 'Nom')} {noun('ženu', 'žena', 'Acc')} {noun('ženou', 'žena', 'Ins')}",
    f"{noun('rybu', 'ryba', 'Acc')} {noun('rybe', 'ryba', 'Dat')} &/&/SYM/_",
    "Eva/eva/PROPN/_ jeho/jeho/DET/Gender[psor]=Masc,Neut",
)


def learn(project, *sources, out="out.xml", store=None, max_pages=100, **options):
    path = project.folder / out
    files = disk_snapshot([path], options)
    export = learner.learn(sources, path, files, store, max_pages, lambda share: None)
    return write_export(export, path, files)


def learnt_statistics(path="out.xml"):
    words = etree.parse(path).iter("WORD")
    return {word.text: (int(word.get("occ")), int(word.get("ref"))) for word in words}


def test_a_treebank_gives_a_lexicon_suffixes_and_paradigms(project):
    project.write("t.conllu", "# text = x\n1-2\tx\t_\t_\t_\t_\t_\t_\t_\t_\n" + TREEBANK)
    done = project.cli("learn", "t.conllu", "-o", "out.xml", "--json")
    assert (done.returncode, json.loads(done.stdout) != {}, grammar_ls.check("out.xml")) == (
        0,
        True,
        [],
    )
    grammar = grammar_ls.load("out.xml")
    assert readings(grammar, "žena", "Case", "lemma", "source") == [("Nom", "žena", "lexicon")]
    assert readings(grammar, "jeho", "Gender_psor") == [("Masc",), ("Neut",)]
    assert readings(grammar, "Eva", "category", "source") == [("PROPN", "lexicon")]
    assert readings(grammar, "knihou", "Case", "lemma")[0] == ("Ins", "kniha")
    (paradigm,) = etree.parse("out.xml").iter("PARADIGM")
    assert {form.text for form in paradigm} == {f"s{{a$}}{{{x}}}" for x in ("a", "u", "ou", "e")}
    assert grammar_ls.format("out.xml", check=True) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TREEBANK + "1\tword\n", r"t.conllu:12: CoNLL-U has 10 columns"),
        (treebank("a/a/NO!UN/_"), r"t.conllu:1: 'NO!UN' cannot be the name"),
        (TREEBANK.replace("1\tŽ", "x\tŽ"), r"t.conllu:1: .*'x'"),
        ("# nothing\n", "no word in it has a category"),
        (b"\x00\x01\x02\x00\x00", "t.conllu"),
    ],
)
def test_a_malformed_treebank_is_reported_and_nothing_is_written(project, content, message):
    project.write("t.conllu", content)
    with pytest.raises((FileError, UsageError), match=message):
        learn(project, "t.conllu")
    assert not (project.folder / "out.xml").exists()


def test_a_large_lexicon_goes_to_sqlite(project, monkeypatch):
    monkeypatch.setattr(output, "MAX_ENTRIES_IN_XML", 3)
    project.write("t.conllu", TREEBANK)
    learn(project, "t.conllu")
    learn(project, "t.conllu")
    assert sorted(path.name for path in project.folder.glob("out*")) == [
        "out.lexicon.db",
        "out.xml",
    ]
    assert etree.parse("out.xml").find("LEXICON") is None
    assert readings(grammar_ls.load("out.xml"), "rybe", "Case", "source") == [("Dat", "lexicon")]


def test_texts_give_statistics_and_bind_words_to_paradigms(project):
    project.write(NAME, language(WORDS))
    project.write("a.txt", "Kniha, knihu a lipu; 3x www.kniha.sk")
    page = "<meta charset=cp1250><p>kni<b>hou</b></p><p>a &amp; šál</p><script>var</script>"
    project.write("b.html", page.encode("cp1250"))
    learn(project, NAME, "a.txt", "b.html", "./a.txt")
    once = dict.fromkeys(("kniha", "knihu", "knihou", "lipu", "šál"), (1, 1))
    assert learnt_statistics() == {**once, "a": (2, 2)}
    grammar = grammar_ls.load("out.xml")
    assert readings(grammar, "knihou", "lemma", "gender", "source") == [("kniha", "f", "lexicon")]
    assert readings(grammar, "lipu", "source") == [("paradigm",)]


def test_learning_again_keeps_what_a_person_wrote(project):
    written = language(WORDS, "<!-- mine -->", AGREEMENT).replace("\n", "\r\n")
    project.write("out.xml", written.encode("utf-16"))
    project.write("t.conllu", TREEBANK)
    project.write("a.txt", "kniha knihu knihou")
    for source in ("t.conllu", "a.txt"):
        learn(project, source)
    first = (project.folder / "out.xml").read_bytes()
    learn(project, "t.conllu", "a.txt")
    assert (project.folder / "out.xml").read_bytes() == first
    assert "duplicate-entry" not in [problem.code for problem in grammar_ls.check("out.xml")]
    assert first.decode("utf-16").startswith(written.removesuffix("</LANGUAGE>\r\n"))


def test_a_file_in_another_format_is_not_overwritten(project):
    project.write("out.xml", "<project/>")
    project.write("a.txt", "slovo")
    with pytest.raises(UsageError, match="would be overwritten"):
        learn(project, "a.txt")


def links(*targets):
    return "".join(f'<a href="{target}"></a>' for target in targets)


def test_a_site_is_read_as_far_as_its_robots_file_allows(project, site):
    # The same server under another name is another site.
    elsewhere = f"http://localhost:{site.server_port}/elsewhere"
    targets = ("a#top", "a", "/index.html", "private/x", "gone", "moved", "away", "pic", elsewhere)
    site.pages = {
        "/robots.txt": "User-agent: *\nDisallow: /private",
        **dict.fromkeys(("/", "/index.html"), "žena" + links(*targets, "mailto:x", "http://[")),
        "/a": "žena ryba" + links("/"),
        "/moved": (302, {"Location": "/private/y"}),
        "/away": (302, {"Location": elsewhere}),
        "/pic": (200, {"Content-Type": "image/png"}),
    }
    written = learn(project, site.url)
    assert learnt_statistics() == {"žena": (2, 2), "ryba": (1, 1)}
    visited = ["/robots.txt", "/", "/a", "/index.html", "/gone", "/moved", "/away", "/pic"]
    assert site.requested_paths == visited
    assert any("robots.txt forbids" in note for note in written.notes)


def test_the_page_limit_is_respected_and_reported(project, site):
    site.pages = {f"/{number}": f"slovo {links(number + 1)}" for number in range(9)}
    done = project.cli("learn", f"{site.url}/0", "--max-pages", "3", "-o", "out.xml")
    assert (learnt_statistics(), site.requested_paths) == (
        {"slovo": (3, 3)},
        ["/robots.txt", "/0", "/1", "/2"],
    )
    assert "--max-pages 3" in done.stderr


def test_a_named_page_that_cannot_be_read_is_an_error(project, site):
    with pytest.raises(FileError, match="/gone: cannot be read: the server answers 404"):
        learn(project, f"{site.url}/gone")


@pytest.fixture(params=["sqlite", "postgresql"])
def store(request, project):
    if request.param == "sqlite":
        return f"sqlite:///{project.folder / 'store.db'}"
    from grammar_ls.databases import open_transaction

    url = request.getfixturevalue("postgres_url")
    with open_transaction(url, "test") as connection:
        for table in ("store", "pages", "words"):
            connection.exec_driver_sql(f"DROP TABLE IF EXISTS grammar_ls_{table}")
    return url


def word(number):
    """Return a different word, made only of letters, for each number."""
    return "w" + "".join(chr(ord("a") + int(digit)) for digit in str(number))


def test_two_learners_pool_their_counts_and_a_shared_page_counts_once(project, site, store):
    site.pages = {f"/{number}": f"cesta cesta {word(number)}" for number in range(30)}
    learners = [
        subprocess.Popen([*COMMAND, "learn", *(f"{site.url}/{n}" for n in share), "--store", store])
        for share in (range(20), range(10, 30))
    ]
    assert [process.wait(100) for process in learners] == [0, 0]
    learn(project, store=store)
    assert learnt_statistics() == {"cesta": (60, 30), **{word(n): (1, 1) for n in range(30)}}


def test_a_page_that_has_changed_replaces_its_old_counts(project, store):
    for text in ("stará cesta", "nová cesta"):
        project.write("a.txt", text)
        learn(project, "a.txt", store=store)
    assert learnt_statistics() == {"nová": (1, 1), "cesta": (1, 1)}


def test_a_learner_that_is_killed_leaves_the_store_consistent(project, store):
    size, pages = 3000, 60
    for number in range(pages):
        project.write(f"texts/{number}.txt", " ".join(map(word, range(size))) + "." * number)
    with subprocess.Popen([*COMMAND, "learn", "texts", "--store", store]) as process:
        while not WordStore(store).word_frequencies() and process.poll() is None:
            time.sleep(0.05)
        time.sleep(0.05)
        process.kill()
    ((frequency, count),) = Counter(
        frequency for _, frequency in WordStore(store).word_frequencies()
    ).items()
    assert count == size
    assert 0 < frequency.occurrences == frequency.pages < pages


def test_a_newer_store_is_rejected_and_a_password_is_never_shown(project):
    WordStore("sqlite:///store.db").add(read_page("a.txt", "word"))
    with closing(sqlite3.connect("store.db", isolation_level=None)) as connection:
        connection.execute("UPDATE grammar_ls_store SET version = 2")
    with pytest.raises(FileError, match="later grammar-ls"):
        WordStore("sqlite:///store.db").word_frequencies()
    done = project.cli("learn", "--store", "mysql://me:secret@/words")
    assert (done.returncode, "secret" in done.stderr) == (2, False)


def test_the_guesser_is_accurate_on_held_out_words(project, shared):
    text = (shared / "slovak" / "sk_snk-ud-dev.conllu").read_text(encoding="utf-8")
    sentences = text.strip().split("\n\n")
    cut = len(sentences) // 5
    project.write("t.conllu", "\n\n".join(sentences[cut:]))
    learn(project, "t.conllu")
    grammar = grammar_ls.load("out.xml")

    keys, hits = ("Case", "Number", "Gender"), Counter()
    for token in (
        token for sentence in conllu.parse("\n\n".join(sentences[:cut])) for token in sentence
    ):
        form, gold = token["form"], (token["upos"], *map((token["feats"] or {}).get, keys))
        guesses = readings(grammar, form, "source", "category", *keys)
        if form.isalpha() and form.islower() and guesses[0][0] != "lexicon":
            tags = list(dict.fromkeys(reading[1:] for reading in guesses))
            hits.update(
                all=1, category=tags[0][0] == gold[0], first=tags[0] == gold, three=gold in tags[:3]
            )
    assert hits["all"] > 500
    assert hits["category"] >= 0.85 * hits["all"]
    assert hits["first"] >= 0.57 * hits["all"]
    assert hits["three"] >= 0.83 * hits["all"]
