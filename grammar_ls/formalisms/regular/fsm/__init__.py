"""The command `grammar-ls fsm`, after the Finite-State Machine Toolkit of Piskorski et al. (2002).

`operands` reads the AT&T files that the command is given, and writes its result with the same
conventions. `operations` has OpenFst determinize, minimize or combine them.
"""
