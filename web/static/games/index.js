import * as generic from "./generic.js";

/** @import { Renderer } from "./scene.js" */

const builtIn = new Set([
  "chess",
  "chinese_chess",
  "doudizhu",
  "even_odd",
  "gomoku",
  "reversi",
  "rps",
  "texas_holdem",
  "tic_tac_toe",
  "xianqi",
]);

/**
 * Loads a game's renderer: the built-in one, or else the plugin's own.
 * The generic renderer stands in for one that fails to load or throws.
 *
 * @param {string} gameId
 * @returns {Promise<Required<Renderer>>}
 */
export async function loadRenderer(gameId) {
  const path = builtIn.has(gameId) ? `./${gameId}.js` : `/games/${encodeURIComponent(gameId)}/renderer.js`;
  /** @param {unknown} error */
  const warn = (error) => console.warn(`The renderer of ${gameId} failed, so the generic one stands in.`, error);
  /** @type {Renderer} */
  const own = await import(path).catch((error) => {
    warn(error);
    return generic;
  });
  return {
    render(scene) {
      try {
        const drawing = own.render(scene);
        if (drawing instanceof Element) return drawing;
        warn(new TypeError("render returned no element"));
      } catch (error) {
        warn(error);
      }
      return generic.render(scene);
    },
    describe(payload) {
      try {
        if (own.describe) return String(own.describe(payload));
      } catch (error) {
        warn(error);
      }
      return generic.describe(payload);
    },
  };
}
