"""A short way to write XMG's files."""


def fs(coref="", **features):
    """A value is `atom`, `@variable`, `a|b`, `@variable=a|b`, or a nested `fs(…)`."""

    def value(written):
        if written.startswith("<"):
            return written
        if "|" in written:
            variable, _, atoms = written.rpartition("=")
            return f'<vAlt coref="{variable}">{"".join(map(value, atoms.split("|")))}</vAlt>'
        return f'<sym {"varname" if written.startswith("@") else "value"}="{written}"/>'

    content = "".join(f'<f name="{name}">{value(each)}</f>' for name, each in features.items())
    return f'<fs coref="{coref}">{content}</fs>' if coref else f"<fs>{content}</fs>"


def node(kind, *children, name="", **features):
    named = f' name="{name}"' if name else ""
    return f'<node type="{kind}"{named}><narg>{fs(**features)}</narg>{"".join(children)}</node>'


def entry(name, family, root, more="", **interface):
    return (
        f'<entry name="{name}"><family>{family}</family><tree id="{name}">{root}</tree>{more}'
        f"<interface>{fs(**interface)}</interface></entry>"
    )


def lemma(name, cat, family, *content):
    anchor = f'<anchor tree_id="family[@name={family}]">{"".join(content)}</anchor>'
    return f'<lemma name="{name}" cat="{cat}">{anchor}</lemma>'


def morph(form, cat, name=None, **features):
    reference = f'<lemmaref name="{name or form}" cat="{cat}">{fs(**features)}</lemmaref>'
    return f'<morph lex="{form}">{reference}</morph>'


def write(project, *parts):
    """Returns the path of the trees."""
    lemmas = [each for each in parts if each.startswith("<lemma")]
    morphs = [each for each in parts if each.startswith("<morph")]
    for name, listed in (("lemma", lemmas), ("morph", morphs)):
        if listed:
            lines = [f"<mcgrammar><{name}s>", *listed, f"</{name}s></mcgrammar>"]
            project.write(f"{name}.xml", "\n".join(lines))
    entries = [each for each in parts if each not in lemmas + morphs]
    lines = ['<!DOCTYPE grammar SYSTEM "missing.dtd">', "<grammar>", *entries, "</grammar>"]
    return project.write("grammar.xml", "\n".join(lines))
