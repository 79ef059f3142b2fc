/** Makes an element. Strings among its children become text nodes, and so are never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  children: Iterable<Node | string> = [],
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) made.append(child);
  return made;
}

/** Makes an element that is not a button work like one, from the keyboard too. */
export function clickable<Target extends HTMLElement>(target: Target, action: () => void): Target {
  target.tabIndex = 0;
  target.onclick = action;
  target.onkeydown = (event) => {
    if (event.key === "Enter") action();
  };
  return target;
}

/** Fills a parent a page at a time. The button that is returned adds the next page. */
export function paged<Item>(
  parent: HTMLElement,
  items: Item[],
  pageSize: number,
  render: (item: Item) => Node,
): HTMLButtonElement {
  let shown = 0;
  const showMore = () => {
    parent.append(...items.slice(shown, (shown += pageSize)).map(render));
    more.textContent = `Show more (${(items.length - shown).toLocaleString("en")} left)`;
    more.hidden = shown >= items.length;
  };
  const more = element("button", { onclick: showMore });
  showMore();
  return more;
}

export function button(title: string, onclick: () => void): HTMLButtonElement {
  return element("button", { onclick }, [title]);
}
