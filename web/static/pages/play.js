// The form with which a person starts a match: the game, the opponents and the seat.

import { html, range } from "../games/draw.js";
import { call, load, path, Refusal } from "../lib/api.js";
import { roomRows } from "../lib/fixtures.js";
import { onSubmit } from "../lib/form.js";
import { recall, remember } from "../lib/memory.js";
import { byId, fill, query, typed } from "../lib/page.js";
import { houseName } from "../lib/words.js";

/** @import { Account } from "../lib/memory.js" */

/**
 * @typedef {{name: string, description?: string, default: number, min: number, max: number, integer?: boolean}} Rule
 * @typedef {{id: string, minPlayers: number, maxPlayers: number, houseBots: string[], options: Rule[]}} Game
 */

const thinkingSec = 600;
/** @type {Record<string, Record<string, number>>} Replaces a game's default timers with ones that suit a person. */
const humanPace = { rps: { commitSec: thinkingSec, intervalSec: 2 } };
const ownBot = "";

const form = typed("table", HTMLFormElement);
const [opponent, seats, seat] = ["opponent", "seats", "seat"].map((id) => typed(id, HTMLSelectElement));
const [name, bot] = ["name", "bot"].map((id) => typed(id, HTMLInputElement));
const gameChoice = /** @type {RadioNodeList} */ (form.elements.namedItem("game"));

let account = recall("account");
showAccount();

/** @type {{games: Game[]}} */
const { games } = await load("/api/games");
gameChoice.value ||= (games.find((game) => game.id === query.get("game")) ?? games[0]).id;
showGame();

byId("games").addEventListener("change", showGame);
opponent.addEventListener("change", showOpponent);
seats.addEventListener("change", showSeats);
byId("forget").addEventListener("click", () => {
  if (!confirm(`Forget ${account?.name}? Nobody will be able to play under that name again.`)) return;
  setAccount(null);
  name.focus();
});
onSubmit(form, start);
byId("start").removeAttribute("disabled");
if (account) showUnfinished(account);

function chosenGame() {
  return games.find((game) => game.id === gameChoice.value) ?? games[0];
}

/** @param {Account | null} chosen */
function setAccount(chosen) {
  account = chosen;
  remember("account", chosen);
  showAccount();
}

function showAccount() {
  byId("newcomer").hidden = name.disabled = account !== null;
  byId("regular").hidden = account === null;
  byId("unfinished-section").hidden = true;
  fill(byId("account"), account?.name);
}

/** @param {Account} player */
async function showUnfinished({ apiKey }) {
  try {
    const { rooms } = await load("/api/rooms", { key: apiKey });
    fill(byId("unfinished"), roomRows(rooms, "play"));
    byId("unfinished-section").hidden = rooms.length === 0;
  } catch (error) {
    // The server no longer knows the key: its data was replaced, say.
    if (error instanceof Refusal && error.status === 401) setAccount(null);
  }
}

function showGame() {
  const game = chosenGame();
  opponent.replaceChildren(
    ...game.houseBots.map((id) => new Option(houseName(id), id)),
    new Option("A bot of my own", ownBot),
  );
  opponent.value = game.houseBots.find((id) => id === "house:random") ?? game.houseBots[0];
  const counts = range(game.maxPlayers + 1).slice(game.minPlayers);
  seats.replaceChildren(...counts.map((count) => new Option(String(count))));
  byId("seats-field").hidden = counts.length === 1;
  byId("rules").replaceChildren(...game.options.map((rule) => ruleField(rule, humanPace[game.id]?.[rule.name])));
  byId("rules-section").hidden = game.options.length === 0;
  showOpponent();
  showSeats();
}

function showOpponent() {
  byId("bot-field").hidden = bot.disabled = opponent.value !== ownBot;
}

function showSeats() {
  seat.replaceChildren(...range(Number(seats.value)).map((index) => new Option(`Seat ${index + 1}`, String(index))));
}

/**
 * @param {Rule} rule
 * @param {number} value
 */
function ruleField(rule, value = rule.default) {
  const { min, max, integer, description } = rule;
  const id = `rule-${rule.name}`;
  return html(
    "div",
    { class: "field" },
    html("label", { for: id }, description || rule.name, rule.name.endsWith("Sec") && " (seconds)"),
    html("input", {
      id,
      "data-rule": rule.name,
      type: "number",
      required: true,
      min,
      max,
      step: integer ? 1 : "any",
      value,
    }),
  );
}

async function start() {
  if (!remember("account", account))
    throw new Refusal(400, "playing needs this browser to allow the site to store data");
  if (!account) {
    const registered = await call("/api/players", { body: { name: name.value.trim() } });
    setAccount({ playerId: registered.playerId, name: registered.name, apiKey: registered.apiKey });
  }
  // If the opponent is the person's own bot, it takes one seat and house:random takes any others.
  const others = range(Number(seats.value) - 1).map(
    (index) => opponent.value || (index ? "house:random" : bot.value.trim()),
  );
  const rules = [...byId("rules").querySelectorAll("input")].map((input) => [input.dataset.rule, input.valueAsNumber]);
  const { room } = await call("/api/rooms", {
    key: account?.apiKey,
    body: {
      gameId: chosenGame().id,
      players: others.toSpliced(Number(seat.value), 0, account?.playerId ?? ""),
      options: { ...Object.fromEntries(rules), turnSec: thinkingSec, readySec: thinkingSec, rated: false },
    },
  });
  location.assign(path`/play/${room.roomId}`);
}
