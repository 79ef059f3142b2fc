"""A short way to write `<tag>` markup."""

import grammar_ls


def fs(side=None, **features):
    """A value is atoms, `#link`, or a nested `fs(…)`."""

    def value(written):
        return f'<l id="{written[1:]}"/>' if written.startswith("#") else written

    content = "".join(f'<f name="{name}">{value(each)}</f>' for name, each in features.items())
    return f'<fs type="{side}">{content}</fs>' if side else f"<fs>{content}</fs>"


def n(label, *content, **attributes):
    written = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<n{written}><val>{label}</val>{''.join(content)}</n>"


def subst(label, *content, **attributes):
    return n(label, *content, type="substitute", **attributes)


def foot(label, *content):
    return n(label, *content, type="foot")


def anchor(label, *content, **attributes):
    return n(label, *content, type="anchor", **attributes)


def lex(word=""):
    return n(word, type="lex")


def et(name, *roots):
    return f'<et name="{name}">{"".join(f"<t>{root}</t>" for root in roots)}</et>'


def tf(name, **roots):
    trees = "".join(f'<t name="{each}">{root}</t>' for each, root in roots.items())
    return f'<tf name="{name}">{trees}</tf>'


def word(form, trees, *content):
    return f'<word form="{form}" trees="{trees}">{"".join(content)}</word>'


def tag(*parts):
    """Each part is on a line of its own."""
    words = [each for each in parts if each.startswith("<word")]
    lexicon = ["<lexicon>", *words, "</lexicon>"] if words else []
    return "\n".join(["<tag>", *(each for each in parts if each not in words), *lexicon, "</tag>"])


def load(project, *parts, **options):
    return grammar_ls.load(project.write("g.tag.xml", tag(*parts)), **options)


def trees(grammar, sentence):
    return [each.tree for each in grammar.run(sentence).results]
