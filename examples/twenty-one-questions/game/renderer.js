import { html } from "/static/games/draw.js";

/** @import { Scene } from "/static/games/scene.js" */

/** @typedef {{type: "think" | "ask" | "guess" | "answer", text: string}} Action */
/** @typedef {{limit: number, history: (Action & {answer?: string})[], secret: string}} View */

const verbs = { think: "Think of it", ask: "Ask", guess: "Guess", answer: "Answer" };

/** @param {Scene<View, Action, View>} scene */
export function render(scene) {
  const { limit, history = [], secret } = scene.seatView ?? scene.view;
  const shown = scene.compact ? history.slice(-2) : history;
  const root = html(
    "div",
    { class: "g-game" },
    html("p", { class: "g-note" }, limit ? `${history.length} of ${limit} questions used` : "Not started"),
    secret && html("p", {}, "The secret: ", html("b", {}, secret)),
    html(
      "ol",
      { start: history.length - shown.length + 1 },
      shown.map((each) => html("li", {}, describe({ action: each }), " ", html("b", {}, each.answer ?? "…"))),
    ),
    scene.legal.length > 0 && scene.legal[0]?.type !== "answer" && ownWords(scene),
    html(
      "div",
      { class: "g-actions" },
      scene.legal.map((action) => button(action.text, () => scene.act(action), action.text)),
    ),
  );
  root.style.setProperty("overflow-wrap", "anywhere");
  return root;
}

/** @param {{action: Action}} payload */
export function describe({ action }) {
  if (action.type === "think") return "thought of something";
  return action.type === "guess" ? `Guess: ${action.text}` : action.text;
}

/**
 * The legal actions are only examples, so each of their types can also be sent with any text.
 *
 * @param {Scene<View, Action, View>} scene
 */
function ownWords({ legal, act }) {
  const buttons = [...new Set(legal.map(({ type }) => type))].map((type) =>
    button(type, () => act({ type, text: input.value }), verbs[type]),
  );
  const update = () => {
    for (const each of buttons) each.disabled = input.value.trim() === "";
  };
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => event.key === "Enter" && !event.isComposing && buttons[0]?.click();
  const input = html("input", { maxlength: 200, "aria-label": "Your own words", oninput: update, onkeydown });
  update();
  return html("div", { class: "g-actions" }, input, buttons);
}

/**
 * @param {string} choice
 * @param {() => void} onclick
 * @param {string} label
 */
function button(choice, onclick, label) {
  return html("button", { class: "g-button", "data-choice": choice, onclick }, label);
}
