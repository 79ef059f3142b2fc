/** The playground: a text beside a grammar, which is run again as either is typed. */

import * as vscode from "vscode";
import { Panel } from "./panel";
import type { Draft, FromPlayground, Match, ToPlayground } from "./protocol";
import { Repeater } from "./repeater";
import type { Server } from "./server";
import { isMatch, messageOf } from "./wording";

const FIRST_SENTENCES = 3;

export class Playground {
  private readonly panel: Panel<ToPlayground, FromPlayground>;
  private readonly runs = new Repeater(() => this.reporting(this.run()));
  private draft: Draft | undefined;

  static show(context: vscode.ExtensionContext, server: Server, grammar: vscode.Uri): void {
    if (!Panel.reveal("playground", grammar)) new Playground(context, server, grammar);
  }

  private constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly grammar: vscode.Uri,
  ) {
    this.panel = new Panel(context.extensionUri, "playground", grammar, (message) =>
      this.reporting(this.receive(message)),
    );
    const listeners = vscode.Disposable.from(
      this.runs,
      server.onDidChange(this.runs.request),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === "file") this.runs.request();
      }),
    );
    this.panel.onDidClose(() => void listeners.dispose());
  }

  private async receive(message: FromPlayground): Promise<void> {
    const memory = this.context.workspaceState;
    const key = `playground:${this.grammar.fsPath}`;
    switch (message.kind) {
      case "ready":
        this.draft = memory.get<Draft>(key) ?? { text: await this.testSentences(), byLine: true };
        this.panel.send({ kind: "draft", draft: this.draft });
        this.runs.request();
        break;
      case "typed":
        this.draft = message.draft;
        this.runs.request();
        await memory.update(key, this.draft);
        break;
      case "clicked":
        await this.listPrefixes(message.input, message.match);
    }
  }

  /** Something to start from, if a test file uses the grammar. */
  private async testSentences(): Promise<string> {
    const summary = await this.server
      .execute("test", this.grammar, { live: true })
      .catch(() => null);
    const good = (summary?.sentences ?? []).filter((each) => !each.starred);
    return good
      .slice(0, FIRST_SENTENCES)
      .map((each) => each.sentence)
      .join("\n");
  }

  private async run(): Promise<void> {
    if (!this.draft) return;
    const { text, byLine } = this.draft;
    const sentences = (byLine ? text.split("\n") : [text]).filter((each) => each.trim());
    const outcomes = sentences.length
      ? await this.server.execute("run", this.grammar, { sentences, live: true })
      : [];
    this.panel.send({ kind: "outcomes", outcomes });
  }

  /** The whole input is run, and not the match alone, because patterns may look at its context. */
  private async listPrefixes(input: string, clicked: Match): Promise<void> {
    const given = { sentences: [input], options: { match: "all" }, live: true };
    for (const { results, truncated } of await this.server.execute("run", this.grammar, given)) {
      const matches = results
        .filter(isMatch)
        .filter((each) => each.start === clicked.start && each.end <= clicked.end);
      this.panel.send({ kind: "prefixes", input, clicked, matches, truncated });
    }
  }

  private async reporting(work: Promise<void>): Promise<void> {
    await work.catch((failure: unknown) => {
      this.panel.send({ kind: "failure", message: messageOf(failure) });
    });
  }
}
