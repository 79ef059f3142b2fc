<?xml version="1.0" encoding="UTF-8"?>
<!--
  The paradigms of Slovak school grammar, each named after its model word.
  A form is a substitution on the base form. `case="1|4"` stands for both readings.
-->
<LANGUAGE name="sk">
  <!-- Masculine animate nouns. Their accusative is like their genitive. -->
  <PARADIGM name="chlap">
    <FORM case="1" number="sg">s{$}{}</FORM>
    <FORM case="2|4" number="sg">s{$}{a}</FORM>
    <FORM case="3|6" number="sg">s{$}{ovi}</FORM>
    <FORM case="7" number="sg">s{$}{om}</FORM>
    <FORM case="1" number="pl">s{$}{i}</FORM>
    <FORM case="2|4" number="pl">s{$}{ov}</FORM>
    <FORM case="3" number="pl">s{$}{om}</FORM>
    <FORM case="6" number="pl">s{$}{och}</FORM>
    <FORM case="7" number="pl">s{$}{mi}</FORM>
  </PARADIGM>

  <PARADIGM name="hrdina">
    <FORM case="1" number="sg">s{a$}{a}</FORM>
    <FORM case="2|4" number="sg">s{a$}{u}</FORM>
    <FORM case="3|6" number="sg">s{a$}{ovi}</FORM>
    <FORM case="7" number="sg">s{a$}{om}</FORM>
    <FORM case="1" number="pl">s{a$}{ovia}</FORM>
    <FORM case="2|4" number="pl">s{a$}{ov}</FORM>
    <FORM case="3" number="pl">s{a$}{om}</FORM>
    <FORM case="6" number="pl">s{a$}{och}</FORM>
    <FORM case="7" number="pl">s{a$}{ami}</FORM>
  </PARADIGM>

  <!-- Masculine inanimate nouns, hard and soft. Their accusative is like their nominative. -->
  <PARADIGM name="dub">
    <FORM case="1|4" number="sg">s{$}{}</FORM>
    <FORM case="2" number="sg">s{$}{a}</FORM>
    <FORM case="3" number="sg">s{$}{u}</FORM>
    <FORM case="6" number="sg">s{$}{e}</FORM>
    <FORM case="7" number="sg">s{$}{om}</FORM>
    <FORM case="1|4" number="pl">s{$}{y}</FORM>
    <FORM case="2" number="pl">s{$}{ov}</FORM>
    <FORM case="3" number="pl">s{$}{om}</FORM>
    <FORM case="6" number="pl">s{$}{och}</FORM>
    <FORM case="7" number="pl">s{$}{mi}</FORM>
  </PARADIGM>

  <PARADIGM name="stroj">
    <FORM case="1|4" number="sg">s{$}{}</FORM>
    <FORM case="2" number="sg">s{$}{a}</FORM>
    <FORM case="3" number="sg">s{$}{u}</FORM>
    <FORM case="6" number="sg">s{$}{i}</FORM>
    <FORM case="7" number="sg">s{$}{om}</FORM>
    <FORM case="1|4" number="pl">s{$}{e}</FORM>
    <FORM case="2" number="pl">s{$}{ov}</FORM>
    <FORM case="3" number="pl">s{$}{om}</FORM>
    <FORM case="6" number="pl">s{$}{och}</FORM>
    <FORM case="7" number="pl">s{$}{mi}</FORM>
  </PARADIGM>

  <!-- Feminine nouns. The genitive plural of this one changes the stem, so the lexicon lists it. -->
  <PARADIGM name="žena">
    <FORM case="1" number="sg">s{a$}{a}</FORM>
    <FORM case="2" number="sg">s{a$}{y}</FORM>
    <FORM case="3|6" number="sg">s{a$}{e}</FORM>
    <FORM case="4" number="sg">s{a$}{u}</FORM>
    <FORM case="7" number="sg">s{a$}{ou}</FORM>
    <FORM case="1|4" number="pl">s{a$}{y}</FORM>
    <FORM case="3" number="pl">s{a$}{ám}</FORM>
    <FORM case="6" number="pl">s{a$}{ách}</FORM>
    <FORM case="7" number="pl">s{a$}{ami}</FORM>
  </PARADIGM>

  <PARADIGM name="ulica">
    <FORM case="1" number="sg">s{a$}{a}</FORM>
    <FORM case="2" number="sg">s{a$}{e}</FORM>
    <FORM case="3|6" number="sg">s{a$}{i}</FORM>
    <FORM case="4" number="sg">s{a$}{u}</FORM>
    <FORM case="7" number="sg">s{a$}{ou}</FORM>
    <FORM case="1|4" number="pl">s{a$}{e}</FORM>
    <FORM case="2" number="pl">s{ica$}{íc}</FORM>
    <FORM case="3" number="pl">s{a$}{iam}</FORM>
    <FORM case="6" number="pl">s{a$}{iach}</FORM>
    <FORM case="7" number="pl">s{a$}{ami}</FORM>
  </PARADIGM>

  <PARADIGM name="dlaň">
    <FORM case="1|4" number="sg">s{ň$}{ň}</FORM>
    <FORM case="2" number="sg">s{ň$}{ne}</FORM>
    <FORM case="3|6" number="sg">s{ň$}{ni}</FORM>
    <FORM case="7" number="sg">s{ň$}{ňou}</FORM>
    <FORM case="1|4" number="pl">s{ň$}{ne}</FORM>
    <FORM case="2" number="pl">s{ň$}{ní}</FORM>
    <FORM case="3" number="pl">s{ň$}{niam}</FORM>
    <FORM case="6" number="pl">s{ň$}{niach}</FORM>
    <FORM case="7" number="pl">s{ň$}{ňami}</FORM>
  </PARADIGM>

  <PARADIGM name="kosť">
    <FORM case="1|4" number="sg">s{ť$}{ť}</FORM>
    <FORM case="2|3|6" number="sg">s{ť$}{ti}</FORM>
    <FORM case="7" number="sg">s{ť$}{ťou}</FORM>
    <FORM case="1|4" number="pl">s{ť$}{ti}</FORM>
    <FORM case="2" number="pl">s{ť$}{tí}</FORM>
    <FORM case="3" number="pl">s{ť$}{tiam}</FORM>
    <FORM case="6" number="pl">s{ť$}{tiach}</FORM>
    <FORM case="7" number="pl">s{ť$}{ťami}</FORM>
  </PARADIGM>

  <!-- Neuter nouns. The lexicon lists the genitive plural of the first two. -->
  <PARADIGM name="mesto">
    <FORM case="1|4" number="sg">s{o$}{o}</FORM>
    <FORM case="2" number="sg">s{o$}{a}</FORM>
    <FORM case="3" number="sg">s{o$}{u}</FORM>
    <FORM case="6" number="sg">s{o$}{e}</FORM>
    <FORM case="7" number="sg">s{o$}{om}</FORM>
    <FORM case="1|4" number="pl">s{o$}{á}</FORM>
    <FORM case="3" number="pl">s{o$}{ám}</FORM>
    <FORM case="6" number="pl">s{o$}{ách}</FORM>
    <FORM case="7" number="pl">s{o$}{ami}</FORM>
  </PARADIGM>

  <PARADIGM name="srdce">
    <FORM case="1|4" number="sg">s{e$}{e}</FORM>
    <FORM case="2" number="sg">s{e$}{a}</FORM>
    <FORM case="3" number="sg">s{e$}{u}</FORM>
    <FORM case="6" number="sg">s{e$}{i}</FORM>
    <FORM case="7" number="sg">s{e$}{om}</FORM>
    <FORM case="1|4" number="pl">s{e$}{ia}</FORM>
    <FORM case="3" number="pl">s{e$}{iam}</FORM>
    <FORM case="6" number="pl">s{e$}{iach}</FORM>
    <FORM case="7" number="pl">s{e$}{ami}</FORM>
  </PARADIGM>

  <PARADIGM name="vysvedčenie">
    <FORM case="1|4" number="sg">s{ie$}{ie}</FORM>
    <FORM case="2" number="sg">s{ie$}{ia}</FORM>
    <FORM case="3" number="sg">s{ie$}{iu}</FORM>
    <FORM case="6" number="sg">s{ie$}{í}</FORM>
    <FORM case="7" number="sg">s{ie$}{ím}</FORM>
    <FORM case="1|4" number="pl">s{ie$}{ia}</FORM>
    <FORM case="2" number="pl">s{ie$}{í}</FORM>
    <FORM case="3" number="pl">s{ie$}{iam}</FORM>
    <FORM case="6" number="pl">s{ie$}{iach}</FORM>
    <FORM case="7" number="pl">s{ie$}{iami}</FORM>
  </PARADIGM>

  <PARADIGM name="dievča">
    <FORM case="1|4" number="sg">s{a$}{a}</FORM>
    <FORM case="2" number="sg">s{a$}{aťa}</FORM>
    <FORM case="3" number="sg">s{a$}{aťu}</FORM>
    <FORM case="6" number="sg">s{a$}{ati}</FORM>
    <FORM case="7" number="sg">s{a$}{aťom}</FORM>
    <FORM case="1|4" number="pl">s{a$}{atá}</FORM>
    <FORM case="2" number="pl">s{a$}{at}</FORM>
    <FORM case="3" number="pl">s{a$}{atám}</FORM>
    <FORM case="6" number="pl">s{a$}{atách}</FORM>
    <FORM case="7" number="pl">s{a$}{atami}</FORM>
  </PARADIGM>

  <!-- Adjectives, hard and soft. -->
  <PARADIGM name="pekný">
    <FORM case="1" number="sg" gender="m|i">s{ý$}{ý}</FORM>
    <FORM case="4" number="sg" gender="i">s{ý$}{ý}</FORM>
    <FORM case="2" number="sg" gender="m|i|n">s{ý$}{ého}</FORM>
    <FORM case="4" number="sg" gender="m">s{ý$}{ého}</FORM>
    <FORM case="3" number="sg" gender="m|i|n">s{ý$}{ému}</FORM>
    <FORM case="6" number="sg" gender="m|i|n">s{ý$}{om}</FORM>
    <FORM case="7" number="sg" gender="m|i|n">s{ý$}{ým}</FORM>
    <FORM case="1" number="sg" gender="f">s{ý$}{á}</FORM>
    <FORM case="2|3|6" number="sg" gender="f">s{ý$}{ej}</FORM>
    <FORM case="4" number="sg" gender="f">s{ý$}{ú}</FORM>
    <FORM case="7" number="sg" gender="f">s{ý$}{ou}</FORM>
    <FORM case="1|4" number="sg" gender="n">s{ý$}{é}</FORM>
    <FORM case="1" number="pl" gender="m">s{ý$}{í}</FORM>
    <FORM case="4" number="pl" gender="m">s{ý$}{ých}</FORM>
    <FORM case="1|4" number="pl" gender="i|f|n">s{ý$}{é}</FORM>
    <FORM case="2|6" number="pl" gender="m|i|f|n">s{ý$}{ých}</FORM>
    <FORM case="3" number="pl" gender="m|i|f|n">s{ý$}{ým}</FORM>
    <FORM case="7" number="pl" gender="m|i|f|n">s{ý$}{ými}</FORM>
  </PARADIGM>

  <PARADIGM name="cudzí">
    <FORM case="1" number="sg" gender="m|i">s{í$}{í}</FORM>
    <FORM case="4" number="sg" gender="i">s{í$}{í}</FORM>
    <FORM case="2" number="sg" gender="m|i|n">s{í$}{ieho}</FORM>
    <FORM case="4" number="sg" gender="m">s{í$}{ieho}</FORM>
    <FORM case="3" number="sg" gender="m|i|n">s{í$}{iemu}</FORM>
    <FORM case="6" number="sg" gender="m|i|n">s{í$}{om}</FORM>
    <FORM case="7" number="sg" gender="m|i|n">s{í$}{ím}</FORM>
    <FORM case="1" number="sg" gender="f">s{í$}{ia}</FORM>
    <FORM case="2|3|6" number="sg" gender="f">s{í$}{ej}</FORM>
    <FORM case="4" number="sg" gender="f">s{í$}{iu}</FORM>
    <FORM case="7" number="sg" gender="f">s{í$}{ou}</FORM>
    <FORM case="1|4" number="sg" gender="n">s{í$}{ie}</FORM>
    <FORM case="1" number="pl" gender="m">s{í$}{í}</FORM>
    <FORM case="4" number="pl" gender="m">s{í$}{ích}</FORM>
    <FORM case="1|4" number="pl" gender="i|f|n">s{í$}{ie}</FORM>
    <FORM case="2|6" number="pl" gender="m|i|f|n">s{í$}{ích}</FORM>
    <FORM case="3" number="pl" gender="m|i|f|n">s{í$}{ím}</FORM>
    <FORM case="7" number="pl" gender="m|i|f|n">s{í$}{ími}</FORM>
  </PARADIGM>

  <!-- The rhythmic law: after a long syllable, the ending is short. -->
  <PARADIGM name="krásny">
    <FORM case="1" number="sg" gender="m|i">s{y$}{y}</FORM>
    <FORM case="4" number="sg" gender="i">s{y$}{y}</FORM>
    <FORM case="2" number="sg" gender="m|i|n">s{y$}{eho}</FORM>
    <FORM case="4" number="sg" gender="m">s{y$}{eho}</FORM>
    <FORM case="3" number="sg" gender="m|i|n">s{y$}{emu}</FORM>
    <FORM case="6" number="sg" gender="m|i|n">s{y$}{om}</FORM>
    <FORM case="7" number="sg" gender="m|i|n">s{y$}{ym}</FORM>
    <FORM case="1" number="sg" gender="f">s{y$}{a}</FORM>
    <FORM case="2|3|6" number="sg" gender="f">s{y$}{ej}</FORM>
    <FORM case="4" number="sg" gender="f">s{y$}{u}</FORM>
    <FORM case="7" number="sg" gender="f">s{y$}{ou}</FORM>
    <FORM case="1|4" number="sg" gender="n">s{y$}{e}</FORM>
    <FORM case="1" number="pl" gender="m">s{y$}{i}</FORM>
    <FORM case="4" number="pl" gender="m">s{y$}{ych}</FORM>
    <FORM case="1|4" number="pl" gender="i|f|n">s{y$}{e}</FORM>
    <FORM case="2|6" number="pl" gender="m|i|f|n">s{y$}{ych}</FORM>
    <FORM case="3" number="pl" gender="m|i|f|n">s{y$}{ym}</FORM>
    <FORM case="7" number="pl" gender="m|i|f|n">s{y$}{ymi}</FORM>
  </PARADIGM>

  <!-- Verbs: the present, and the third person of the past, which agrees in gender. -->
  <PARADIGM name="chytať">
    <FORM person="1" number="sg">s{ať$}{ám}</FORM>
    <FORM person="2" number="sg">s{ať$}{áš}</FORM>
    <FORM person="3" number="sg">s{ať$}{á}</FORM>
    <FORM person="1" number="pl">s{ať$}{áme}</FORM>
    <FORM person="2" number="pl">s{ať$}{áte}</FORM>
    <FORM person="3" number="pl">s{ať$}{ajú}</FORM>
    <FORM person="3" number="sg" gender="m|i">s{ať$}{al}</FORM>
    <FORM person="3" number="sg" gender="f">s{ať$}{ala}</FORM>
    <FORM person="3" number="sg" gender="n">s{ať$}{alo}</FORM>
    <FORM person="3" number="pl">s{ať$}{ali}</FORM>
  </PARADIGM>

  <PARADIGM name="čítať">
    <FORM person="1" number="sg">s{ať$}{am}</FORM>
    <FORM person="2" number="sg">s{ať$}{aš}</FORM>
    <FORM person="3" number="sg">s{ať$}{a}</FORM>
    <FORM person="1" number="pl">s{ať$}{ame}</FORM>
    <FORM person="2" number="pl">s{ať$}{ate}</FORM>
    <FORM person="3" number="pl">s{ať$}{ajú}</FORM>
    <FORM person="3" number="sg" gender="m|i">s{ať$}{al}</FORM>
    <FORM person="3" number="sg" gender="f">s{ať$}{ala}</FORM>
    <FORM person="3" number="sg" gender="n">s{ať$}{alo}</FORM>
    <FORM person="3" number="pl">s{ať$}{ali}</FORM>
  </PARADIGM>

  <PARADIGM name="robiť">
    <FORM person="1" number="sg">s{iť$}{ím}</FORM>
    <FORM person="2" number="sg">s{iť$}{íš}</FORM>
    <FORM person="3" number="sg">s{iť$}{í}</FORM>
    <FORM person="1" number="pl">s{iť$}{íme}</FORM>
    <FORM person="2" number="pl">s{iť$}{íte}</FORM>
    <FORM person="3" number="pl">s{iť$}{ia}</FORM>
    <FORM person="3" number="sg" gender="m|i">s{iť$}{il}</FORM>
    <FORM person="3" number="sg" gender="f">s{iť$}{ila}</FORM>
    <FORM person="3" number="sg" gender="n">s{iť$}{ilo}</FORM>
    <FORM person="3" number="pl">s{iť$}{ili}</FORM>
  </PARADIGM>

  <PARADIGM name="vidieť">
    <FORM person="1" number="sg">s{ieť$}{ím}</FORM>
    <FORM person="2" number="sg">s{ieť$}{íš}</FORM>
    <FORM person="3" number="sg">s{ieť$}{í}</FORM>
    <FORM person="1" number="pl">s{ieť$}{íme}</FORM>
    <FORM person="2" number="pl">s{ieť$}{íte}</FORM>
    <FORM person="3" number="pl">s{ieť$}{ia}</FORM>
    <FORM person="3" number="sg" gender="m|i">s{ieť$}{el}</FORM>
    <FORM person="3" number="sg" gender="f">s{ieť$}{ela}</FORM>
    <FORM person="3" number="sg" gender="n">s{ieť$}{elo}</FORM>
    <FORM person="3" number="pl">s{ieť$}{eli}</FORM>
  </PARADIGM>

  <PARADIGM name="pracovať">
    <FORM person="1" number="sg">s{ovať$}{ujem}</FORM>
    <FORM person="2" number="sg">s{ovať$}{uješ}</FORM>
    <FORM person="3" number="sg">s{ovať$}{uje}</FORM>
    <FORM person="1" number="pl">s{ovať$}{ujeme}</FORM>
    <FORM person="2" number="pl">s{ovať$}{ujete}</FORM>
    <FORM person="3" number="pl">s{ovať$}{ujú}</FORM>
    <FORM person="3" number="sg" gender="m|i">s{ovať$}{oval}</FORM>
    <FORM person="3" number="sg" gender="f">s{ovať$}{ovala}</FORM>
    <FORM person="3" number="sg" gender="n">s{ovať$}{ovalo}</FORM>
    <FORM person="3" number="pl">s{ovať$}{ovali}</FORM>
  </PARADIGM>
</LANGUAGE>
