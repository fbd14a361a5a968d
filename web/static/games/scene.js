// The contract between a page and a renderer: a module that draws a view and knows no rules.

/**
 * What a renderer draws. Seat numbers are always the game's own. In a series, where the players swap seats after each
 * game, the page translates them first.
 *
 * @template [View=any]
 * @template [Action=any]
 * @template [SeatView=any]
 * @typedef {object} Scene
 * @property {Partial<View>} view The public view, which is `{}` before the start.
 * @property {SeatView | null} seatView The viewer's own view, or null for a spectator.
 * @property {number | null} seat The viewer's seat, or null for a spectator.
 * @property {string[]} names By seat.
 * @property {number[]} onTurn The seats that have yet to act.
 * @property {Action[]} legal The viewer's legal actions; empty unless they may act now.
 * @property {(action: Action) => void} act Sends an action.
 * @property {boolean} compact True for a small board in a list, which is never interactive.
 * @property {SeatView[]} [seatViews] Every seat's own view, in a replay that shows all hands.
 * @property {number} [turned] How often the viewer has flipped the board, or moved round the table by one seat.
 * @property {string} [fen] The position in which a game of chess or xiangqi began, if not the usual one.
 */

/**
 * `render` is called anew whenever the scene changes. Its element fills the width of its container and keeps any
 * half-made choice to itself. Each control has a `data-choice` attribute, and is enabled only if it can advance or
 * complete a legal action.
 *
 * @typedef {object} Renderer
 * @property {(scene: Scene) => Element} render
 * @property {(payload: any) => string} [describe] Short text for the move list, from an `action_applied` payload.
 *   It is used only if the game has no notation.
 * @property {(notation: string) => string} [inPlainWords] Rewrites a move for the move list, if people cannot read the
 *   game's notation. Only a built-in renderer's is used.
 */

/**
 * A renderer as a page uses it. One that runs in a sandbox takes a moment to describe a move.
 *
 * @typedef {(payload: any) => string | Promise<string>} Describe
 * @typedef {Pick<Renderer, "render" | "inPlainWords"> & {describe: Describe}} PageRenderer
 */

export {};
