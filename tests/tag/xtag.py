"""A tiny grammar in the files of the XTAG system."""

ALPHA, BETA, EPSILON = "\x02", "\x03", "\x06"


def node(name, *children, properties=""):
    label, _, subscript = name.partition("_")
    return f'(((("{label}" . "{subscript}")) {properties}) {" ".join(children)})'


def head(name):
    return node(name, properties=":headp T")


def subst(name):
    return node(name, properties=':substp T :constraints ""')


def foot(name):
    return node(name, properties=':footp T :constraints "NA" :constraint-type :NA')


def tree(name, root, *equations, comment=""):
    lines = "\n".join(equations)
    properties = f':UNIFICATION-EQUATIONS "\n{lines}\n" :COMMENTS "{comment}" :SHAPE NIL'
    return f'("{name}" {properties})\n {root}\n'


def clause(name, *verb_phrase, equations=(), comment=""):
    return tree(
        ALPHA + name,
        node("S_r", subst("NP_0"), node("VP", *verb_phrase)),
        "S_r.b:<mode> = VP.t:<mode>",
        "NP_0:<agr> = VP.t:<agr>",
        "NP_0:<case> = nom",
        "VP.b:<mode> = V.t:<mode>",
        "VP.b:<agr> = V.t:<agr>",
        *equations,
        comment=comment,
    )


_OBJECT_CASE = ["NP_1:<case> = acc"]

FILES = {
    "tiny.gram": """;; A comment (with a bracket.
#+DB
(defgrammar tiny
  (:default-pathname (setf user::*tiny-directory* "/elsewhere/")
   :start-feature "<mode> = ind/imp")
  (:tree-files "lex"
    (:default-pathname (concatenate 'string user::*tiny-directory* "grammar") :type "trees"))
  (:family-files "Tnx0V" "Tnx0Vnx1" "Tnx0V_plnx1" (:default-pathname "grammar" :type "trees"))
  (:lexicon-files "lexicon" (:default-pathname "syntax" :type "db"))
  (:morphology-files "forms" (:type "flat"))
  (:templates-files "templates" (:default-pathname "syntax" :type "lex"))
  (:syntax-default "defaults" (:default-pathname "syntax" :type "dat")))
""",
    "grammar/lex.trees": "".join(
        [
            tree(
                ALPHA + "NXN",
                node("NP", head("N")),
                "NP.b:<agr> = N.t:<agr>",
                "NP.b:<case> = N.t:<case>",
            ),
            tree(
                BETA + "Vvx",
                node("VP_r", head("V"), foot("VP")),
                "VP_r.b:<mode> = V.t:<mode>",
                "VP_r.b:<agr> = V.t:<agr>",
            ),
            tree(BETA + "sPs", node("S_r", foot("S_f"), node("PP", head("P"), subst("S")))),
        ]
    ),
    "grammar/Tnx0V.trees": clause("nx0V", head("V"), comment=r"As in \"Kim sleeps\" -- no object.")
    + tree(
        ALPHA + "Inx0V",
        node(
            "S_r",
            node("NP_0", node(EPSILON)),
            node("VP", head("V")),
            properties=':constraints "NA"',
        ),
        "S_r.b:<mode> = imp",
        "V.t:<mode> = base",
    ),
    "grammar/Tnx0Vnx1.trees": clause("nx0Vnx1", head("V"), subst("NP_1"), equations=_OBJECT_CASE),
    "grammar/Tnx0V_plnx1.trees": clause("nx0Vplnx1", head("V"), head("PL"), subst("NP_1"))
    + clause("nx0Vnx1pl", head("V"), subst("NP_1"), head("PL")),
    "syntax/lexicon.flat": f"""\
<<INDEX>>ring<<ENTRY>>ring<<POS>>V<<ENTRY>>up<<POS>>PL<<FAMILY>>Tnx0Vplnx1
<<INDEX>>gather<<ENTRY>>gather<<POS>>V<<FAMILY>>Tnx0V Tnx0Vnx1<<FEATURES>>#Plural_object
<<INDEX>>be<<ENTRY>>be<<POS>>V<<TREES>>{BETA}Vvx
<<FEATURES>>#VP_ger
<<INDEX>>while<<ENTRY>>while<<POS>>P<<TREES>>{BETA}sPs<<FEATURES>>#S_ind
<<INDEX>>{EPSILON}_P<<ENTRY>>{EPSILON}_P<<POS>>P<<TREES>>{BETA}sPs<<FEATURES>>#S_ger
""",
    "syntax/defaults.dat": f"""\
<<INDEX>>%s<<ENTRY>>%s<<POS>>N<<TREES>>{ALPHA}NXN
<<INDEX>>%s<<ENTRY>>%s<<POS>>V<<FAMILY>>Tnx0V
""",
    "syntax/templates.lex": """\
;;; Agreement!
@sg <agr num> = sing!
@pl <agr num> = plur!
@nom <case> = nom!
@refpl <ref> = @pl!
@PRES <mode> = ind!
@PROG <mode> = ger!
@IND @PRES,
     @pl !  ; the bare form
@BASE <mode> = base!
@SBJNCT <mode> = sbjnct!
@INF <mode> = ind/base!
#Plural_object NP_1:<agr num>=plur!
#VP_ger VP.b:<mode>=ger!
#S_ind S:<mode>=ind!
#S_ger S:<mode>=ger!
""",
    "forms.flat": """\
Kim \t\tKim\tPropN sg
Lee \t\tLee\tPropN sg
they \t\tthey\tPron pl NOM
theirs \t\ttheirs\tPron sg refpl
rings \t\tring\tN pl#ring\tV sg PRES
ring \t\tring\tV INF
up \t\tup\tPart
gathers \t\tgather\tV sg PRES
sleep \t\tsleep\tV INF
sleeps \t\tsleep\tV sg PRES
sleeping \t\tsleep\tV PROG
is \t\tbe\tV sg PRES
while \t\twhile\tPrep
""",
    "syntax_morph.mapping": "N -> N PropN Pron\nPL -> Part\nP -> Prep\n",
}


def write(project, file=None, old="", new=""):
    """Write the grammar, with one replacement in one file if that is given, and return its path."""
    for name, text in FILES.items():
        if name == file:
            assert old in text
            text = text.replace(old, new, 1)
        project.write(name, text)
    return project.folder / "tiny.gram"
