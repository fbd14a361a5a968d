// A read-only table that is scaled to fit its box, whatever the shape of the game's drawing.

import { html } from "../games/draw.js";
import { mountTable } from "../match/mount.js";

/**
 * Like {@link mountTable}, for an element of class `screen`, which must have a height.
 *
 * @type {typeof mountTable}
 */
export async function showOnScreen(screen, room, settings) {
  const holder = html("div", { class: "screen-table" });
  const table = await mountTable(holder, room, settings);
  const [status, board] = ["status", "board"].map(
    (part) => /** @type {HTMLElement} */ (holder.querySelector(`.match-${part}`)),
  );
  let fit = 1;
  const observer = new ResizeObserver((changes) => {
    // The scale only shrinks while the box keeps its size, so a drawing whose height varies does not pulse.
    if (changes.some(({ target }) => target === holder)) fit = 1;
    fit = Math.min(fit, Math.max(1, holder.clientHeight - status.offsetHeight) / board.offsetHeight);
    board.style.setProperty("--fit", String(fit));
  });
  screen.replaceChildren(holder);
  observer.observe(holder);
  observer.observe(board);
  return {
    close() {
      observer.disconnect();
      table.close();
    },
  };
}
