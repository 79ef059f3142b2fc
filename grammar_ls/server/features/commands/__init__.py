"""`workspace/executeCommand`: the commands `grammarLs.NAME`.

Most commands run a job, which is the same piece of work that the command line does.

- `handlers` registers the commands, runs their jobs, and reports their progress.
- `arguments` checks a command's arguments, and makes its job from them.
- `concordance` implements `grammarLs.concordance`, which keeps the matches in a corpus up to date.
- `gestures` implements `grammarLs.edit`, which turns an action in a picture into a text edit.
- `graph_editor` lays out a graph, copies its boxes, and helps with typing into one.
- `new_tests` implements `grammarLs.addTest`.
"""
