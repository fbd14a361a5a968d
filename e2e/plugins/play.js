import { errors } from "playwright-core";

/** Clicks the control that `pick` locates, whenever there is one, until the match is over. */
export async function playOut(page, pick) {
  const giveUpAt = Date.now() + 180_000;
  // No locator can wait for both the page and a frame in it, so each try is short.
  while (!(await page.isVisible("#again"))) {
    await pick()
      .click({ timeout: 2000 })
      .catch((error) => {
        if (!(error instanceof errors.TimeoutError) || Date.now() > giveUpAt) throw error;
      });
  }
}
