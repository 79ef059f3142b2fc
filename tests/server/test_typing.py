"""Formatting a range, and closing a tag as it is typed, through a real server."""

from lsprotocol import types

from tests.support import GRF_HEADER

OPTIONS = types.FormattingOptions(2, True)

RANGES = {
    "g.graph.xml": (
        '<graph>\n<boxes>\n«   <final   id="a"/><final id="b"/>  \n»'
        '<final  id="c"/>\n</boxes></graph>',
        '<graph>\n<boxes>\n    <final id="a"/>\n    <final id="b"/>\n'
        '<final  id="c"/>\n</boxes></graph>',
    ),
    "g.scsl": (
        "LABEL   a=STRING\r\n\r\n  LABEL  «b»=STRING\r\nLABEL   c=STRING\r\n",
        "LABEL   a=STRING\r\n\r\nLABEL b = STRING\r\nLABEL   c=STRING\r\n",
    ),
    "g.grf": (
        GRF_HEADER + '2\n"<E>"  1  2 1 1\n«""   3 4»  0\n',
        GRF_HEADER + '2\n"<E>"  1  2 1 1\n"" 3 4 0 \n',
    ),
    "g.gtest": (
        "grammar: g.grf\n\na\n=>a\n«\nb\n=>b\n\n»c\n=>c\n",
        "grammar: g.grf\n\na\n=>a\n\nb\n  => b\n\nc\n=>c\n",
    ),
}


async def test_formatting_a_range_changes_only_its_lines(editor):
    for name, (marked, expected) in RANGES.items():
        editor.open(name, marked)
        ends = marked.index("«"), marked.index("»") - 1
        range_ = types.Range(*(editor.position(editor.buffers[name], end) for end in ends))
        params = types.DocumentRangeFormattingParams(editor.document(name), range_, OPTIONS)
        edits = await editor.client.text_document_range_formatting_async(params)
        assert editor.applied(editor.uri(name), edits) == expected


async def test_a_start_tag_gets_its_end_tag_only_if_it_lacks_one(editor):
    cases = [
        ("graph.xml", "<graph><boxes>|</graph>", "</boxes>"),
        ("graph.xml", '<graph><boxes><comment posx="1">|<final/></boxes></graph>', "</comment>"),
        ("graph.xml", "<graph><boxes>|</boxes></graph>", None),
        ("graph.xml", "<graph><boxes/>|</graph>", None),
        ("graph.xml", "<graph><boxes></boxes>|</graph>", None),
        ("graph.xml", '<graph><boxes initialbox="a>|"></graph>', None),
        ("graph.xml", "<graph><!-- <boxes>| --></graph>", None),
        ("sgml", "<tag><et><t><n><val>S</val><N type=foot>|</n></t></et></tag>", "</N>"),
        ("sgml", "<tag><et><t><n><fs><f name=a><l name=x>|</f></fs></n></t></et></tag>", None),
        ("gtest", "grammar: g.grf\n\n<a>\n  =>|", None),
    ]
    for number, (suffix, marked, expected) in enumerate(cases):
        name = f"{number}.{suffix}"
        editor.open(name, marked.replace("|", ""))
        position = editor.position(marked, marked.index("|"))
        params = types.DocumentOnTypeFormattingParams(editor.document(name), position, ">", OPTIONS)
        edits = await editor.client.text_document_on_type_formatting_async(params)
        closed = editor.applied(editor.uri(name), edits)
        assert closed == marked.replace("|", expected or ""), marked
