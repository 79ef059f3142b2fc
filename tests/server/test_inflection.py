"""A dictionary of lemmas and its inflection graphs in the editor."""

from lsprotocol import types

from tests.local.inflection_support import paradigm, write_compound_language
from tests.support import chain

WORDS = "rue,N1+Conc\nrue(rue.N1:fs) X,NC_X\n"
NOUN = "Inflection/N1.grf"
COMPOUND = "Inflection/NC_X.grf"


async def hover(editor, name, needle, skip=0):
    params = types.HoverParams(**editor.at(name, needle, skip))
    return (await editor.client.text_document_hover_async(params)).contents.value


async def complete(editor, name, needle):
    params = types.CompletionParams(**editor.at(name, needle, len(needle)))
    completions = await editor.client.text_document_completion_async(params)
    return sorted(item.label for item in completions.items)


async def test_a_dictionary_of_lemmas_follows_its_graphs_as_they_are_typed(project, editor):
    write_compound_language(project, NC_X=chain("<$1:Nb=$n><$2><$3>/<Nb=$n>"))
    project.write("words.dic", WORDS)
    editor.open("words.dic")
    await editor.sees("words.dic")
    assert "rue,rue.N+Conc:fs\nrues,rue.N+Conc:fp" in await hover(editor, "words.dic", "rue,")

    editor.open(NOUN)
    editor.replace(NOUN, "s/:fp", "Lx/:fp")
    assert "rux,rue.N+Conc:fp" in await hover(editor, "words.dic", "rue,")
    assert "rux X,rue X.N:p" in await hover(editor, "words.dic", "NC_X")
    assert "one letter to the left" in await hover(editor, NOUN, "Lx")
    written = await editor.command("inflect", "words.dic", output="out.dic")
    assert (written["forms"], project.read("out.dic").count("rux")) == (4, 2)

    editor.replace(NOUN, editor.buffers[NOUN], paradigm("<er>/:fs"))
    await editor.sees("words.dic", "no-forms", "no-forms")


async def test_a_class_completes_and_leads_to_its_graph(project, editor):
    write_compound_language(project, NC_X=chain("<$1:Nb=$n>/<Gen=f>"))
    editor.open("words.dic", WORDS + "bleu,\nvert(vert.A")
    for typed in ("bleu,", "vert.A", "rue,N"):
        assert await complete(editor, "words.dic", typed) == ["A1", "N1", "NC_X"]
    for needle, graph in (("N1+", NOUN), ("N1:", NOUN), ("NC_X", COMPOUND)):
        params = types.DefinitionParams(**editor.at("words.dic", needle, 1))
        (location,) = await editor.client.text_document_definition_async(params)
        assert location.uri == editor.uri(graph)

    editor.open(COMPOUND)
    assert await complete(editor, COMPOUND, "<$1:") == ["Gen", "Nb"]
    assert await complete(editor, COMPOUND, "Gen=") == ["f", "m"]
