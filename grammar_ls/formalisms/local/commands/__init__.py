"""The subcommands that only local grammars have, each in a module of its own."""
