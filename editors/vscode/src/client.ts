/** The language client: one process of the server, from its start to its end. */

import * as vscode from "vscode";
import {
  CloseAction,
  DidChangeConfigurationNotification,
  DocumentFormattingRequest,
  type DocumentSelector,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { OWN_LANGUAGES, SHARED_LANGUAGES } from "./documents";

/** What a click on each of the server's code lenses does instead of showing a message. */
const LENSES: Record<string, string> = {
  "grammarLs.run": "grammar-ls.playground",
  "grammarLs.test": "grammar-ls.test",
};

interface Listener {
  checked(): void;
  crashed(): void;
}

const onDisk = (language: string) => ({ scheme: "file", language });

const settings = () => ({
  grammarLs: { checkOn: vscode.workspace.getConfiguration("grammarLs").get("checkOn") },
});

export class Client extends LanguageClient {
  private readonly claimed = new Set<string>();

  constructor(program: string, log: vscode.LogOutputChannel, listener: Listener) {
    super(
      "grammarLs",
      "grammar-ls",
      { command: program, args: ["serve"] },
      {
        documentSelector: [...OWN_LANGUAGES, ...SHARED_LANGUAGES].map(onDisk),
        outputChannel: log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: settings,
        initializationFailedHandler: () => false,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            if (this.isRunning()) listener.crashed();
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.claim(uri);
            listener.checked();
          },
          executeCommand: (
            command,
            given: { uri?: string; announce?: boolean }[],
            next,
          ): unknown => {
            const own = LENSES[command];
            return own && given[0]?.announce && given[0].uri
              ? vscode.commands.executeCommand(own, vscode.Uri.parse(given[0].uri))
              : next(command, given);
          },
        },
      },
    );

    // A second formatter for all of XML would make VS Code ask which one to use, on every file.
    const formatting = this.getFeature(DocumentFormattingRequest.method);
    formatting.initialize = () => this.offerFormatting("own", OWN_LANGUAGES.map(onDisk));
  }

  sendSettings(): Promise<void> {
    return this.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
  }

  /** Failures go to the log only. `Server` says what to do about them. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** The server publishes diagnostics, if only none, for exactly the files that are its own. */
  private claim(uri: vscode.Uri): void {
    const document = vscode.workspace.textDocuments.find((each) => each.uri.fsPath === uri.fsPath);
    if (document?.languageId !== "xml" || this.claimed.has(uri.fsPath)) return;
    this.claimed.add(uri.fsPath);
    const pattern = uri.fsPath.replaceAll("\\", "/").replace(/[[\]{}*?]/g, "?");
    this.offerFormatting(uri.fsPath, [{ ...onDisk("xml"), pattern }]);
  }

  private offerFormatting(id: string, documentSelector: DocumentSelector): void {
    const formatting = this.getFeature(DocumentFormattingRequest.method);
    formatting.register({ id, registerOptions: { documentSelector } });
  }
}
