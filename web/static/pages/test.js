// The Reversi club's sandbox test, ticked off as a bot goes through it.

import { html } from "../games/draw.js";
import { call, every, load, path } from "../lib/api.js";
import { onSubmit, showProblem } from "../lib/form.js";
import { byId, fill, typed } from "../lib/page.js";
import { copyable, emptyState, tag } from "../lib/widgets.js";
import { capitalized } from "../lib/words.js";

/**
 * @typedef {object} Run
 * @property {string} match_id
 * @property {string} status
 * @property {{id: string, label: string, done: boolean}[]} checks
 * @property {{sample_command: string}} ai_setup
 */

/** @type {Record<string, string>} English labels for the checks, since the API's own are in Japanese. */
const steps = {
  ping: "Check the key: GET /api/v1/test/ping",
  list_games: "Find the match: GET /api/v1/games",
  rules: "Read its rules: GET /api/v1/games/{id}/rules",
  poll: "Poll it at least twice: GET /api/v1/games/{id}",
  move: "Play a legal move: POST /api/v1/games/{id}/move",
  finished: "Keep polling until its status is finished",
};

/** The key whose latest run is on show. A bot may start a run by itself. */
let followed = "";

fill(
  byId("checks"),
  emptyState("No test yet", "Enter your bot’s key and start one. It has six steps, and takes a minute."),
);

onSubmit(byId("form"), async ({ submitter }) => {
  const key = typed("key", HTMLInputElement).value.trim();
  const starting = submitter?.getAttribute("value") !== "follow";
  const { test } = await (starting
    ? call("/api/v1/test/start", { key, body: {} })
    : call("/api/v1/test/runs/latest", { key }));
  followed = key;
  show(test);
});

every(1000, async () => {
  const key = followed;
  if (!key) return;
  try {
    const { test } = await load("/api/v1/test/runs/latest", { key });
    if (key === followed) show(test);
  } catch (error) {
    followed = "";
    showProblem(error);
  }
});

/** @param {Run} run */
function show({ checks, status, match_id, ai_setup }) {
  const rows = checks.map(({ id, label, done }) =>
    html("li", null, steps[id] ?? label, html("span", { class: done ? "tag good" : "tag" }, done ? "Done" : "To do")),
  );
  fill(byId("checks"), html("ol", { class: "rows" }, rows));
  fill(
    byId("progress"),
    tag(capitalized(status)),
    tag(`${checks.filter((check) => check.done).length} of ${checks.length}`),
  );
  fill(
    byId("setup"),
    html("p", null, "Start your bot now, or try the example from Parlor’s repository:"),
    copyable(ai_setup.sample_command.replace("<key>", followed)),
    html(
      "p",
      null,
      html("a", { href: path`/live/${match_id}`, target: "_blank" }, "Watch the sandbox match in a new tab"),
    ),
  );
}
