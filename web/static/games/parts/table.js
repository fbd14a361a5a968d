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
 * A table for three. The viewer sits at the near side, and play passes to the right.
 *
 * @param {Scene} scene
 * @param {string} kind
 * @param {Child} heading
 * @param {(seat: number) => {plate: Child, held: Child, played: Child}} place
 */
export function tableOfThree(scene, kind, heading, place) {
  const seats = ["near", "right", "left"].map((side, offset) => {
    const { plate, held, played } = place(((scene.seat ?? 0) + offset) % 3);
    return html(
      "div",
      { class: `g-place g-place-${side}` },
      plate,
      html("div", { class: "g-held" }, held),
      html("div", { class: "g-played" }, played),
    );
  });
  return table(`three g-${kind}`, html("div", { class: "g-heading" }, heading), seats);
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
