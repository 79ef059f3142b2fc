"""The subcommands of regular grammars: `fsm`, and `lookup`, whose job is in `lookup_job`."""
