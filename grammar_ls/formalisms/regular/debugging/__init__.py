"""The debugger of regular grammars.

* `debugger` implements the `Debugger` interface of `grammar_ls.core`, including coverage.
* `explanation` says why an input is accepted or rejected. It follows the input through a
  `source_nfa`, whose states remember the expressions that they came from.
* `generation` lists or samples the inputs that a grammar accepts.
* `equivalence` finds the shortest inputs on which two grammars differ.
* `imported` does all this for another tool's transducer, without compiling it.
"""
