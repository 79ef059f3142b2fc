<?xml version="1.0" encoding="UTF-8"?>
<!-- The inflection of English nouns and verbs. It reads an analysis, such as fox+N+Pl, and writes
     the word. With the option inverse, it analyses a word. -->
<REGULAR_GRAMMAR>
  <MACRO>
    <NAME>Vowel</NAME>
    <REG-EXP>
      <UNION>
        <STRING>a</STRING>
        <STRING>e</STRING>
        <STRING>i</STRING>
        <STRING>o</STRING>
        <STRING>u</STRING>
      </UNION>
    </REG-EXP>
  </MACRO>
  <MACRO>
    <NAME>Consonant</NAME>
    <REG-EXP>
      <DIFFERENCE>
        <CHAR-SET><FIRST>a</FIRST><LAST>z</LAST></CHAR-SET>
        <PRE-DEF>Vowel</PRE-DEF>
      </DIFFERENCE>
    </REG-EXP>
  </MACRO>

  <!-- The lexicon turns tags into suffixes. A ^ marks where a suffix begins: fox^s. -->
  <MACRO>
    <NAME>Lexicon</NAME>
    <REG-EXP>
      <UNION>
        <CONCAT>
          <INCLUDE><FILE>nouns.txt</FILE></INCLUDE>
          <CROSS><SYMBOL>+N</SYMBOL><EPSILON/></CROSS>
          <UNION>
            <CROSS><SYMBOL>+Sg</SYMBOL><EPSILON/></CROSS>
            <CROSS><SYMBOL>+Pl</SYMBOL><STRING>^s</STRING></CROSS>
          </UNION>
        </CONCAT>
        <CONCAT>
          <INCLUDE><FILE>verbs.txt</FILE></INCLUDE>
          <CROSS><SYMBOL>+V</SYMBOL><EPSILON/></CROSS>
          <UNION>
            <CROSS><SYMBOL>+Inf</SYMBOL><EPSILON/></CROSS>
            <CROSS><SYMBOL>+3Sg</SYMBOL><STRING>^s</STRING></CROSS>
            <CROSS><SYMBOL>+Past</SYMBOL><STRING>^ed</STRING></CROSS>
            <CROSS><SYMBOL>+Prog</SYMBOL><STRING>^ing</STRING></CROSS>
          </UNION>
        </CONCAT>
      </UNION>
    </REG-EXP>
  </MACRO>

  <!-- stop^ed becomes stopp^ed, but only in a stem of one syllable, so visit^ed stays. -->
  <MACRO>
    <NAME>Doubling</NAME>
    <REG-EXP>
      <REWRITE>
        <TABLE>
          <PAIR from="b" to="bb"/>
          <PAIR from="d" to="dd"/>
          <PAIR from="g" to="gg"/>
          <PAIR from="m" to="mm"/>
          <PAIR from="n" to="nn"/>
          <PAIR from="p" to="pp"/>
          <PAIR from="t" to="tt"/>
        </TABLE>
        <LEFT>
          <CONCAT>
            <BOUNDARY/>
            <STAR><PRE-DEF>Consonant</PRE-DEF></STAR>
            <PRE-DEF>Vowel</PRE-DEF>
          </CONCAT>
        </LEFT>
        <RIGHT><CONCAT><STRING>^</STRING><PRE-DEF>Vowel</PRE-DEF></CONCAT></RIGHT>
      </REWRITE>
    </REG-EXP>
  </MACRO>
  <!-- fox^s becomes fox^es. -->
  <MACRO>
    <NAME>E-insertion</NAME>
    <REG-EXP>
      <REWRITE left-side="input">
        <FROM><EPSILON/></FROM>
        <TO><STRING>e</STRING></TO>
        <LEFT>
          <CONCAT>
            <UNION>
              <STRING>s</STRING>
              <STRING>x</STRING>
              <STRING>z</STRING>
              <STRING>ch</STRING>
              <STRING>sh</STRING>
            </UNION>
            <STRING>^</STRING>
          </CONCAT>
        </LEFT>
        <RIGHT><CONCAT><STRING>s</STRING><BOUNDARY/></CONCAT></RIGHT>
      </REWRITE>
    </REG-EXP>
  </MACRO>
  <!-- try^s becomes tries, and try^ed tried. -->
  <MACRO>
    <NAME>Y-replacement</NAME>
    <REG-EXP>
      <REWRITE>
        <TABLE>
          <PAIR from="y^s" to="ies"/>
          <PAIR from="y^ed" to="ied"/>
        </TABLE>
        <LEFT><PRE-DEF>Consonant</PRE-DEF></LEFT>
      </REWRITE>
    </REG-EXP>
  </MACRO>
  <!-- bake^ed and agree^ed lose their e. So does bake^ing, but not agree^ing. -->
  <MACRO>
    <NAME>E-deletion</NAME>
    <REG-EXP>
      <PARALLEL>
        <REWRITE>
          <FROM><STRING>e</STRING></FROM>
          <TO><EPSILON/></TO>
          <RIGHT><STRING>^ed</STRING></RIGHT>
        </REWRITE>
        <REWRITE>
          <FROM><STRING>e</STRING></FROM>
          <TO><EPSILON/></TO>
          <LEFT><PRE-DEF>Consonant</PRE-DEF></LEFT>
          <RIGHT><STRING>^ing</STRING></RIGHT>
        </REWRITE>
      </PARALLEL>
    </REG-EXP>
  </MACRO>
  <MACRO>
    <NAME>Spelling</NAME>
    <REG-EXP>
      <COMPOSE>
        <COMPOSE>
          <PRE-DEF>Doubling</PRE-DEF>
          <PARALLEL>
            <PRE-DEF>E-insertion</PRE-DEF>
            <PRE-DEF>Y-replacement</PRE-DEF>
          </PARALLEL>
        </COMPOSE>
        <COMPOSE>
          <PRE-DEF>E-deletion</PRE-DEF>
          <REWRITE><FROM><STRING>^</STRING></FROM><TO><EPSILON/></TO></REWRITE>
        </COMPOSE>
      </COMPOSE>
    </REG-EXP>
  </MACRO>

  <!-- An irregular form overrides the one that the rules would give. -->
  <PATTERN>
    <NAME>Word</NAME>
    <REG-EXP>
      <PRIORITY-UNION>
        <TABLE><FILE>irregular.tsv</FILE></TABLE>
        <COMPOSE><PRE-DEF>Lexicon</PRE-DEF><PRE-DEF>Spelling</PRE-DEF></COMPOSE>
      </PRIORITY-UNION>
    </REG-EXP>
  </PATTERN>
</REGULAR_GRAMMAR>
