// Forms that call the server.

import { Refusal } from "./api.js";
import { byId, fill } from "./page.js";
import { capitalized } from "./words.js";

/**
 * Says what went wrong, or with no error clears the last message.
 *
 * @param {unknown} [error]
 */
export function showProblem(error) {
  const unreachable = "The server cannot be reached. Try again in a moment.";
  fill(byId("problem"), error !== undefined && (error instanceof Refusal ? capitalized(error.message) : unreachable));
}

/**
 * Runs one submission at a time, and shows why one fails.
 *
 * @param {HTMLElement} form
 * @param {(event: SubmitEvent) => Promise<unknown>} submit
 */
export function onSubmit(form, submit) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    showProblem();
    await submit(event).catch(showProblem);
    form.removeAttribute("aria-busy");
  });
}

/**
 * Calls `react` whenever the visitor has changed a field and paused.
 *
 * @param {HTMLInputElement} input
 * @param {() => unknown} react
 */
export function afterTyping(input, react) {
  const pauseMs = 200;
  let timer = 0;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(react, pauseMs);
  });
}
