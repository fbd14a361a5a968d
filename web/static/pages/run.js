// The results of a run of local matches, or of one bot in it. Only parlor view serves this page.

import { html } from "../games/draw.js";
import { path } from "../lib/api.js";
import { fixture } from "../lib/fixtures.js";
import { byId, fill, subject, typed } from "../lib/page.js";
import { emptyState, tag } from "../lib/widgets.js";
import { counted, gameName, outcomeFor, verdict } from "../lib/words.js";
import { crossTable, eloOf, standingsTable } from "../run/standings.js";

/** @import { Run, RunMatch } from "../run/types.js" */

const pageSize = 50;
const stderrLines = 8;

/** @type {Run} */
const run = subject;
const { report, matches } = run;
const filter = typed("filter", HTMLSelectElement);

/** @type {Record<string, (match: RunMatch) => boolean>} */
const filters = run.bot === null ? showRun() : showBot(run.bot);

for (const [name, passes] of Object.entries(filters)) {
  filter.add(new Option(`${name} (${matches.filter(passes).length.toLocaleString("en")})`, name));
}
filter.addEventListener("change", () => showMatches(pageSize));
showMatches(pageSize);

/** Shows what is about the whole run, and returns the filters for its matches. */
function showRun() {
  fill(byId("title"), `${gameName(report.gameId)}: results`);
  fill(
    byId("facts"),
    tag(counted(report.bots.length, "bot")),
    tag(counted(report.matches, "match", "matches")),
    tag(counted(report.distinctGames, "distinct game")),
  );
  fill(byId("conclusion"), run.conclusion);
  fill(byId("warnings"), ...(report.warnings ?? []).map((warning) => html("p", { class: "run-warning" }, warning)));
  byId("standings-section").hidden = matches.length === 0;
  fill(byId("standings"), standingsTable(run));
  byId("cross-section").hidden = matches.length === 0 || report.bots.length <= 2;
  fill(byId("cross"), crossTable(run));
  return { All: () => true, "With a fault": (/** @type {RunMatch} */ match) => Boolean(match.faults) };
}

/**
 * Shows what is about one bot, and returns the filters for its matches. Its losses come first, since they are what
 * its author learns from.
 *
 * @param {number} index
 */
function showBot(index) {
  const bot = report.bots[index];
  const { value, bounds } = eloOf(bot);
  document.title = `${bot.name} · ${document.title}`;
  fill(byId("title"), html("bdi", null, bot.name));
  fill(
    byId("facts"),
    tag(gameName(report.gameId)),
    tag(`Rank ${bot.rank} of ${report.bots.length}`),
    tag(`Elo ${value} (${bounds})`),
    bot.faults > 0 && tag(counted(bot.faults, "fault")),
  );

  const latestByKind = new Map();
  for (const match of matches) {
    for (const fault of match.faults ?? []) {
      if (match.bots[fault.seat] === index) latestByKind.set(fault.kind, faultNote(match, fault));
    }
  }
  byId("faults-section").hidden = latestByKind.size === 0;
  fill(byId("faults"), ...[...latestByKind.values()].flat());

  const ended = (/** @type {string} */ outcome) => (/** @type {RunMatch} */ match) =>
    outcomeFor(match, match.bots.indexOf(index)) === outcome;
  return { Lost: ended("lost"), Drawn: ended("drew"), Won: ended("won"), All: () => true };
}

/**
 * @param {RunMatch} match
 * @param {{cause: string, stderr?: string[]}} fault
 */
function faultNote({ roomId, number }, { cause, stderr }) {
  return [
    html("p", null, html("a", { href: path`/matches/${roomId}` }, `Match ${number}`), `: ${cause}`),
    stderr && html("pre", { class: "run-stderr" }, stderr.slice(-stderrLines).join("\n")),
  ];
}

/** @param {number} limit */
function showMatches(limit) {
  const chosen = matches.filter(filters[filter.value]);
  const more = html("button", { class: "button", type: "button", onclick: () => showMatches(2 * limit) }, "Show more");
  fill(
    byId("matches"),
    chosen.length > 0
      ? html("ul", { class: "rows" }, chosen.slice(0, limit).map(matchRow))
      : emptyState(
          "No such match",
          matches.length > 0 ? "The list above has other choices." : "None has finished yet.",
        ),
    chosen.length > limit && html("div", { class: "buttons pager" }, more),
  );
}

/** @param {RunMatch} match */
function matchRow(match) {
  const players = match.bots.map((index) => report.bots[index]);
  const title = players.map((player) => player.name).join(players.length === 2 ? " v " : ", ");
  const faults = (match.faults ?? []).map(({ seat, cause }) => `${players[seat].name} ${cause}`);
  const detail = [verdict(match, players), ...faults].join(" · ");
  return fixture(path`/matches/${match.roomId}`, title, detail, html("small", null, `Match ${match.number}`));
}
