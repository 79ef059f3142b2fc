/** The tooltip of a box: its problems, its matches, what its notation means and what it accepts. */

import { formatCount } from "../../format";
import type { Box, Point } from "../../graph/protocol";
import { element } from "../dom";
import { ask } from "./host";
import { placeInWindow, renderMarkdown } from "./popups";
import type { EditorState } from "./state";

const HOVER_DELAY_MS = 600;

export class Tooltip {
  private popup: HTMLElement | undefined;
  private timer: number | undefined;

  constructor(private readonly state: EditorState) {}

  /** Shows a box's tooltip if nothing hides it before the delay is over. */
  showLater(box: Box, cursor: number, at: Point): void {
    this.hide();
    this.timer = setTimeout(() => this.show(box, cursor, at), HOVER_DELAY_MS);
  }

  /** Shows a box's tooltip, which explains the notation at the offset `cursor` of its content. */
  show(box: Box, cursor: number, at: Point): void {
    this.hide();
    const popup = (this.popup = element("div", { className: "popup tooltip", role: "tooltip" }));
    const add = (...paragraphs: HTMLElement[]) => {
      if (popup !== this.popup || !paragraphs.length) return;
      popup.append(...paragraphs);
      document.body.append(popup);
      placeInWindow(popup, at);
    };

    const { counts } = this.state;
    for (const { severity, message } of this.state.problemsOf(box.id)) {
      add(element("p", { className: severity }, [message]));
    }
    const count = counts?.byBox[box.id];
    if (counts && count) {
      const total = formatCount(counts.total, "match", "matches");
      const remark = counts.isOutdated ? ", before the last edit" : "";
      add(
        element("p", {}, [
          `On the path of ${count.toLocaleString("en")} of ${total} in ${counts.corpus}${remark}.`,
        ]),
      );
    }
    if (counts?.partlyTraced) {
      const matches = formatCount(counts.partlyTraced, "match has", "matches have");
      add(element("p", {}, [`${matches} too many paths to follow, and may pass here uncounted.`]));
    }
    if (box.content === null || box.figure.shape === "comment") return;
    void ask("contentHelp", { content: box.content, cursor }).then(async (help) => {
      add(...renderMarkdown(help?.hover ?? ""));
      if (popup === this.popup)
        add(...renderMarkdown((await ask("describe", { box: box.id })) ?? ""));
    });
  }

  hide(): void {
    clearTimeout(this.timer);
    this.popup?.remove();
    this.popup = undefined;
  }
}
