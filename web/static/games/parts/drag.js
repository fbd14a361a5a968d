// Dragging a piece from one spot of a board to another, with a mouse, a pen or a finger.

/** A press that moves less than this is a click. */
const slackPx = 5;

/**
 * @typedef {object} Handlers Squares are named as in `e4`.
 * @property {(from: string) => void} onLift
 * @property {(from: string, to: string | undefined) => void} onDrop `to` is undefined if the piece fell on no spot.
 */

/**
 * Lets the piece under each `.g-source` spot be dragged.
 *
 * @param {HTMLElement} controls Holds the spots. It stays in the page, while lifting a piece replaces them.
 * @param {Handlers} handlers
 */
export function allowDragging(controls, { onLift, onDrop }) {
  controls.addEventListener("pointerdown", (press) => {
    const { target, button, isPrimary } = press;
    const from = target instanceof Element && target.closest(".g-source")?.getAttribute("data-choice");
    const piece = from && controls.parentElement?.querySelector(`[data-square="${from}"]`);
    if (from && piece instanceof HTMLElement && button === 0 && isPrimary) follow(press, from, piece);
  });

  /**
   * Listens on the window until the press ends, since a quick pointer leaves its spot with its first movement.
   *
   * @param {PointerEvent} press
   * @param {string} from
   * @param {HTMLElement} piece
   */
  function follow(press, from, piece) {
    const pressed = new AbortController();
    let lifted = false;

    /** @param {PointerEvent} event */
    const move = ({ pointerId, clientX, clientY }) => {
      const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
      if (pointerId !== press.pointerId || !controls.isConnected) return;
      if (!lifted && Math.hypot(dx, dy) < slackPx) return;
      piece.style.setProperty("translate", `${dx}px ${dy}px`);
      if (lifted) return;
      lifted = true;
      piece.classList.add("g-dragged");
      controls.setPointerCapture(pointerId);
      onLift(from);
    };

    /** @param {PointerEvent} event */
    const release = ({ type, pointerId, clientX, clientY }) => {
      if (pointerId !== press.pointerId) return;
      pressed.abort();
      // If the board was redrawn meanwhile, the move belongs to a position that has gone.
      if (!lifted || !controls.isConnected) return;
      piece.classList.remove("g-dragged");
      piece.style.removeProperty("translate");
      const under = type === "pointerup" ? document.elementsFromPoint(clientX, clientY) : [];
      onDrop(from, under.find((each) => each.matches(".g-spot"))?.getAttribute("data-choice") ?? undefined);
    };

    window.addEventListener("pointermove", move, { signal: pressed.signal });
    window.addEventListener("pointerup", release, { signal: pressed.signal });
    window.addEventListener("pointercancel", release, { signal: pressed.signal });
  }
}
