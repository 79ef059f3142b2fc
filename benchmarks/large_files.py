"""Grammars of any size in each format, with something to type in the middle of them."""

from collections.abc import Callable
from itertools import accumulate, count
from typing import NamedTuple


class Sample(NamedTuple):
    name: str
    text: str
    typed: str
    """It is typed key by key at the beginning of `line`, and is broken most of the time."""
    line: int
    reference: dict[str, int]
    """The position of a name above that line, which can be highlighted and completed."""


def units(size: int, unit: Callable[[int], str]) -> list[str]:
    lengths = accumulate(len(unit(number)) for number in count())
    return list(map(unit, range(next(n for n, length in enumerate(lengths, 1) if length >= size))))


def sample(
    name: str, head: str, body: list[str], tail: str, typed: str, before_name: str
) -> Sample:
    above = head + "".join(body[: len(body) // 2])
    up_to_name = above[: above.rindex(before_name) + len(before_name)]
    cursor = {"line": up_to_name.count("\n"), "character": len(up_to_name.rpartition("\n")[2]) + 1}
    return Sample(name, head + "".join(body) + tail, typed, above.count("\n"), cursor)


def graph(size: int) -> Sample:
    def box(n: int) -> str:
        terms = f"<word>mot</word><number filter='^{n % 9}'/>"
        return (
            f'    <transduction id="b{n}" posx="{n}" posy="100">\n'
            f"      <inputs><sequence>{terms}</sequence></inputs>\n"
            f"      <transitions>b{n + 1} end</transitions>\n"
            "    </transduction>\n"
        )

    body = units(size, box)
    body[-1] = body[-1].replace(f"b{len(body)} end", "end")
    head, tail = (
        '<graph>\n  <boxes initialbox="b0">\n',
        '    <final id="end"/>\n  </boxes>\n</graph>\n',
    )
    typed = (
        '<transduction id="new"><inputs><sequence><word>é</word></sequence></inputs></transduction>'
    )
    return sample("g.graph.xml", head, body, tail, typed, "<transitions>")


def grf(size: int) -> Sample:
    body = units(size, lambda n: f'"the <WORD>+mot <NB><<^{n % 9}>>/out" {n} 100 2 1 {n + 3} \n')
    body[-1] = '"last" 0 0 1 1 \n'
    head = f'#Unigraph\n#\n{len(body) + 2}\n"<E>" 0 0 1 2 \n"" 0 0 0 \n'
    return sample("g.grf", head, body, "", '"a <N:s>+:sub/[$x$]" 1 1 1 1 \n', " 100 2 1 ")


def regular(size: int) -> Sample:
    def macro(n: int) -> str:
        rest = f"<PRE-DEF>M{n // 2}</PRE-DEF>" if n else "<PRE-DEF>Digit</PRE-DEF>"
        return (
            f"  <MACRO>\n    <NAME>M{n}</NAME>\n"
            f"    <REG-EXP><CONCAT><STRING>w{n}</STRING>{rest}</CONCAT></REG-EXP>\n  </MACRO>\n"
        )

    tail = (
        "  <PATTERN><NAME>P</NAME><ID>1</ID><REG-EXP><PRE-DEF>M9</PRE-DEF></REG-EXP></PATTERN>\n"
        "</REGULAR_GRAMMAR>\n"
    )
    typed = "<MACRO><NAME>New</NAME><REG-EXP><STRING>é</STRING></REG-EXP></MACRO>"
    return sample(
        "g.regular.xml", "<REGULAR_GRAMMAR>\n", units(size, macro), tail, typed, "<PRE-DEF>"
    )


def scsl(size: int) -> Sample:
    def chart(n: int) -> str:
        return (
            f'CHART c{n}\n  TREE .0(.1, .2)\n  FOREST "w{n}", .1, .2\n'
            f'  CONSTRAINTS lbl(.0) = "S{n}" & cat(.1) = noun & cat(.2) = verb\n\n'
        )

    head = (
        "LABEL lbl = STRING\nDECORATION deco : SET (cat : SCALAR (noun, verb))\n"
        'LEXICON "cat" : (cat(noun)) "sleeps" : (cat(verb))\n\n'
    )
    typed = 'CHART new TREE .0(.1) FOREST "é", .1 CONSTRAINTS lbl(.0) = "N"\n'
    return sample("g.scsl", head, units(size, chart), "", typed, "& cat(.1) = ")


def tag(size: int) -> Sample:
    def tree(n: int) -> str:
        link = '<fs><f name="num"><l id="n"/></f></fs>'
        return (
            f'  <et name="t{n}">\n    <t><n><val>S</val>\n'
            f'      <n type="lex"><val>w{n}</val></n>\n'
            f'      <n type="substitute"><val>NP</val>{link}</n>\n'
            f'      <n type="substitute"><val>NP</val>{link}</n>\n'
            "    </n></t>\n  </et>\n"
        )

    tail = (
        '  <et name="it"><t><n><val>NP</val><n type="lex"><val>it</val></n></n></t></et>\n</tag>\n'
    )
    typed = '<et name="new"><t><n><val>S</val><n type="lex"><val>é</val></n></n></t></et>'
    return sample("g.tag.xml", '<tag lang="english">\n', units(size, tree), tail, typed, '<l id="')


def rules(size: int) -> Sample:
    head = (
        '<LANGUAGE>\n  <PARADIGM name="žena">\n    <FORM case="1">s{a$}{a}</FORM>\n'
        '    <FORM case="4">s{a$}{u}</FORM>\n  </PARADIGM>\n  <LEXICON>\n'
    )
    body = units(size, lambda n: f'    <NOUN paradigm="žena" gender="f">w{n}a</NOUN>\n')
    typed = '<NOUN paradigm="žena" gender="f">éra</NOUN>'
    return sample("g.rules.xml", head, body, "  </LEXICON>\n</LANGUAGE>\n", typed, 'paradigm="')


MAKERS = {each.__name__: each for each in (graph, grf, regular, scsl, tag, rules)}
