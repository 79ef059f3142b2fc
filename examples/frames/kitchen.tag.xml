<?xml version="1.0" encoding="UTF-8"?>
<!--
  Frame semantics for a little English, in the manner of Kallmeyer and Osswald (2013).

  The syntax allows far too much: any noun can be a subject, and "with" attaches anywhere. The types
  do the rest. They reject "the fork eats the soup", choose between the two senses of "chicken", and
  attach "with a fork" to the verb but "with olives" to the noun.

  Two features carry the semantics through a derivation. `i` is the individual that a noun phrase
  describes, and `e` is the event of a verb phrase.
-->
<tag lang="english">
  <hierarchy>
    <type name="entity"/>
    <type name="animate" is="entity"/>
    <type name="person" is="animate"/>
    <type name="animal" is="animate"/>
    <type name="food" is="entity"/>
    <type name="artefact" is="entity"/>
    <type name="tool" is="artefact"/>
    <type name="vessel" is="artefact"/>
    <disjoint types="animate food artefact"/>
    <disjoint types="person animal"/>
    <disjoint types="tool vessel"/>

    <type name="event"/>
    <type name="action" is="event"/>
    <type name="eating" is="action"/>
    <type name="causation" is="action"/>
    <type name="change" is="event"/>
    <type name="breaking" is="change"/>
    <disjoint types="entity event"/>
    <disjoint types="action change"/>

    <!-- Said once here, these hold for every verb and every tree. -->
    <constraint>
      <if types="action"/>
      <then><attr name="actor" types="animate"/></then>
    </constraint>
    <constraint>
      <if types="eating"/>
      <then><attr name="theme" types="food"/></then>
    </constraint>
    <constraint>
      <if><attr name="instrument"/></if>
      <then types="action"><attr name="instrument" types="tool"/></then>
    </constraint>

    <!-- Whoever causes something is the actor of its cause. -->
    <constraint>
      <if types="causation"><attr name="actor" link="x"/></if>
      <then>
        <attr name="cause" types="action"><attr name="actor" link="x"/></attr>
      </then>
    </constraint>
  </hierarchy>

  <!-- Noun phrases have no frames of their own. The interface hands `i` to the word's sense. -->
  <tf name="bare-noun">
    <t name="N">
      <n>
        <val>NP</val>
        <fs><f name="i"><l id="x"/></f></fs>
        <n type="anchor"><val>N</val></n>
      </n>
      <interface>
        <fs><f name="i"><l id="x"/></f></fs>
      </interface>
    </t>
  </tf>
  <tf name="noun">
    <t name="DN">
      <n>
        <val>NP</val>
        <fs><f name="i"><l id="x"/></f></fs>
        <n type="lex"><val>a|the</val></n>
        <n type="anchor"><val>N</val></n>
      </n>
      <interface>
        <fs><f name="i"><l id="x"/></f></fs>
      </interface>
    </t>
  </tf>

  <!-- A construction says which role each argument plays, and the verb says what happens. -->
  <tf name="transitive">
    <t name="n0Vn1">
      <n>
        <val>S</val>
        <n type="substitute">
          <val>NP</val>
          <fs><f name="i"><l id="x"/></f></fs>
        </n>
        <n>
          <val>VP</val>
          <fs><f name="e"><l id="e"/></f></fs>
          <n type="anchor"><val>V</val></n>
          <n type="substitute">
            <val>NP</val>
            <fs><f name="i"><l id="y"/></f></fs>
          </n>
        </n>
      </n>
      <interface>
        <fs><f name="e"><l id="e"/></f></fs>
      </interface>
      <frame link="e">
        <attr name="actor" link="x"/>
        <attr name="theme" link="y"/>
      </frame>
    </t>
  </tf>

  <!-- The causative alternation: "the glass breaks", and "Kim breaks the glass". The verb has the
       same sense in both. The second tree makes that event the effect of a causation. -->
  <tf name="alternating">
    <t name="inchoative">
      <n>
        <val>S</val>
        <n type="substitute">
          <val>NP</val>
          <fs><f name="i"><l id="y"/></f></fs>
        </n>
        <n>
          <val>VP</val>
          <fs><f name="e"><l id="e"/></f></fs>
          <n type="anchor"><val>V</val></n>
        </n>
      </n>
      <interface>
        <fs><f name="e"><l id="e"/></f></fs>
      </interface>
      <frame link="e"><attr name="theme" link="y"/></frame>
    </t>
    <t name="causative">
      <n>
        <val>S</val>
        <n type="substitute">
          <val>NP</val>
          <fs><f name="i"><l id="x"/></f></fs>
        </n>
        <n>
          <val>VP</val>
          <fs><f name="e"><l id="whole"/></f></fs>
          <n type="anchor"><val>V</val></n>
          <n type="substitute">
            <val>NP</val>
            <fs><f name="i"><l id="y"/></f></fs>
          </n>
        </n>
      </n>
      <interface>
        <fs><f name="e"><l id="e"/></f></fs>
      </interface>
      <frame link="whole" types="causation">
        <attr name="actor" link="x"/>
        <attr name="effect" link="e"><attr name="theme" link="y"/></attr>
      </frame>
    </t>
  </tf>

  <!-- "with" adjoins to a verb phrase and names an instrument, or to a noun phrase and names an
       ingredient. A dish can have many ingredients, so that is a relation and not an attribute. -->
  <tf name="with">
    <t name="with-instrument">
      <n>
        <val>VP</val>
        <fs><f name="e"><l id="e"/></f></fs>
        <n type="foot">
          <val>VP</val>
          <fs><f name="e"><l id="e"/></f></fs>
        </n>
        <n>
          <val>PP</val>
          <n type="anchor"><val>P</val></n>
          <n type="substitute">
            <val>NP</val>
            <fs><f name="i"><l id="z"/></f></fs>
          </n>
        </n>
      </n>
      <frame link="e"><attr name="instrument" link="z"/></frame>
    </t>
    <t name="with-ingredient">
      <n>
        <val>NP</val>
        <fs><f name="i"><l id="x"/></f></fs>
        <n type="foot">
          <val>NP</val>
          <fs><f name="i"><l id="x"/></f></fs>
        </n>
        <n>
          <val>PP</val>
          <n type="anchor"><val>P</val></n>
          <n type="substitute">
            <val>NP</val>
            <fs><f name="i"><l id="z"/></f></fs>
          </n>
        </n>
      </n>
      <relation name="part-of">
        <arg link="z" types="food"/>
        <arg link="x" types="food"/>
      </relation>
    </t>
  </tf>

  <sense name="eat">
    <interface>
      <fs><f name="e"><l id="e"/></f></fs>
    </interface>
    <frame link="e" types="eating"/>
  </sense>
  <sense name="break">
    <interface>
      <fs><f name="e"><l id="e"/></f></fs>
    </interface>
    <frame link="e" types="breaking"><attr name="theme" types="artefact"/></frame>
  </sense>

  <!-- One sense serves a whole class of words. Each word's filter fills in the rest. -->
  <sense name="person">
    <interface>
      <fs><f name="i"><l id="x"/></f><f name="name"><l id="n"/></f></fs>
    </interface>
    <frame link="x" types="person"><attr name="name" link="n"/></frame>
  </sense>
  <sense name="food">
    <interface>
      <fs><f name="i"><l id="x"/></f><f name="kind"><l id="k"/></f></fs>
    </interface>
    <frame link="x" types="food"><attr name="kind" link="k"/></frame>
  </sense>
  <sense name="tool">
    <interface>
      <fs><f name="i"><l id="x"/></f><f name="kind"><l id="k"/></f></fs>
    </interface>
    <frame link="x" types="tool"><attr name="kind" link="k"/></frame>
  </sense>
  <sense name="glass">
    <interface>
      <fs><f name="i"><l id="x"/></f></fs>
    </interface>
    <frame link="x" types="vessel"><attr name="kind">glass</attr></frame>
  </sense>

  <!-- Two senses with one name are the readings of an ambiguous word. -->
  <sense name="chicken">
    <interface>
      <fs><f name="i"><l id="x"/></f></fs>
    </interface>
    <frame link="x" types="animal"><attr name="kind">chicken</attr></frame>
  </sense>
  <sense name="chicken">
    <interface>
      <fs><f name="i"><l id="x"/></f></fs>
    </interface>
    <frame link="x" types="food"><attr name="kind">chicken</attr></frame>
  </sense>

  <lexicon>
    <word form="eats" trees="transitive" sense="eat"/>
    <word form="breaks" trees="alternating" sense="break"/>
    <word form="with" trees="with"/>
    <word form="Kim" trees="bare-noun" sense="person">
      <filter><fs><f name="name">Kim</f></fs></filter>
    </word>
    <word form="soup" trees="noun bare-noun" sense="food">
      <filter><fs><f name="kind">soup</f></fs></filter>
    </word>
    <word form="olives" trees="bare-noun" sense="food">
      <filter><fs><f name="kind">olive</f></fs></filter>
    </word>
    <word form="fork" trees="noun" sense="tool">
      <filter><fs><f name="kind">fork</f></fs></filter>
    </word>
    <word form="hammer" trees="noun" sense="tool">
      <filter><fs><f name="kind">hammer</f></fs></filter>
    </word>
    <word form="glass" trees="noun" sense="glass"/>
    <word form="chicken" trees="noun" sense="chicken"/>
  </lexicon>
</tag>
