// A game with a renderer of its own, and rules that try to bring markup into the page.

defineGame({
  id: "tally",
  name: "Tally",
  rules: 'Count to *three*. <img src=x id="injected"> [Never](javascript:alert(1)) [Source](https://example.com/)',
  start: () => ({ count: 0 }),
  turn: (state) => state.count % 2,
  legal: () => [{ add: 1 }],
  apply(state, step, seat) {
    state.count++;
    if (state.count === 3) step.win(seat, "three");
  },
  view: (state) => state,
  render: (scene, { html }) => html("p", { id: "count" }, `The count is ${scene.view.count}`),
});
