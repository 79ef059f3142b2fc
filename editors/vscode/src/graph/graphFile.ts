/** The file behind a graph editor: its current layout, and the operations that change its text. */

import * as vscode from "vscode";
import type { ServerManager } from "../server";
import { BoxIndex } from "./boxIndex";
import type { BoxKey, GraphGesture, Layout, Placement } from "./protocol";

/** How often to ask for a layout, if the text keeps changing before the answer arrives. */
const MAX_LAYOUT_ATTEMPTS = 20;

/** A graph's text document, seen as boxes. Its methods must not be called concurrently. */
export class GraphFile {
  /** The boxes of the latest version that could be laid out. */
  index: BoxIndex | undefined;

  constructor(
    private readonly server: ServerManager,
    private document: vscode.TextDocument,
  ) {}

  get uri(): vscode.Uri {
    return this.document.uri;
  }

  /** Whether `index` describes the text as it is now. */
  get isCurrent(): boolean {
    return !this.document.isClosed && this.index?.layout.version === this.document.version;
  }

  /** Returns the boxes of the present text. Throws if the text is not a readable graph. */
  async read(): Promise<BoxIndex> {
    if (this.index && this.isCurrent) return this.index;
    const layout = await this.layOut();
    return (this.index = this.index?.afterOtherChange(layout) ?? BoxIndex.of(layout));
  }

  /** Carries out a gesture as one undo step, and returns the keys of the boxes that it added. */
  async perform(gesture: GraphGesture): Promise<BoxKey[]> {
    const text = gesture.action === "paste" ? await vscode.env.clipboard.readText() : undefined;
    const before = await this.read();
    const { version } = this.document;
    await this.server.applyGesture(this.uri, { ...before.withIds(gesture), text, version });
    const layout = await this.layOut();
    const isOnlyChange = layout.version === version + 1;
    this.index = isOnlyChange
      ? before.afterGesture(layout, gesture)
      : before.afterOtherChange(layout);
    return this.index.keys.filter((key) => !before.has(key));
  }

  async copy(id: BoxKey[], positions: Placement[]): Promise<void> {
    const args = (await this.read()).withIds({ id, positions });
    const { text } = await this.server.execute("copyBoxes", this.uri, args);
    await vscode.env.clipboard.writeText(text);
  }

  /** Saves the text if it differs from the file, which otherwise keeps its exact bytes. */
  async save(): Promise<void> {
    if (this.document.isDirty) await this.document.save();
  }

  private async layOut(): Promise<Layout> {
    if (this.uri.scheme !== "file") {
      throw new Error("Only a graph that is saved as a file can be shown as a picture.");
    }
    for (let attempt = 0; attempt < MAX_LAYOUT_ATTEMPTS; attempt++) {
      // Gestures that were made just before the editor was closed are still carried out.
      if (this.document.isClosed) this.document = await vscode.workspace.openTextDocument(this.uri);
      const layout = await this.server.execute("layout", this.uri, { scale: !this.index });
      if (layout.version === this.document.version) return layout;
    }
    throw new Error("The server does not see this file's text. Is its language set correctly?");
  }
}
