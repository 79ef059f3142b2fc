/**
 * Keeps the keys and clicks that arrive while the editor waits for the server, as after a paste or
 * an undo. It replays them in order once it knows the boxes, the selection or the menu that they are
 * meant for.
 */

/* eslint-disable @typescript-eslint/no-deprecated -- Only `execCommand` types as a user does. */

import type { Editor } from "./editor";

const RIGHT_BUTTON = 2;

/** What keys do in a text field. A browser does this only for real key presses. */
const EDITING_COMMANDS: Record<string, string> = {
  Backspace: "delete",
  Delete: "forwardDelete",
  Enter: "insertLineBreak",
};
const CARET_MOVES: Record<string, { direction: string; unit: string }> = {
  ArrowLeft: { direction: "left", unit: "character" },
  ArrowRight: { direction: "right", unit: "character" },
  ArrowUp: { direction: "backward", unit: "line" },
  ArrowDown: { direction: "forward", unit: "line" },
  Home: { direction: "backward", unit: "lineboundary" },
  End: { direction: "forward", unit: "lineboundary" },
};

export class InputQueue {
  private readonly events: (KeyboardEvent | MouseEvent)[] = [];

  /** `isOwn` tells the editor's keys from VS Code's, which never wait. */
  constructor(
    private readonly editor: Editor,
    isOwn: (event: KeyboardEvent) => boolean,
  ) {
    const keepIf = <Name extends "keydown" | "mousedown" | "mouseup">(
      name: Name,
      mustWait: (event: DocumentEventMap[Name]) => boolean,
    ) => {
      const keep = (event: DocumentEventMap[Name]) => {
        if (!event.isTrusted || !editor.isWaiting || !mustWait(event)) return;
        event.preventDefault();
        event.stopImmediatePropagation();
        // A key that is held down must stop acting when it is let go.
        if (!(event instanceof KeyboardEvent && event.repeat)) this.events.push(event);
      };
      document.addEventListener(name, keep, { capture: true });
    };
    keepIf("keydown", isOwn);
    keepIf(
      "mousedown",
      ({ button, target }) => button !== RIGHT_BUTTON && editor.view.root.contains(target as Node),
    );
    keepIf(
      "mouseup",
      () => this.events.findLast((event) => event instanceof MouseEvent)?.type === "mousedown",
    );
    editor.onResume = () => this.replay();
  }

  /** Replays the kept events, until one makes the editor wait again. A click is never split. */
  private replay(): void {
    while (!this.editor.isWaiting || this.events[0]?.type === "mouseup") {
      const event = this.events.shift();
      if (!event) return;
      if (event instanceof KeyboardEvent) this.replayKey(event);
      else this.replayButton(event);
    }
  }

  private replayButton(event: MouseEvent): void {
    // The element that the user aimed at may have been drawn anew.
    const aimedAt = event.target as Element;
    const target = aimedAt.isConnected ? aimedAt : document.elementFromPoint(event.x, event.y);
    (target ?? this.editor.canvas).dispatchEvent(new MouseEvent(event.type, event));
    if (event.type === "mousedown") this.editor.focus();
  }

  private replayKey(event: KeyboardEvent): void {
    const isUnhandled = document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", event));
    if (isUnhandled && isTextInput(document.activeElement)) typeKey(event);
    // The key has been let go by now, which ends a nudge.
    this.editor.release();
  }
}

export function isTextInput(target: EventTarget | null): boolean {
  return target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
}

/** Does in the focused text field what a key would have done there. */
function typeKey({ key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): void {
  const [command, move] = [EDITING_COMMANDS[key], CARET_MOVES[key]];
  if (ctrlKey || metaKey) {
    if (key === "a") document.execCommand("selectAll");
  } else if (command) document.execCommand(command);
  else if (move) getSelection()?.modify(shiftKey ? "extend" : "move", move.direction, move.unit);
  else if (Array.from(key).length === 1) document.execCommand("insertText", false, key);
}
