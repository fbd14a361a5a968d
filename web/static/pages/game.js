// One game: an example action, its ranking and its tables. The server has written the rules into the page.

import { every, load, path } from "../lib/api.js";
import { byId, fill, subject } from "../lib/page.js";
import { showRankings } from "../lib/rankings.js";
import { copyable } from "../lib/widgets.js";
import { Tiles } from "../lobby/tiles.js";

const tileCount = 2;

if (subject.example) fill(byId("example"), copyable(JSON.stringify(subject.example.action)));
showRankings(byId("standings"), subject.id, { size: 10, brief: true });

const tiles = new Tiles(byId("tables"), tileCount);
every(1500, async () => {
  const { moving, idle } = await load(path`/api/tables?gameId=${subject.id}&limit=${tileCount}`);
  tiles.show([...moving, ...idle]);
});
