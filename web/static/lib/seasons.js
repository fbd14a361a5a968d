// The choice of a season, above a ranking.

import { html } from "../games/draw.js";
import { load } from "./api.js";
import { byId, fill, query, typed } from "./page.js";
import { dateAndTime } from "./time.js";

/** @typedef {{seasonId: string, startedAt: string, endedAt: string | null}} Season */

/**
 * Offers the seasons, if there are any, and keeps the choice in the address. Returns the control, whose value is a
 * season's id, or empty for all time.
 *
 * @param {HTMLAnchorElement[]} [links] Links to other rankings, which are to open on the same season.
 */
export async function pickSeason(links = []) {
  const select = typed("season", HTMLSelectElement);
  /** @type {{seasons: Season[]}} */
  const { seasons } = await load("/api/seasons");
  if (seasons.length === 0) return select;

  const options = seasons.map(({ seasonId }) => html("option", { value: seasonId }, seasonId));
  select.append(...options, html("option", { value: "" }, "All time"));
  const asked = query.get("season");
  select.value = asked ?? seasons[0].seasonId;
  if (select.selectedIndex < 0) select.selectedIndex = 0;

  const showChoice = () => {
    fill(byId("span"), spanOf(seasons[select.selectedIndex]));
    for (const link of links) link.href = withSeason(link.href, select.value);
  };
  select.addEventListener("change", () => {
    history.replaceState(null, "", withSeason(location.href, select.value));
    showChoice();
  });
  showChoice();
  byId("seasons").hidden = false;
  return select;
}

/** @param {Season | undefined} season */
function spanOf(season) {
  if (!season) return "All seasons, and the time before them.";
  if (!season.endedAt) return `The current season, since ${dateAndTime(season.startedAt)}.`;
  return `Final standings, ${dateAndTime(season.startedAt)} to ${dateAndTime(season.endedAt)}.`;
}

/**
 * @param {string} address
 * @param {string} seasonId
 */
function withSeason(address, seasonId) {
  const url = new URL(address);
  url.searchParams.set("season", seasonId);
  return url.href;
}
