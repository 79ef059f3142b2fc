<?xml version="1.0" encoding="UTF-8"?>
<!-- Template filling, after Piskorski et al. (2002), section 3. -->
<REGULAR_GRAMMAR>
  <COMPILER_SETTINGS>
    <INPUT_SETTINGS>
      <INPUT_TYPE>tokens</INPUT_TYPE>
      <SCANNER>words.regular.xml</SCANNER>
    </INPUT_SETTINGS>
  </COMPILER_SETTINGS>
  <TYPE>
    <NAME>Person</NAME>
    <FEATURE name="surname"/>
  </TYPE>
  <PATTERN>
    <NAME>Succession</NAME>
    <ID>1</ID>
    <REG-EXP>
      <CONCAT>
        <ZERO-ONE>
          <CONCAT>
            <SLOT name="person_in"><TOKEN type="Person"/></SLOT>
            <UNION><STRING>, the</STRING><STRING>is the</STRING></UNION>
          </CONCAT>
        </ZERO-ONE>
        <TOKEN><FEATURE name="form">Successor|successor</FEATURE></TOKEN>
        <STRING>of</STRING>
        <SLOT name="person_out"><TOKEN type="Person"/></SLOT>
      </CONCAT>
    </REG-EXP>
  </PATTERN>
</REGULAR_GRAMMAR>
