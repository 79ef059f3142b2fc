"""A small XMG project with frames, and helpers that write its markup."""

from tests.tag.xmg import entry, fs, lemma, morph, node, write


def ctype(types):
    return "<ctype>" + "".join(f'<type val="{name}"/>' for name in types.split()) + "</ctype>"


def frame(coref, types, **attributes):
    """Return a typed `<fs>`, whose attributes are written as in `fs`."""
    return fs(coref, **attributes).replace(">", ">" + ctype(types), 1)


def sense(name, content, **interface):
    return (
        f'<entry name="{name}_0"><family>{name}</family><frame>{content}</frame><tree/>'
        f"<interface>{fs(**interface)}</interface></entry>"
    )


def path(attributes):
    return "<path>" + "".join(f'<attr val="{name}"/>' for name in attributes.split(".")) + "</path>"


def hierarchy(conjunctions, constraints=""):
    """Return a `more.mac`, given each valid conjunction with the markup of what it requires."""
    entries = (
        f"<entry>{ctype(types)}<constraints>{required}</constraints></entry>\n"
        for types, required in conjunctions.items()
    )
    return (
        f"<type_info><hierarchy>\n{''.join(entries)}</hierarchy>"
        f"<type_constraints>{constraints}</type_constraints></type_info>"
    )


def word(form, cat, family, name):
    return lemma(form, cat, family, f'<sem><semclass name="{name}"/></sem>'), morph(form, cat)


CONJUNCTIONS = dict.fromkeys(["", "barking", "animal", "animal dog", "animal seal", "mineral"], "")

NOUN = entry("noun", "noun", node("anchor", cat="np", i="@X"), "<frame/>", i="@X")
VERB = entry(
    "verb",
    "verb",
    node("std", node("subst", cat="np", i="@X"), node("anchor", cat="v"), cat="s"),
    f"<frame>{frame('@E', '', agent='@X')}</frame>",
    e="@E",
)
SENSES = [
    sense("Bark", frame("@E", "barking", agent=frame("@A", "animal")), e="@E"),
    sense("Rex", frame("@X", "animal dog", name="Rex"), i="@X"),
    sense("Granite", frame("@X", "mineral"), i="@X"),
    sense("Seal", frame("@X", "mineral"), i="@X"),
    sense("Seal", frame("@X", "animal seal"), i="@X").replace("_0", "_1"),
]
REX_BARKS = "#1[barking; agent: #2[animal&dog; name: Rex]]"


def write_project(project, types=None, senses=SENSES, verb=VERB):
    """Write all five files, and return the path of the trees."""
    project.write("more.mac", types or hierarchy(CONJUNCTIONS))
    project.write("frames.xml", "\n".join(["<grammar>", *senses, "</grammar>"]))
    return write(
        project,
        NOUN,
        verb,
        *word("barks", "v", "verb", "Bark"),
        *word("Rex", "np", "noun", "Rex"),
        *word("granite", "np", "noun", "Granite"),
        *word("seal", "np", "noun", "Seal"),
    )
