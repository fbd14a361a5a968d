// The list of moves, and of what else happened between them.

import { html } from "../games/draw.js";
import { clockFace } from "../lib/time.js";
import { duration } from "./entries.js";

/** @import { Entry } from "./entries.js" */

/** How many entries are in the page at a time. A series can have tens of thousands. */
const entriesShown = 400;

export class MoveList {
  #list;
  #onPick;
  #linked;
  #scrolledTo = 0;
  /** @type {Entry | undefined} */
  #current;
  /** @type {Map<Entry, {item: HTMLElement, text: Text}>} */
  #rows = new Map();

  /**
   * @param {HTMLElement} list
   * @param {{linked: boolean, onPick: (entry: Entry) => void}} settings With `linked`, each move is a link to itself.
   */
  constructor(list, { linked, onPick }) {
    this.#list = list;
    this.#linked = linked;
    this.#onPick = onPick;
  }

  /**
   * Lists the entries around the current one, and marks it.
   *
   * @param {Entry[]} entries
   * @param {number} current An index, or -1.
   * @param {boolean} following Whether the list ends at the current entry and grows with the match.
   */
  show(entries, current, following) {
    const list = this.#list;
    const followingAt = Math.min(this.#scrolledTo, list.scrollHeight - list.clientHeight);
    const readingElsewhere = following ? list.scrollTop < followingAt - 40 : entries[current] === this.#current;
    const end = following ? current + 1 : entries.length;
    const start = Math.max(0, Math.min(current - entriesShown / 2, end - entriesShown));
    const wasInPlace = list.scrollTop === this.#scrolledTo;
    this.#place(entries.slice(start, Math.min(end, start + entriesShown)));

    this.#current = entries[current];
    const marked = this.#rows.get(this.#current)?.item;
    const lastMove = entries.slice(start, current + 1).findLast(({ kind }) => kind === "move");
    for (const [entry, { item }] of this.#rows) {
      item.ariaCurrent = item === marked ? "true" : null;
      item.classList.toggle("open", entry === lastMove);
    }
    if (readingElsewhere && !wasInPlace) return;
    const margin = marked ? Math.max(0, list.clientHeight - marked.offsetHeight) / 2 : 0;
    list.scrollTop = marked ? marked.offsetTop - margin : 0;
    this.#scrolledTo = list.scrollTop;
  }

  /** @param {Entry[]} shown */
  #place(shown) {
    const list = this.#list;
    const before = this.#rows;
    this.#rows = new Map(shown.map((entry) => [entry, before.get(entry) ?? this.#row(entry)]));
    // Items that stay are left in place, so that a link keeps its focus.
    for (const [entry, { item }] of before) if (!this.#rows.has(entry)) item.remove();
    for (const [index, [entry, { item, text }]] of [...this.#rows].entries()) {
      if (text.data !== entry.text) text.data = entry.text;
      if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
    }
  }

  /** @param {Entry} entry */
  #row(entry) {
    const { kind, name, number, move, sent, detail, note } = entry;
    const text = new Text(entry.text);
    const line =
      kind === "move"
        ? [html("span", null, number), html("span", { title: name }, name), html("b", null, text), figures(entry)]
        : [text, entry.eval !== undefined && figures(entry)];
    const href = this.#linked && move !== undefined && `?move=${move}`;
    /** @param {MouseEvent} event */
    const onclick = (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.#onPick(entry);
    };
    const item = html(
      "li",
      { "data-kind": kind },
      href ? html("a", { href, tabindex: -1, onclick }, line) : html("div", { onclick }, line),
      sent && html("p", null, "Sent ", html("code", null, sent)),
      detail && html("p", null, detail),
      note && html("p", { class: "note", dir: "auto" }, note),
    );
    return { item, text };
  }
}

/** @param {Entry} entry */
function figures({ origin, seconds, clock, eval: evaluation }) {
  /** @type {(name: string, title: string, text: string) => Element} */
  const figure = (name, title, text) => html("small", { class: name, title }, text);
  return html(
    "div",
    { class: "figures" },
    origin && html("small", null, origin),
    evaluation !== undefined && figure("eval", "The player’s evaluation", evalText(evaluation)),
    seconds !== undefined && figure("thinking", "Thinking time", duration(seconds)),
    clock !== undefined && figure("left", "Left on the clock", clockFace(clock)),
  );
}

const evalFormat = new Intl.NumberFormat("en", {
  signDisplay: "exceptZero",
  notation: "compact",
  maximumFractionDigits: 2,
});

/** @param {number} value */
export function evalText(value) {
  return Math.abs(value) < 1e15 ? evalFormat.format(value).replace("-", "−") : value.toExponential(0);
}
