import { patienceMs } from "../site/server.js";

/** Clicks the control that `pick` locates, whenever there is one, until the match is over. */
export async function playOut(page, pick) {
  // No locator can wait for both the page and a frame in it, so the two waits race. The last click is left waiting.
  const over = page
    .locator("#again")
    .waitFor({ timeout: 3 * patienceMs })
    .then(() => true);
  let isOver = false;
  while (!isOver) isOver = await Promise.race([over, pick().click()]);
}
