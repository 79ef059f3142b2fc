/** Connects the concordance with the graph editors, which show where its matches pass. */

import { basename } from "node:path";
import * as vscode from "vscode";
import { isGraph, isRunnable } from "../documents";
import { errorMessage } from "../format";
import type { ServerManager } from "../server";
import type { MatchSpan, Trace } from "./protocol";

const FAILURE_MESSAGE_MS = 10_000;

/** The paths of the matches in the latest concordance. */
export interface TracedCorpus {
  grammar: vscode.Uri;
  name: string;
  /** Undefined until the server has answered. */
  trace?: Trace;
  /** Whether a grammar has been edited since, so that the positions in the trace may be wrong. */
  isOutdated: boolean;
  /** The match whose line is selected. It is a new object each time that the user chooses one. */
  selected?: MatchSpan;
}

/** Holds the trace of one concordance at a time, for all graph editors. */
export class CorpusTracer {
  current: TracedCorpus | undefined;
  private readonly changeEmitter = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changeEmitter.event;
  private pendingRequest: (() => Promise<void>) | undefined;
  private readonly listener = vscode.workspace.onDidChangeTextDocument((event) => {
    const isEdit = event.contentChanges.length > 0 && event.document.languageId !== "gtest";
    if (this.current && !this.current.isOutdated && isEdit && isRunnable(event.document)) {
      this.current.isOutdated = true;
      this.changeEmitter.fire();
    }
  });

  constructor(private readonly server: ServerManager) {}

  /**
   * Notes that a grammar has been run on a corpus with some options. Tracing is slower than running,
   * so it starts only once a graph editor calls `request`.
   */
  track(grammar: vscode.Uri, corpus: vscode.Uri, options?: Record<string, unknown>): TracedCorpus {
    const traced: TracedCorpus = { grammar, name: basename(corpus.fsPath), isOutdated: false };
    this.current = traced;
    this.pendingRequest = async () => {
      const document = await vscode.workspace.openTextDocument(grammar);
      if (!isGraph(document) && document.languageId !== "gtest") return;
      try {
        const args = { file: corpus.toString(), options };
        traced.trace = await this.server.execute("trace", grammar, args);
        this.changeEmitter.fire();
      } catch (error) {
        const message = `The matches cannot be shown in the graph: ${errorMessage(error)}`;
        vscode.window.setStatusBarMessage(message, FAILURE_MESSAGE_MS);
      }
    };
    this.changeEmitter.fire();
    return traced;
  }

  /** Starts to trace the current corpus, unless that has been done. */
  request(): void {
    void this.pendingRequest?.();
    this.pendingRequest = undefined;
  }

  /** Lights the path of a match, if its concordance is still the latest. */
  select(traced: TracedCorpus, match: MatchSpan): void {
    traced.selected = match;
    if (traced === this.current) this.changeEmitter.fire();
  }

  /** Removes the counts of a concordance that has been closed. */
  forget(traced: TracedCorpus): void {
    if (traced !== this.current) return;
    this.current = this.pendingRequest = undefined;
    this.changeEmitter.fire();
  }

  dispose(): void {
    this.listener.dispose();
    this.changeEmitter.dispose();
  }
}
