// Uses the link from a mail. A scanner that only fetches the page runs no script, and so leaves the link unused.

import { subject, typed } from "../lib/page.js";

if (!subject.done) typed("verify", HTMLFormElement).submit();
