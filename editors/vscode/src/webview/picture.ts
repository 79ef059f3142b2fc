/**
 * The script of the picture's webview. It displays the server's SVG, keeps track of the selected
 * shape, and turns mouse and keyboard events into gestures.
 */

import type { Drawing, FromPicture, Gesture, Position, ToPicture } from "../protocol";
import { Canvas } from "./canvas";
import { button, element } from "./dom";
import { createToolbar } from "./toolbar";

const ZOOM_STEP = 1.25;
/** The distance in pixels that the pointer must move before a click becomes a drag. */
const DRAG_THRESHOLD = 4;

const vscode = acquireVsCodeApi();
const send = (message: FromPicture) => vscode.postMessage(message);

const canvas = new Canvas();
const { viewport } = canvas;
const sentence = element("input", { ariaLabel: "Sentence", placeholder: "A sentence to trace" });
const automaton = element("input", { type: "checkbox" });
const automatonSwitch = element("label", { hidden: true }, [automaton, "Automaton"]);
const errorBanner = element("p", { className: "failure", role: "alert", hidden: true });
const toolbar = element("footer", {});
let drawing: Drawing | undefined;
let selected: SVGGElement | undefined;
/** The cursor position that arrived before the first picture, to be revealed once it is drawn. */
let pendingCursor: { path: string; position: Position } | undefined;

document.body.classList.add("picture");
document.body.append(
  element("header", {}, [
    sentence,
    automatonSwitch,
    button("−", () => canvas.zoomBy(1 / ZOOM_STEP)),
    button("+", () => canvas.zoomBy(ZOOM_STEP)),
    button("Fit", () => canvas.fit()),
    button("Undo", () => send({ kind: "undo" })),
  ]),
  errorBanner,
  viewport,
  toolbar,
);

sentence.oninput = automaton.onchange = sendView;
sendView();

window.addEventListener("message", ({ data }: MessageEvent<ToPicture>) => {
  switch (data.kind) {
    case "drawing":
      showDrawing(data);
      break;
    case "stale":
    case "error":
      if (data.kind === "stale") viewport.classList.add("stale");
      errorBanner.textContent =
        data.kind === "stale" && drawing ? `This picture is stale. ${data.message}` : data.message;
      errorBanner.hidden = false;
      break;
    case "cursor":
      if (drawing) reveal(data.path, data.position);
      else pendingCursor = data;
      break;
    case "sentence":
      sentence.value = data.sentence;
      sendView();
  }
});

viewport.onpointerdown = (down) => {
  if (down.button !== 0 || !(down.target instanceof Element)) return;
  const { target } = down;
  const shape = target.closest<SVGGElement>(".shape") ?? undefined;
  let isDragging = false;

  window.onpointermove = (move) => {
    isDragging ||= Math.hypot(move.x - down.x, move.y - down.y) > DRAG_THRESHOLD;
    if (isDragging) viewport.scrollBy(-move.movementX, -move.movementY);
  };
  window.onpointerup = () => {
    window.onpointermove = window.onpointerup = null;
    if (!isDragging) handleClick(shape);
  };
};

viewport.ondblclick = ({ target }) => {
  if (drawing?.editable !== "graph" || !(target instanceof SVGElement)) return;
  const path = target.dataset.link ?? shapes()[0]?.dataset.path;
  if (path) send({ kind: "openGraph", path });
};

viewport.onkeydown = ({ key }) => {
  if (key === "Delete" && drawing?.editable && drawing.editable !== "graph" && selected)
    sendGesture({ action: "delete", id: selected.dataset.id });
};

function sendView(): void {
  send({ kind: "view", view: { sentence: sentence.value, automaton: automaton.checked } });
}

function shapes(): SVGGElement[] {
  return [...viewport.querySelectorAll<SVGGElement>(".shape")];
}

/** Displays a new drawing, and keeps the selection if the selected shape is still in it. */
function showDrawing(newDrawing: Drawing): void {
  errorBanner.hidden = true;
  viewport.classList.remove("stale");
  if (newDrawing.svg === drawing?.svg) return;
  drawing = newDrawing;
  automatonSwitch.hidden = newDrawing.editable !== "expression" && !automaton.checked;
  const id = selected?.dataset.id;
  canvas.show(newDrawing.svg);
  select(shapes().find((shape) => id !== undefined && shape.dataset.id === id));
  if (pendingCursor) reveal(pendingCursor.path, pendingCursor.position);
  pendingCursor = undefined;
}

/** Selects the shape at a position in the source, and scrolls it into view. */
function reveal(path: string, position: Position): void {
  select(shapeAt(path, position));
  selected?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function select(shape: SVGGElement | undefined): void {
  selected?.classList.remove("selected");
  selected = shape;
  selected?.classList.add("selected");
  if (drawing) toolbar.replaceChildren(...createToolbar(drawing, shape?.dataset, sendGesture));
}

/** Sends a gesture, unless the picture is stale: its ids may no longer match the source. */
function sendGesture(gesture: Gesture): void {
  if (viewport.classList.contains("stale")) return;
  send({ kind: "gesture", path: (selected ?? shapes()[0])?.dataset.path, gesture });
  // Some ids are positions in the file, so another shape may take over the deleted shape's id.
  if (gesture.action === "delete") select(undefined);
}

/** Selects a shape, and its text. */
function handleClick(shape: SVGGElement | undefined): void {
  select(shape);
  const path = shape?.dataset.path;
  // The text of a graph says little, and opening it would hide the test file or the graph editor.
  if (shape && path && !/\.grf$/i.test(path)) {
    send({ kind: "clicked", path, range: sourceRange(shape) });
  }
}

/** Returns the source range of a shape, from its `data-range` attribute. */
function sourceRange({ dataset }: SVGGElement): { start: Position; end: Position } {
  const [line = 0, character = 0, lastLine = 0, lastCharacter = 0] = (dataset.range ?? "")
    .split(/[:-]/)
    .map(Number);
  return { start: { line, character }, end: { line: lastLine, character: lastCharacter } };
}

/** Returns the innermost shape whose source range contains a position. */
function shapeAt(path: string, position: Position): SVGGElement | undefined {
  const compare = (a: Position, b: Position) => a.line - b.line || a.character - b.character;
  return shapes()
    .filter((shape) => shape.dataset.path === path)
    .map((shape) => ({ shape, ...sourceRange(shape) }))
    .filter(({ start, end }) => compare(start, position) <= 0 && compare(position, end) <= 0)
    .sort((a, b) => compare(b.start, a.start))[0]?.shape;
}
