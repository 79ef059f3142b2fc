/** The language client, which starts one server process and talks to it until it exits. */

import * as vscode from "vscode";
import {
  CloseAction,
  DidChangeConfigurationNotification,
  DocumentFormattingRequest,
  DocumentOnTypeFormattingRequest,
  DocumentRangeFormattingRequest,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { GENERIC_LANGUAGES, GRAMMAR_LANGUAGES, SERVED_SCHEMES } from "./documents";
import { provideCompletions } from "./completion";

/** Maps the command of each server code lens to the extension command that runs instead. */
const CODE_LENS_COMMANDS: Record<string, string> = {
  "grammarLs.run": "grammar-ls.playground",
  "grammarLs.test": "grammar-ls.test",
};

/** Callbacks for the events that `ServerManager` reacts to. */
interface ClientListener {
  onDiagnostics(): void;
  onCrash(): void;
}

const selectLanguages = (languages: string[]) =>
  languages.flatMap((language) => SERVED_SCHEMES.map((scheme) => ({ scheme, language })));

const readSettings = () => {
  const settings = vscode.workspace.getConfiguration("grammarLs");
  return {
    grammarLs: { checkOn: settings.get("checkOn"), allowedStores: settings.get("allowedStores") },
  };
};

/**
 * A language client for grammar-ls. It redirects code lenses to the extension's own commands, and
 * formats only those XML files that are grammars. `ServerManager` handles restarts.
 */
export class GrammarClient extends LanguageClient {
  /** The paths of the XML files for which a formatter has been registered. */
  private readonly formattedXmlPaths = new Set<string>();

  constructor(executable: string, log: vscode.LogOutputChannel, listener: ClientListener) {
    super(
      "grammarLs",
      "grammar-ls",
      { command: executable, args: ["serve"] },
      {
        documentSelector: selectLanguages([...GRAMMAR_LANGUAGES, ...GENERIC_LANGUAGES]),
        outputChannel: log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: readSettings,
        initializationFailedHandler: () => false,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => {
            if (this.isRunning()) listener.onCrash();
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.registerXmlFormatter(uri);
            listener.onDiagnostics();
          },
          provideCompletionItem: provideCompletions,
          executeCommand: (
            command,
            args: { uri?: string; announce?: boolean }[],
            next,
          ): unknown => {
            const replacement = CODE_LENS_COMMANDS[command];
            return replacement && args[0]?.announce && args[0].uri
              ? vscode.commands.executeCommand(replacement, vscode.Uri.parse(args[0].uri))
              : next(command, args);
          },
        },
      },
    );

    // A second formatter for all of XML would make VS Code ask which one to use, on every file.
    for (const feature of this.formattingFeatures()) {
      const registerOptions = { documentSelector: selectLanguages(GRAMMAR_LANGUAGES) };
      feature.initialize = () => feature.register({ id: "grammar-languages", registerOptions });
    }
    // `typing.ts` makes this request itself.
    this.getFeature(DocumentOnTypeFormattingRequest.method).initialize = () => undefined;
  }

  /** Sends the current settings to the server. */
  sendSettings(): Promise<void> {
    return this.sendNotification(DidChangeConfigurationNotification.type, {
      settings: readSettings(),
    });
  }

  /** Logs an error without a notification. `ServerManager` tells the user what to do about it. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /**
   * Registers the server as the formatter of one XML file. The server publishes diagnostics, even
   * an empty list, for exactly the files that it handles, so receiving them identifies a grammar.
   */
  private registerXmlFormatter(uri: vscode.Uri): void {
    const document = vscode.workspace.textDocuments.find(
      (candidate) => candidate.uri.fsPath === uri.fsPath,
    );
    if (document?.languageId !== "xml" || this.formattedXmlPaths.has(uri.fsPath)) return;
    this.formattedXmlPaths.add(uri.fsPath);
    const pattern = uri.fsPath.replaceAll("\\", "/").replace(/[[\]{}*?]/g, "?");
    const registerOptions = {
      documentSelector: [{ scheme: uri.scheme, language: "xml", pattern }],
    };
    for (const feature of this.formattingFeatures())
      feature.register({ id: uri.fsPath, registerOptions });
  }

  private formattingFeatures() {
    return [
      this.getFeature(DocumentFormattingRequest.method),
      this.getFeature(DocumentRangeFormattingRequest.method),
    ];
  }
}
