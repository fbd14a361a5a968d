// A felt table, and what lies on it.

import { classes, html } from "../draw.js";

/** @import { Child, Children } from "../draw.js" */
/** @import { Scene } from "../scene.js" */

/**
 * @param {string} kind Selects the styles, through the class `g-<kind>`.
 * @param {Children} children
 */
export function table(kind, ...children) {
  return html("div", { class: `g-table g-${kind}` }, children);
}

/**
 * Returns the seat that is that many places round the table from the near side.
 *
 * @param {Scene} scene
 * @param {number} offset
 * @param {number} count
 */
export function seatAt({ seat, turned = 0 }, offset, count) {
  return ((seat ?? turned) + offset) % count;
}

/**
 * Returns a seat's own view, if the viewer may see it.
 *
 * @template SeatView
 * @param {Scene<any, any, SeatView>} scene
 * @param {number} seat
 */
export function seatViewOf(scene, seat) {
  return seat === scene.seat ? scene.seatView : scene.seatViews?.[seat];
}

/**
 * A table for three. The viewer sits at the near side, and play passes to the right. When all hands are face up, each
 * seat has a row to itself.
 *
 * @param {Scene} scene
 * @param {string} kind
 * @param {Child} heading
 * @param {(seat: number) => {plate: Child, held: Child, played: Child}} place
 */
export function tableOfThree(scene, kind, heading, place) {
  const seats = ["near", "right", "left"].map((side, offset) => {
    const { plate, held, played } = place(seatAt(scene, offset, 3));
    return html(
      "div",
      { class: `g-place g-place-${side}` },
      plate,
      html("div", { class: "g-held" }, held),
      html("div", { class: "g-played" }, played),
    );
  });
  return table(
    classes(`three g-${kind}`, scene.seatViews && "g-open"),
    html("div", { class: "g-heading" }, heading),
    seats,
  );
}

/**
 * Cards or pieces in a row, which overlap more as room runs out.
 *
 * @param {Child[]} faces
 * @param {string | false} [style]
 */
export function fan(faces, style) {
  const slots = faces.map((face) => html("span", {}, face));
  return html("div", { class: classes("g-fan", style) }, slots);
}

/**
 * A short label to place on the table.
 *
 * @param {Child} text
 * @param {boolean} [bright]
 */
export function tag(text, bright) {
  return html("span", { class: classes("g-tag", bright && "g-bright") }, text);
}
