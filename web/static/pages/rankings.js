// The rankings of the game and the season that the address names.

import { load } from "../lib/api.js";
import { byId, fill, query, server } from "../lib/page.js";
import { showRankings } from "../lib/rankings.js";
import { pickSeason } from "../lib/seasons.js";
import { gameName } from "../lib/words.js";

/** @type {string} If the URL names no game, one that has a rated player. */
const gameId = query.get("game") || ((await load("/api/leaderboard?limit=1")).players[0]?.gameId ?? server.games[0].id);

fill(byId("game"), gameName(gameId));
const links = [...byId("games").querySelectorAll("a")];
for (const link of links) link.ariaCurrent = String(link.dataset.game === gameId);

const season = await pickSeason(links);
season.addEventListener("change", showRankings(byId("standings"), gameId, { size: 50, seasonId: () => season.value }));
