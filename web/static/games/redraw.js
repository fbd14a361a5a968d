/**
 * Returns a function that puts a new drawing into a container. It puts the keyboard focus back on the same control, if
 * that still exists.
 *
 * @param {HTMLElement} container
 * @returns {(drawing: Element) => void}
 */
export function redrawer(container) {
  let choice = "";
  return (drawing) => {
    // A sandbox's frame is the same element each time, and would load again if it were replaced.
    if (drawing.parentNode === container) return;
    const focused = container.contains(document.activeElement) ? document.activeElement : null;
    container.replaceChildren(drawing);
    if (!focused) return;
    choice = focused.getAttribute("data-choice") ?? choice;
    const controls = [...container.querySelectorAll("[data-choice]:not(:disabled)")].filter(
      (each) => each instanceof HTMLElement,
    );
    const control =
      controls.find((each) => each.dataset.choice === choice) ?? controls.find((each) => each.tabIndex >= 0);
    (control ?? container).focus({ preventScroll: true });
  };
}
