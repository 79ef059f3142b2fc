/** The picture's page. */

import type { Drawing, FromPicture, Gesture, Position, ToPicture } from "../protocol";
import { Canvas } from "./canvas";
import { button, element } from "./dom";
import { toolsFor } from "./tools";

const ZOOM_STEP = 1.25;
/** A pointer that has moved less than this many pixels has clicked, and not dragged. */
const SLACK = 4;

const host = acquireVsCodeApi();
const send = (message: FromPicture) => host.postMessage(message);

const canvas = new Canvas();
const { surface } = canvas;
const sentence = element("input", { ariaLabel: "Sentence", placeholder: "A sentence to follow" });
const automaton = element("input", { type: "checkbox" });
const automatonSwitch = element("label", { hidden: true }, [automaton, "Automaton"]);
const failure = element("p", { className: "failure", role: "alert", hidden: true });
const tools = element("footer", {});
let drawing: Drawing | undefined;
let selected: SVGGElement | undefined;
/** Where the cursor went while there was no picture yet. */
let earlyCursor: { path: string; position: Position } | undefined;

document.body.classList.add("picture");
document.body.append(
  element("header", {}, [
    sentence,
    automatonSwitch,
    button("−", () => canvas.magnify(1 / ZOOM_STEP)),
    button("+", () => canvas.magnify(ZOOM_STEP)),
    button("Fit", () => canvas.fit()),
    button("Undo", () => send({ kind: "undo" })),
  ]),
  failure,
  surface,
  tools,
);

sentence.oninput = automaton.onchange = sendView;
sendView();

window.addEventListener("message", ({ data }: MessageEvent<ToPicture>) => {
  switch (data.kind) {
    case "drawing":
      show(data);
      break;
    case "stale":
    case "refused":
      if (data.kind === "stale") surface.classList.add("stale");
      failure.textContent =
        data.kind === "stale" && drawing ? `This picture is stale. ${data.message}` : data.message;
      failure.hidden = false;
      break;
    case "cursor":
      if (drawing) reveal(data.path, data.position);
      else earlyCursor = data;
      break;
    case "sentence":
      sentence.value = data.sentence;
      sendView();
  }
});

surface.onpointerdown = (down) => {
  if (down.button !== 0 || !(down.target instanceof Element)) return;
  const { target } = down;
  const shape = target.closest<SVGGElement>(".shape") ?? undefined;
  const box = drawing?.editable === "graph" && shape?.dataset.x !== undefined ? shape : undefined;
  const start = canvas.locate(down);
  let isDragging = false;

  window.onpointermove = (move) => {
    isDragging ||= Math.hypot(move.x - down.x, move.y - down.y) > SLACK;
    if (!isDragging) return;
    const { x, y } = canvas.locate(move).drawn;
    if (box) box.setAttribute("transform", `translate(${x - start.drawn.x} ${y - start.drawn.y})`);
    else surface.scrollBy(-move.movementX, -move.movementY);
  };
  window.onpointerup = (up) => {
    window.onpointermove = window.onpointerup = null;
    if (!isDragging) {
      click(shape, target.closest<SVGElement>("[data-link]")?.dataset.link, up);
    } else if (box) {
      const { x, y } = canvas.locate(up).written;
      box.removeAttribute("transform");
      act({
        action: "move",
        id: box.dataset.id,
        x: Math.round(Number(box.dataset.x) + x - start.written.x),
        y: Math.round(Number(box.dataset.y) + y - start.written.y),
      });
    }
  };
};

surface.ondblclick = (event) => {
  if (drawing?.editable !== "graph" || (event.target as Element).closest(".shape")) return;
  const { x, y } = canvas.locate(event).written;
  act({ action: "add", x: Math.round(x), y: Math.round(y) });
};

surface.onkeydown = ({ key }) => {
  if (key === "Delete" && drawing?.editable && selected)
    act({ action: "delete", id: selected.dataset.id });
};

function sendView(): void {
  send({ kind: "view", view: { sentence: sentence.value, automaton: automaton.checked } });
}

function shapes(): SVGGElement[] {
  return [...surface.querySelectorAll<SVGGElement>(".shape")];
}

function show(fresh: Drawing): void {
  failure.hidden = true;
  surface.classList.remove("stale");
  if (fresh.svg === drawing?.svg) return;
  drawing = fresh;
  automatonSwitch.hidden = fresh.editable !== "expression" && !automaton.checked;
  const id = selected?.dataset.id;
  canvas.show(fresh.svg);
  select(shapes().find((shape) => id !== undefined && shape.dataset.id === id));
  if (earlyCursor) reveal(earlyCursor.path, earlyCursor.position);
  earlyCursor = undefined;
}

function reveal(path: string, position: Position): void {
  select(shapeAt(path, position));
  selected?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function select(shape: SVGGElement | undefined): void {
  selected?.classList.remove("selected");
  selected = shape;
  selected?.classList.add("selected");
  if (drawing) tools.replaceChildren(...toolsFor(drawing, shape?.dataset, act));
}

/** A stale picture's ids may no longer mean what they did. */
function act(gesture: Gesture): void {
  if (surface.classList.contains("stale")) return;
  send({ kind: "gesture", path: (selected ?? shapes()[0])?.dataset.path, gesture });
  // Where ids are positions, another shape inherits that of a deleted one.
  if (gesture.action === "delete") select(undefined);
}

function click(shape: SVGGElement | undefined, link: string | undefined, event: MouseEvent): void {
  if (event.shiftKey && drawing?.editable === "graph" && selected && shape) {
    const [id, to] = [selected.dataset.id, shape.dataset.id];
    const isLinked = [...surface.querySelectorAll<SVGGElement>(".edge")].some(
      ({ dataset }) => dataset.source === id && dataset.target === to,
    );
    act({ action: isLinked ? "unlink" : "link", id, to });
  } else if (link && shape === selected) {
    // The first click selects, or a box that is all calls could never be edited.
    send({ kind: "followed", path: link });
  } else {
    select(shape);
    const path = shape?.dataset.path;
    if (shape && path) send({ kind: "clicked", path, range: rangeOf(shape) });
  }
}

function rangeOf({ dataset }: SVGGElement): { start: Position; end: Position } {
  const [line = 0, character = 0, lastLine = 0, lastCharacter = 0] = (dataset.range ?? "")
    .split(/[:-]/)
    .map(Number);
  return { start: { line, character }, end: { line: lastLine, character: lastCharacter } };
}

/** Of the shapes whose source holds a position, the innermost. */
function shapeAt(path: string, position: Position): SVGGElement | undefined {
  const order = (one: Position, other: Position) =>
    one.line - other.line || one.character - other.character;
  return shapes()
    .filter((shape) => shape.dataset.path === path)
    .map((shape) => ({ shape, ...rangeOf(shape) }))
    .filter(({ start, end }) => order(start, position) <= 0 && order(position, end) <= 0)
    .sort((one, other) => order(other.start, one.start))[0]?.shape;
}
