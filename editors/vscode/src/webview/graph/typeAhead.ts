/**
 * Keeps the keys that are pressed while the editor waits for the server, as after a paste or an
 * undo, and replays them once it knows the boxes and the selection that they are meant for.
 */

/* eslint-disable @typescript-eslint/no-deprecated -- Only `execCommand` types as a user does. */

import type { Editor } from "./editor";

export class TypeAhead {
  private readonly keys: KeyboardEvent[] = [];

  /** `isOwn` tells the editor's keys from VS Code's, which never wait. */
  constructor(
    private readonly editor: Editor,
    isOwn: (event: KeyboardEvent) => boolean,
  ) {
    const keep = (event: KeyboardEvent) => {
      if (!editor.isWaiting || !isOwn(event)) return;
      event.preventDefault();
      event.stopPropagation();
      // A key that is held down must stop acting when it is let go.
      if (!event.repeat) this.keys.push(event);
    };
    document.addEventListener("keydown", keep, { capture: true });
  }

  /** Replays the kept keys, until one of them makes the editor wait again. */
  replay(): void {
    if (!this.keys.length) return;
    while (!this.editor.isWaiting) {
      const original = this.keys.shift();
      if (!original) break;
      const copy = new KeyboardEvent("keydown", original);
      const isUnhandled = document.activeElement?.dispatchEvent(copy);
      if (!isUnhandled || copy.ctrlKey || copy.metaKey) continue;
      if (copy.key === "Backspace") document.execCommand("delete");
      else if (copy.key === "Enter") document.execCommand("insertLineBreak");
      else if (Array.from(copy.key).length === 1)
        document.execCommand("insertText", false, copy.key);
    }
    this.editor.release();
  }
}
