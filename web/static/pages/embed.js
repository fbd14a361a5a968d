// A match's board, for another site's frame. `?replay` plays it from its first move.

import { byId, query, subject } from "../lib/page.js";
import { showOnScreen } from "../tv/screen.js";

await showOnScreen(byId("screen"), subject, { fromStart: query.has("replay") });
