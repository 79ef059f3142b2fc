/**
 * The script of the graph editor's webview. It knows nothing of file formats or of Unitex's
 * notation: the server draws each box, and turns each gesture into an edit of the text.
 *
 * `editor` holds the parts. `mouse`, `keyboard` and `bars` take the user's input, partly through the
 * named `actions`. `model` and `state` say what to show, and `view` draws it.
 */

import type { ToGraph } from "../../graph/protocol";
import { Actions } from "./actions";
import { StatusBar, Toolbar } from "./bars";
import { Editor } from "./editor";
import { receiveAnswer, send } from "./host";
import { Keyboard } from "./keyboard";
import { Mouse } from "./mouse";

const editor = new Editor();
const actions = new Actions(editor);
const toolbar = new Toolbar(editor, actions);
const statusBar = new StatusBar(editor, actions);
const mouse = new Mouse(editor, actions);
new Keyboard(editor, actions, mouse, [toolbar.focusSentence, statusBar.nextProblem]);

editor.onRender = () => {
  editor.canvas.classList.toggle("stale", !editor.isEditable);
  toolbar.render();
  statusBar.render();
};
editor.onFailure = (message) => statusBar.showFailure(message);
document.body.append(toolbar.root, editor.canvas, statusBar.banner, statusBar.root);

window.addEventListener("message", ({ data }: MessageEvent<ToGraph>) => receive(data));
document.addEventListener("focusin", () => statusBar.render());
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) editor.focus();
});
window.addEventListener("blur", () => {
  if (!mouse.cancelDrag) editor.release();
});

send({ kind: "ready" });
toolbar.restore();
editor.render();
if (document.hasFocus()) editor.focus();

function receive(message: ToGraph): void {
  const { state } = editor;
  switch (message.kind) {
    case "update":
      editor.update(message.scene, message.completion);
      return;
    case "answer":
      receiveAnswer(message.serial, message.answer);
      return;
    case "caller":
      toolbar.setCaller(message.name);
      return;
    case "sentence":
      toolbar.setSentence(message.sentence);
      return;
    case "broken":
      editor.isEditable = false;
      statusBar.showBroken(message.message);
      break;
    case "problems":
      state.problems = message.problems;
      break;
    case "counts":
      state.counts = message.counts;
      break;
    case "path": {
      const { source, path, isJustChosen } = message;
      state.paths[source] = path;
      if (path && isJustChosen) {
        state.pathSource = source;
        editor.revealAny(path.walks.flatMap((walk) => walk.slice(1)));
      }
      break;
    }
    case "cursor":
      state.select([message.box]);
      editor.revealAny([message.box]);
  }
  editor.render();
}
