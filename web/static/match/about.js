// When and on what terms a finished match was played, and what went wrong with a visitor's own bot.

import { html } from "../games/draw.js";
import { call, load, path } from "../lib/api.js";
import { recall } from "../lib/memory.js";
import { byId, fill } from "../lib/page.js";
import { dateAndTime } from "../lib/time.js";
import { counted, nameAt } from "../lib/words.js";
import { duration } from "./entries.js";

/** @import { Child } from "../games/draw.js" */
/** @import { Room } from "../lib/types.js" */

/** The options that every room has. The others are the game's own. */
const roomOptions = "seats turnSec clock readySec illegalMove scheduledAt series opening liveNotes rated".split(" ");

/** @param {Room & {createdAt: string, startedAt: string | null}} room */
export async function showAbout(room) {
  const { roomId, createdAt, startedAt, finishedAt } = room;
  const began = startedAt ?? createdAt;
  const length = startedAt && finishedAt && duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
  const about = byId("about");
  about.hidden = false;
  fill(
    about,
    fact("Date", html("time", { datetime: began }, dateAndTime(began))),
    length && fact("Length", length),
    fact("Terms", terms(room).join(" · ")),
  );
  if (room.source === "league") {
    const { leagueId, event, round } = (await load(path`/api/rooms/${roomId}/provenance`)).provenance;
    const link = leagueId && html("a", { href: path`/leagues/${leagueId}` }, event || leagueId);
    if (link) about.append(fact("League", [link, `, round ${round}`]));
  }
  about.append(...(await faults(room)));
}

/**
 * @param {string} name
 * @param {Child} value
 */
function fact(name, value) {
  return html("div", null, html("dt", null, name), html("dd", null, value));
}

/** @param {Room} room */
function terms({ options }) {
  const { clock, turnSec, illegalMove, opening, liveNotes } = options;
  const own = Object.entries(options).filter(([name, value]) => !roomOptions.includes(name) && value !== "");
  // A game with a timer of its own for moves, such as commitSec, does not use turnSec.
  const perMove = "commitSec" in options ? "" : `${duration(turnSec)} a move`;
  return [
    clock ? `${duration(clock.initialSec)} each, plus ${clock.incrementSec} s a move` : perMove,
    illegalMove === "forfeit" && "an illegal move loses",
    opening?.length && `a set opening of ${counted(opening.length, "move")}`,
    liveNotes && "notes shown live",
    ...own.map(([name, value]) => {
      const words = name.replace(/Sec$/, "").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
      return `${words} ${value}${name.endsWith("Sec") ? " s" : ""}`;
    }),
  ].filter(Boolean);
}

/**
 * Returns the fault reports that the account in this browser may read. The server decides which those are.
 *
 * @param {Room} room
 */
async function faults({ roomId, players, source }) {
  const account = recall("account");
  if (!account || !(source === "league" || players.some(({ id }) => id === account.playerId))) return [];
  /** @type {{faults?: {seat: number, cause: string, stderr?: string}[]}} */
  const answer = await call(path`/api/rooms/${roomId}`, { key: account.apiKey }).catch(() => ({}));
  return (answer.faults ?? []).map(({ seat, cause, stderr }) =>
    fact("Fault", [
      `${nameAt(players, seat)}: ${cause}`,
      stderr && html("details", null, html("summary", null, "Its output"), html("pre", null, stderr)),
    ]),
  );
}
