import * as generic from "./generic.js";

/** @import { Renderer } from "./scene.js" */

/**
 * Imports a renderer. The generic one stands in for one that fails to load or throws.
 *
 * @param {string} gameId
 * @param {string} path
 * @returns {Promise<Required<Renderer>>}
 */
export async function importRenderer(gameId, path) {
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
    inPlainWords: own.inPlainWords ?? ((notation) => notation),
  };
}
