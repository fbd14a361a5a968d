// One player: ratings, a chart, and matches.

import { html } from "../games/draw.js";
import { showAchievements } from "../lib/achievements.js";
import { every, load, path } from "../lib/api.js";
import { avatar } from "../lib/avatar.js";
import { ratingChart } from "../lib/chart.js";
import { descriptionOf } from "../lib/description.js";
import { roomRows, showHistory } from "../lib/fixtures.js";
import { byId, fill, query, subject, typed } from "../lib/page.js";
import { showRivals } from "../lib/rivals.js";
import { dateAndTime } from "../lib/time.js";
import { emptyState } from "../lib/widgets.js";
import { gameName, houseName } from "../lib/words.js";

/** @import { Standing } from "../lib/types.js" */

if (subject.house) fill(byId("name"), houseName(subject.id));
byId("name").prepend(avatar(subject.id));
showHistory(byId("matches"), 15, subject.id);
showRivals(byId("rivals"), subject.id, typed("rivals-game", HTMLSelectElement));

every(5000, async () => {
  const { rooms } = await load(path`/api/lobby?playerId=${subject.id}&limit=10`);
  byId("playing-section").hidden = rooms.length === 0;
  fill(byId("playing"), roomRows(rooms));
});
if (!subject.house) every(15_000, showRatings);
if (!subject.house) showAchievements(byId("achievements"), subject.id);
if (!subject.house) descriptionOf(subject.id).then((text) => fill(byId("description"), text));

async function showRatings() {
  /** @type {{player: {createdAt: string, ratings: Standing[]}}} */
  const { player } = await load(path`/api/players/${subject.id}?limit=1`);
  fill(byId("about"), `A member since ${dateAndTime(player.createdAt)}`);
  const played = (/** @type {Standing} */ { wins, draws, losses }) => wins + draws + losses;
  const standings = player.ratings.toSorted((a, b) => played(b) - played(a));
  const shown = standings.find((each) => each.gameId === query.get("game")) ?? standings[0];
  if (!shown) {
    fill(
      byId("rating"),
      emptyState("Not rated yet", "A rating begins with the first rated match against another player."),
    );
    return;
  }

  const links = standings.map(({ gameId }) =>
    html("a", { href: path`?game=${gameId}`, "aria-current": gameId === shown.gameId }, gameName(gameId)),
  );
  fill(byId("games"), ...links);
  byId("games").hidden = false;

  const figures = { Rating: shown.rating, Rank: shown.rank, Won: shown.wins, Drawn: shown.draws, Lost: shown.losses };
  const terms = Object.entries(figures).map(([name, n]) =>
    html("div", null, html("dt", null, name), html("dd", null, n)),
  );
  const { ratings, more } = await load(path`/api/players/${subject.id}/ratings?gameId=${shown.gameId}&limit=200`);
  const matches = ratings.filter((/** @type {{adjustment?: number}} */ point) => !point.adjustment);
  fill(
    byId("rating"),
    html("dl", { class: "figures" }, terms),
    ratings.length > 0 && ratingChart(ratings.toReversed(), !more && matches.length >= played(shown)),
  );
}
