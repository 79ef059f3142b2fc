"""The command `grammarLs.concordance`, through a real server."""

import csv

import pytest
from pygls.exceptions import JsonRpcException

from tests.support import chain

TEXT = "A cat,\r\n𝄞 the Élan  and an owl; one dog.\r\n"


def listed(concordance):
    return [(line["change"], line["output"]) for line in concordance["lines"]]


async def test_a_concordance_follows_edits_and_is_sorted_and_exported(editor, project):
    project.write("text.txt", TEXT.encode("utf-16"))
    editor.open("g.grf", chain("cat+dog+Élan"))

    async def concordance(**arguments):
        return await editor.command("concordance", "g.grf", file="text.txt", live=True, **arguments)

    first = await concordance()
    assert listed(first) == [("", "cat"), ("", "Élan"), ("", "dog")]
    assert first["lines"][1] == {
        "start": 14,
        "end": 18,
        "output": "Élan",
        "before": "A cat, 𝄞 the ",
        "matched": "Élan",
        "after": " and an owl; one dog. ",
        "range": {"start": {"line": 1, "character": 7}, "end": {"line": 1, "character": 11}},
        "change": "",
    }

    editor.replace("g.grf", "dog", "fox")
    editor.replace("g.grf", "fox", "owl")
    edited = await concordance()
    assert listed(edited) == [("", "cat"), ("", "Élan"), ("gained", "owl"), ("lost", "dog")]
    assert edited["summary"] == "3 matches, 1 gained, 1 lost"
    assert edited["search"] != first["search"]

    # Sorting, filtering and exporting do not search again. An accent does not decide the order.
    by_match = await concordance(sort="match", lines=3)
    assert [output for _, output in listed(by_match)] == ["cat", "dog", "Élan"]
    assert (by_match["remaining"], by_match["search"]) == (1, edited["search"])
    by_left = await concordance(sort="left", lines=1, output="all.tsv")
    rows = list(csv.reader(project.read("all.tsv").splitlines(), delimiter="\t"))
    assert [row[3] for row in rows] == ["match", "cat", "owl", "dog", "Élan"]
    assert rows[3] == ["2", "29", "A cat, 𝄞 the Élan and an owl; one ", "dog", ". ", "dog", "lost"]
    assert by_left["search"] == edited["search"]
    changes = await concordance(changesOnly=True, output="changes.html")
    assert listed(changes) == [("gained", "owl"), ("lost", "dog")]
    page = project.read("changes.html")
    assert ("<th>+ 2:20</th>" in page, "<mark>cat" in page) == (True, False)

    assert (await concordance(newBaseline=True))["summary"] == "3 matches"
    editor.replace("g.grf", "cat+", "")
    assert (await concordance())["summary"] == "2 matches, 0 gained, 1 lost"

    # Offsets in another text cannot be compared.
    project.write("text.txt", "An owl.")
    assert listed(await concordance()) == [("", "owl")]

    for arguments, message in [
        ({"output": "text.txt"}, "would overwrite a file that it reads"),
        ({"output": "all.pdf"}, "must end in .html, .csv or .tsv"),
        ({"sort": "size"}, "'sort' must be text, left, match, right or output"),
        ({"options": {"match": "some"}}, "'match' must be longest, shortest or all"),
    ]:
        with pytest.raises(JsonRpcException, match=message):
            await concordance(**arguments)
    assert project.read("text.txt") == "An owl."


async def test_a_concordance_has_the_modes_of_its_grammar(editor, project):
    project.write("text.txt", "a big cat")
    project.write("grammar-ls.toml", 'output = "replace"\n')
    project.write("sub.grf", chain("big+big cat/X"))
    project.write("g.grf", chain(":sub"))

    async def concordance(name="g.grf", **arguments):
        return await editor.command("concordance", name, file="text.txt", live=True, **arguments)

    default = await concordance()
    modes = {mode["name"]: mode["value"] for mode in default["modes"]}
    assert (modes["match"], modes["output"], listed(default)) == ("longest", "replace", [("", "X")])

    options = {"match": "all", "output": "merge"}
    assert listed(await concordance(options=options)) == [("", "Xbig"), ("", "Xbig cat")]
    editor.open("sub.grf", chain("big/Y"))
    assert listed(await concordance(options=options)) == [
        ("lost", "Xbig"),
        ("gained", "Ybig"),
        ("lost", "Xbig cat"),
    ]

    project.write("p.scsl", "LABEL lbl = STRING\nCHART c TREE .1 FOREST .1\n")
    with pytest.raises(JsonRpcException, match="parses whole sentences"):
        await concordance("p.scsl")
