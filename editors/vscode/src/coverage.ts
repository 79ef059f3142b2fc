/** Turns the server's coverage of rules into VS Code's coverage of statements. */

import * as vscode from "vscode";
import { toRange } from "./panel";
import type { CoveredRule } from "./protocol";

/** The coverage of one grammar file, with its rules as statements. */
export class GrammarCoverage extends vscode.FileCoverage {
  constructor(
    uri: vscode.Uri,
    readonly statements: vscode.StatementCoverage[],
  ) {
    const covered = statements.filter(({ executed }) => executed).length;
    super(uri, new vscode.TestCoverageCount(covered, statements.length));
  }
}

/** Adds up how many sentences use each rule, over the test files of one run. */
export class CoverageTally {
  /** For each grammar file, the statement of each rule, by the rule's name and position. */
  private readonly files = new Map<string, Map<string, vscode.StatementCoverage>>();

  /** Counts the uses by those of a test file's sentences that were chosen for the run. */
  add(rules: CoveredRule[], sentences: vscode.TestItem[]): void {
    const chosenLines = new Set(sentences.map(({ range }) => range && range.start.line + 1));
    for (const { name, path, range, sentences: uses } of rules) {
      const statements = this.files.get(path) ?? new Map<string, vscode.StatementCoverage>();
      this.files.set(path, statements);
      const key = `${range.start.line}:${range.start.character}:${name}`;
      const earlier = Number(statements.get(key)?.executed ?? 0);
      const count = earlier + uses.filter(({ line }) => chosenLines.has(line)).length;
      statements.set(key, new vscode.StatementCoverage(count, toRange(range)));
    }
  }

  reportTo(run: vscode.TestRun): void {
    for (const [path, statements] of this.files) {
      run.addCoverage(new GrammarCoverage(vscode.Uri.file(path), [...statements.values()]));
    }
  }
}
