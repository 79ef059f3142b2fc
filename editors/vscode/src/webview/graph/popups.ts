/** The menus and tooltips that float above the picture. */

import type { Point } from "../../graph/protocol";
import { element } from "../dom";
import { clamp } from "./geometry";

/** An entry of a menu. One without `run` is only a line of text. */
export interface MenuItem {
  label: string;
  shortcut?: string;
  run?: () => void;
}

/** Puts an element at a point of the window, or as near to it as lets the element be seen whole. */
export function placeInWindow(popup: HTMLElement, { x, y }: Point): void {
  const left = clamp(x, 0, Math.max(innerWidth - popup.offsetWidth, 0));
  const top = clamp(y, 0, Math.max(innerHeight - popup.offsetHeight, 0));
  Object.assign(popup.style, { left: `${left}px`, top: `${top}px` });
}

/**
 * Opens a menu, which takes the focus. The arrow keys move in it, and a letter goes to the next
 * entry that begins with it. `onClose` must take the focus back, before the chosen entry is run.
 */
export function showMenu(items: MenuItem[], at: Point, onClose: () => void): void {
  const menu = element("div", { className: "popup menu", role: "menu", tabIndex: -1 });
  const remove = () => {
    menu.onblur = null;
    menu.remove();
  };
  const close = () => {
    remove();
    onClose();
  };
  const rows: HTMLElement[] = [];
  let active = 0;
  const activate = (index: number) => {
    active = (index + rows.length) % rows.length;
    for (const [at, row] of rows.entries()) row.classList.toggle("active", at === active);
    rows[active]?.scrollIntoView({ block: "nearest" });
  };
  for (const { label, shortcut = "", run } of items) {
    const row = element("div", { role: run ? "menuitem" : "note" }, [
      element("span", {}, [label]),
      element("kbd", { ariaHidden: "true" }, [shortcut]),
    ]);
    menu.append(row);
    if (!run) continue;
    const index = rows.push(row) - 1;
    row.onmousemove = () => activate(index);
    row.onclick = () => {
      close();
      run();
    };
  }
  menu.onblur = remove;
  menu.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || /^F\d/.test(key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (key === "Escape" || key === "Tab") close();
    else if (key === "Enter" || key === " ") rows[active]?.click();
    else if (key === "ArrowDown" || key === "ArrowUp")
      activate(active + (key === "ArrowUp" ? -1 : 1));
    else if (key.length === 1) {
      const following = [...rows.slice(active + 1), ...rows];
      const match = following.find((row) =>
        row.textContent.toLowerCase().startsWith(key.toLowerCase()),
      );
      if (match) activate(rows.indexOf(match));
    }
  };
  document.body.append(menu);
  placeInWindow(menu, at);
  activate(0);
  menu.focus();
}

/** Returns the server's Markdown as paragraphs. Only code is formatted; all the rest stays text. */
export function renderMarkdown(markdown: string): HTMLElement[] {
  // Splitting gives prose, then a fence, then the code inside that fence, and so on.
  const parts = markdown.split(/^(`{3,})\w*\n([^]*?)\n\1$/m);
  return parts.flatMap((part, index): HTMLElement[] => {
    if (index % 3 === 1 || !part.trim()) return [];
    if (index % 3 === 2) return [element("pre", {}, [part])];
    const pieces = part.trim().split("`");
    return [
      element(
        "p",
        {},
        pieces.map((text, at) => (at % 2 ? element("code", {}, [text]) : text)),
      ),
    ];
  });
}
