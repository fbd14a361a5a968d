// What a script game can use, for editors. Parlor does not read this file.

/** Makes this file a game. Call it once. `State` is plain JSON: no Map, Set, class or function survives a move. */
declare function defineGame<State extends object, Action extends object>(game: Parlor.Game<State, Action>): void;

/** Refuses an action or an option, by throwing. The message tells a bot's author what to fix. */
declare function reject(message: string): never;
/** The same with a code of your own, such as ACTION_CELL_OCCUPIED, in place of ACTION_ILLEGAL. */
declare function reject(code: string, message: string): never;

declare namespace Parlor {
  interface Game<State, Action> {
    /** A lower-case letter and up to 39 more letters, digits or underscores. */
    id: string;
    /** For people. Default: the id. */
    name?: string;
    /** Change it when old records would play out differently. Default "1". */
    version?: string;
    /** From 1 to 16. Default 2. */
    minSeats?: number;
    maxSeats?: number;
    /** What each seat plays as. */
    sides?: Side[];
    options?: Option[];
    textOptions?: TextOption[];
    /** The default length of the ready check. */
    readySec?: number;
    /** Keeps the seed and the inputs private after the match. */
    closedRecord?: boolean;
    /** The rules and the notation, in Markdown. */
    rules?: string;

    /** Returns the first state. */
    start(step: Step, setup: Setup): State;
    /** Says who may act: one seat, several at once, or none in a pause. */
    turn(state: State): number | number[] | Turn;
    /** Lists the actions of a seat on turn, in a stable order. Each is an object. */
    legal(state: State, seat: number): Action[];
    /** Plays an action by changing the state. It gets only actions that `legal` lists or `accept` returns. */
    apply(state: State, step: Step, seat: number, action: Action): void;
    /** Returns what everyone may see. */
    view(state: State): object;

    /** Judges anything that a seat sends and `legal` does not list. It returns a clean action, or nothing, or rejects. */
    accept?(state: State, seat: number, sent: any): Action | undefined;
    /** Returns what only that seat may see. Actions then stay private unless `step.show` shows them. */
    seatView?(state: State, seat: number): object;
    /** Replaces all that the viewer cannot see with other possible values. A spectator is -1. */
    disguise?(state: State, step: Step, viewer: number): void;
    /** Ends a pause. */
    resume?(state: State, step: Step): void;
    /** Returns the move of a seat that is out of time, which otherwise loses. */
    fallback?(state: State, seat: number): Action;
    /** Gives a missed deadline your own meaning. */
    timeout?(state: State, step: Step, late: number[]): void;
    /** Amends the result after a forfeit. */
    forfeit?(state: State, result: Result): Result;
    /** For sides that are decided during play. */
    side?(state: State, seat: number): Side;
    /** May reject, in your own words, a seat that is not on turn. */
    outOfTurn?(state: State, seat: number, sent: any): void;
    /** Throws for a state that play could not have reached. */
    validate?(state: State): void;

    /** Plays as house:strong. Here and below, `view` is the public view with the seat's own on top. */
    strategy?(view: any, seat: number, legal: Action[], random: (below: number) => number): Action;
    /** Describes the position, for a font of fixed width. */
    textView?(view: any, viewer: Viewer): string;
    /** Writes an action as one line. For a past move, `view` and `legal` are empty. */
    writeAction?(action: Action, view: any, legal: Action[]): string;
    /** Reads other spellings than those of `writeAction`. */
    readAction?(text: string, view: any, legal: Action[]): Action | undefined;
    /** Tells an announcement, or a move, whose `name` is empty. Return nothing for the default. */
    narrate?(name: string, event: any, viewer: Viewer): string | undefined;

    /** Draws the game. It runs in the browser, so it can use nothing else from this file. */
    render?(scene: Scene<Action>, draw: Draw): Element;
    /** Words a move for the site's list. It runs in the browser too. */
    caption?(move: { seat: number; action: Action; [attached: string]: any }): string;
    /** The source of a whole renderer module, in place of `render` and `caption`. */
    renderer?: string;
  }

  interface Setup {
    seats: number;
    /** Ids, by seat. */
    players: string[];
    /** The value of every option and text option. */
    options: Record<string, any>;
    /** The room's time for a turn, or 0 if seats have clocks. */
    turnSec: number;
  }

  interface Step {
    /** The logged time of the input, in milliseconds since 1970. */
    readonly now: number;
    /** Returns a seeded whole number from 0 to `below` - 1. */
    random(below: number): number;
    /** Shuffles an array in place, and returns it. */
    shuffle<Item>(items: Item[]): Item[];
    /** These three end the match. A reason is a word in snake_case. */
    win(seat: number, reason?: string): void;
    draw(reason?: string): void;
    finish(result: Result): void;
    /** Sends a game_event, with an optional part for each seat alone. */
    announce(name: string, forAll?: object | null, ...bySeat: (object | null)[]): void;
    /** Adds fields to this move's action_applied. */
    attach(fields: object): void;
    /** Sets how this move appears to others. */
    show(action: object): void;
  }

  interface Turn {
    seats: number[];
    phase?: string;
    /** The time allowed, or the length of a pause. */
    timeSec?: number;
  }

  interface Result {
    /** Empty in a draw. */
    winners?: number[];
    /** Whole numbers, by seat. Default: 1 for a winner and 0 for the others. */
    scores?: number[];
    reason: string;
    forfeited?: number[];
    extra?: object;
    fields?: object;
  }

  type Side = { stone: string } | { color: string } | { role: string };

  interface Option {
    name: string;
    description?: string;
    default: number;
    min: number;
    max: number;
    integer?: boolean;
  }

  interface TextOption {
    name: string;
    description?: string;
    default: string;
    choices?: string[];
    /** Makes a room unrated unless the option has its default. */
    choosesStart?: boolean;
    /** Returns the usual spelling of a value, or rejects it. */
    normalize?(value: string): string;
  }

  interface Viewer {
    /** -1 for a spectator. */
    seat: number;
    /** What to call a seat. */
    name(seat: number): string;
  }

  interface Scene<Action> {
    /** The public view, which is `{}` before the start. */
    view: any;
    /** These two are null for a spectator. */
    seatView: any;
    seat: number | null;
    names: string[];
    onTurn: number[];
    /** Empty unless the viewer may act. */
    legal: Action[];
    act(action: Action): void;
    /** True for a small board in a list. */
    compact: boolean;
  }

  /** Builders of elements. A function under `onclick` or the like becomes a listener. */
  interface Draw {
    html(tag: string, attributes?: object | null, ...children: unknown[]): HTMLElement;
    svg(tag: string, attributes?: object | null, ...children: unknown[]): SVGElement;
  }
}
