/** The controls that edit the selected shape. Each use of one is one gesture. */

import type { Drawing, Gesture } from "../protocol";
import { button, element } from "./dom";

type Act = (gesture: Gesture) => void;

const NODE_TYPES = ["", "substitute", "anchor", "foot", "lex"];
const CHARACTERS_A_PAGE = 96;
/** The first code point of each page of the character table. */
const PAGES = {
  ASCII: 0x20,
  "Latin-1": 0xa0,
  "Latin A": 0x100,
  IPA: 0x250,
  Greek: 0x370,
  Cyrillic: 0x400,
  Hebrew: 0x590,
  Arabic: 0x600,
  Devanagari: 0x900,
};

const HINTS = {
  graph:
    "Double-click to add a box. Drag a box to move it. With one selected, Shift-click another to link or unlink them.",
  tree: "Click a node to edit it.",
  expression: "Click a node to edit it.",
};

// These two outlive the other controls, so that a choice in them lasts for more than one gesture.
const page = Object.assign(choice(Object.keys(PAGES)), { ariaLabel: "Characters" });
const action = Object.assign(choice(["replace", "wrap", "insert"]), {
  ariaLabel: "What an operator's button does",
});

export function toolsFor(
  { editable, operators }: Drawing,
  shape: DOMStringMap | undefined,
  act: Act,
): HTMLElement[] {
  if (!editable) return [];
  if (shape?.id === undefined) return [element("span", { className: "hint" }, [HINTS[editable]])];

  const { id } = shape;
  const on: Act = (gesture) => act({ id, ...gesture });
  const remove = button("Delete", () => on({ action: "delete" }));
  if (editable === "tree") return [...nodeTools(shape, on), remove];

  const type = (content: string) => on({ action: "type", content });
  const content = shape.content === undefined ? [] : [field("Content", shape.content, type)];
  if (editable === "graph")
    return [...content, remove, element("span", { className: "hint" }, [HINTS.graph])];

  const table =
    shape.content === undefined
      ? []
      : [characterTable((each) => type((shape.content ?? "") + each))];
  return [...content, remove, operatorButtons(operators, on), ...table];
}

function field(name: string, value: string, commit: (value: string) => void): HTMLElement {
  const input = element("input", { value, spellcheck: false, onchange: () => commit(input.value) });
  return element("label", {}, [name, input]);
}

function choice(options: string[], selected?: string): HTMLSelectElement {
  const made = options.map((value) =>
    element("option", { value, selected: value === selected }, [value || "inner"]),
  );
  return element("select", {}, made);
}

function nodeTools(
  { label = "", type = "", top = "", bottom = "" }: DOMStringMap,
  on: Act,
): HTMLElement[] {
  const types = choice(NODE_TYPES, type);
  types.onchange = () => on({ action: "setType", type: types.value });
  return [
    field("Label", label, (label) => on({ action: "relabel", label })),
    element("label", {}, ["Type", types]),
    field("Top", top, (top) => on({ action: "setFeatures", top })),
    field("Bottom", bottom, (bottom) => on({ action: "setFeatures", bottom })),
    button("Add a child", () => on({ action: "add", label: "X" })),
  ];
}

function operatorButtons(operators: string[], on: Act): HTMLElement {
  const buttons = operators.map((operator) =>
    button(operator, () => on({ action: action.value, operator })),
  );
  return element("div", { className: "palette" }, [action, ...buttons]);
}

function characterTable(type: (character: string) => void): HTMLElement {
  const table = element("div", { className: "palette" });
  const fill = () => {
    const first = PAGES[page.value as keyof typeof PAGES];
    const characters = Array.from({ length: CHARACTERS_A_PAGE }, (_, at) =>
      String.fromCodePoint(first + at),
    );
    const printable = characters.filter((each) => /\P{C}/u.test(each));
    table.replaceChildren(page, ...printable.map((each) => button(each, () => type(each))));
  };
  page.onchange = fill;
  fill();
  return table;
}
