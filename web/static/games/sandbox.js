// The page's side of a renderer that it does not trust. The renderer runs in a frame with an origin of its own, so it
// cannot read the page or the key that the page keeps. sandboxed.js is the other side.

import { html } from "./draw.js";
import * as generic from "./generic.js";

/** @import { PageRenderer, Scene } from "./scene.js" */

const maxHeight = 4000;
const maxCaptionLength = 500;

/**
 * `render` always returns the same frame. A frame loads anew whenever it is put into the page, so leave it in place.
 *
 * @param {string} gameId
 * @param {string} gameName
 * @returns {PageRenderer}
 */
export function sandboxed(gameId, gameName) {
  const frame = html("iframe", {
    class: "g-sandbox",
    title: `The board of ${gameName}`,
    sandbox: "allow-scripts allow-forms",
    src: "/static/games/sandbox.html",
  });
  /** @type {MessagePort | undefined} */
  let port;
  /** @type {Scene | undefined} */
  let scene;
  /** Numbers the scenes, so that a click on one that has been replaced does nothing. */
  let sceneNumber = 0;
  /** @type {Map<number, {payload: any, resolve: (text: string) => void}>} */
  const questions = new Map();
  let questionNumber = 0;

  const sendScene = () => port?.postMessage({ sceneNumber, scene: { ...scene, act: undefined } });

  /** @param {MessageEvent} message It comes from the renderer, and may hold anything. */
  function receive({ data }) {
    if (Number.isFinite(data?.height)) frame.style.setProperty("height", `${Math.min(data.height, maxHeight)}px`);
    if (typeof data?.action === "string" && data.sceneNumber === sceneNumber) scene?.act(JSON.parse(data.action));
    const question = questions.get(data?.question);
    questions.delete(data?.question);
    question?.resolve(
      typeof data.text === "string" ? data.text.slice(0, maxCaptionLength) : generic.describe(question.payload),
    );
  }

  frame.addEventListener("load", () => {
    const channel = new MessageChannel();
    port?.close();
    port = channel.port1;
    port.onmessage = receive;
    // The frame's origin has no name. The page's policy keeps the frame from leaving this server.
    frame.contentWindow?.postMessage({ gameId }, "*", [channel.port2]);
    sendScene();
    for (const [question, { payload }] of questions) port.postMessage({ question, payload });
  });

  return {
    render(next) {
      scene = next;
      sceneNumber++;
      sendScene();
      return frame;
    },
    describe: (payload) =>
      new Promise((resolve) => {
        const question = ++questionNumber;
        questions.set(question, { payload, resolve });
        port?.postMessage({ question, payload });
      }),
  };
}
