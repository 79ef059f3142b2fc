"""Live diagnostics: checking files as they change, and publishing the results to the editor.

- `result` defines what a check of one file produces.
- `check` computes that result: the static diagnostics, whether each sentence of a test file passes,
  and which rules of a grammar the tests use.
- `live_results` runs the tests and the coverage for `check`, a step at a time.
- `suite_finder` finds the test files that use a grammar.
- `watcher` decides when one file must be checked again, and publishes its results.
- `manager` owns the watchers, and is the interface that the features use.
"""
