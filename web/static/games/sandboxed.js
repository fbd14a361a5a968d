// Runs a game's own renderer, in the frame that sandbox.js makes.

import { importRenderer } from "./guard.js";
import { redrawer } from "./redraw.js";

const drawing = /** @type {HTMLElement} */ (document.getElementById("drawing"));
const redraw = redrawer(drawing);

window.addEventListener("message", async ({ source, data: { gameId }, ports: [port] }) => {
  if (source !== window.parent || !port) return;
  const renderer = await importRenderer(gameId, `/games/${encodeURIComponent(gameId)}/renderer.js`);
  const reportHeight = () => port.postMessage({ height: Math.ceil(document.body.getBoundingClientRect().height) });

  port.onmessage = ({ data: { scene, sceneNumber, question, payload } }) => {
    if (question) return port.postMessage({ question, text: renderer.describe(payload) });
    /** @param {unknown} action */
    const act = (action) => {
      port.postMessage({ sceneNumber, action: JSON.stringify(action) });
    };
    redraw(renderer.render({ ...scene, act }));
    // A browser does not tell a frame that is out of sight of a change in size.
    reportHeight();
  };
  new ResizeObserver(reportHeight).observe(document.body);
});
