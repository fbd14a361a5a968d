// Replays, looking back during a live match, and the table's layout and controls, on a laptop and on a phone.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { assertAccessible, launch, open, sees, visitor } from "./browser.js";
import { eventually, patienceMs, Server } from "./server.js";

// The server starts on the data of the first release, so its matches can be replayed too.
const fixture = fileURLToPath(new URL("../../internal/testing/compattest/testdata/format1/folder", import.meta.url));
const released = JSON.parse(readFileSync(join(fixture, "inventory.json"), "utf8")).finished;
const server = new Server();
execFileSync("python3", ["-m", "zipfile", "-e", join(fixture, "data.zip"), join(server.folder, "data")]);
await server.start();
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

const [ann, ben, cat] = [await server.register("ann"), await server.register("ben"), await server.register("cat")];
const { games } = await server.call("/api/games");
const markup = '</p><img src=x id="injected">';
const faceUp = "#board .g-held :is(.g-card, .g-tile)[role=img], #board .g-hole .g-card[role=img]";

const screens = {
  laptop: { viewport: { width: 1280, height: 800 }, colorScheme: "light" },
  phone: { viewport: { width: 390, height: 844 }, colorScheme: "dark", hasTouch: true },
};

function say(player, roomId, action, comments) {
  return player.call(`/api/rooms/${roomId}/actions`, { action, ...comments });
}

async function playChess(moves, options) {
  const roomId = await server.match("chess", [ann, ben], options);
  for (const [ply, move] of moves.split(" ").entries()) await say([ann, ben][ply % 2], roomId, move);
  return roomId;
}

async function actionsOf(roomId) {
  const { events } = await server.call(`/api/rooms/${roomId}/events`);
  return events.filter(({ type }) => type === "action_applied").map(({ payload }) => payload);
}

/** Returns where the elements are on the page, in whole pixels. A locator would let a redraw come before it measures. */
function boxes(page, selector) {
  return page.evaluate(
    (selector) =>
      [...document.querySelectorAll(selector)]
        .filter((each) => each.checkVisibility())
        .map((each) => each.getBoundingClientRect())
        .map(({ x, y, width, height }) => [x, y + window.scrollY, width, height].map(Math.round)),
    selector,
  );
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const square = (page, name) => page.locator(`#board [data-choice="${name}"]`);

/** Drags with a finger on a phone, and with the mouse otherwise. */
async function drag(page, from, to) {
  await square(page, from).scrollIntoViewIfNeeded();
  const start = await square(page, from).boundingBox();
  const at = (name) => ({
    x: start.x + start.width * (name.charCodeAt(0) - from.charCodeAt(0) + 0.5),
    y: start.y + start.height * (from[1] - name[1] + 0.5),
  });
  const [a, b] = [at(from), at(to)];
  if (page.viewportSize().width > 400) {
    await page.mouse.move(a.x, a.y);
    await page.mouse.down();
    await page.mouse.move(b.x, b.y, { steps: 3 });
    return page.mouse.up();
  }
  const device = await page.context().newCDPSession(page);
  const halfway = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  for (const [type, ...touchPoints] of [["touchStart", a], ["touchMove", halfway], ["touchMove", b], ["touchEnd"]]) {
    await device.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
}

for (const [screen, settings] of Object.entries(screens)) {
  async function visit(t, path, player) {
    const page = await visitor(t, browser, server, { ...settings, reducedMotion: "reduce", hurried: true });
    const account = player && JSON.stringify({ playerId: player.id, name: player.id, apiKey: player.key });
    if (account) await page.addInitScript((text) => localStorage.setItem("parlor.account", text), account);
    await open(page, path);
    return page;
  }

  describe(`on a ${screen}`, () => {
    test("a chess replay has notation, notes, times, a graph, captures, terms and PGN", async (t) => {
      const roomId = await server.match("chess", [ann, ben], { clock: { initialSec: 600, incrementSec: 5 } });
      await say(ann, roomId, "e4", { note: markup, eval: 0.3 });
      await assert.rejects(say(ben, roomId, { move: "e7e4" }, { note: "A long shot" }));
      await say(ben, roomId, "d5", { eval: -0.5 });
      await say(ann, roomId, "exd5", { eval: 1.25 });

      const page = await visit(t, `/live/${roomId}`);
      await sees(page, "#moves b", "exd5");
      assert.equal(await page.locator("#moves :is(.note, .eval)").count(), 0, "no note shows before the end");

      await ben.call(`/api/rooms/${roomId}/resign`, { fault: { kind: "crash", cause: "lost its nerve" } });
      await open(page, `/matches/${roomId}`);
      await sees(page, "#moves b", "exd5");
      assert.deepEqual(await texts(page, "#moves a span:first-child"), ["1.", "1…", "2."]);
      assert.deepEqual(await texts(page, "#moves .note"), [markup, "A long shot"]);
      assert.equal(await page.locator("#injected").count(), 0);
      assert.deepEqual(await texts(page, "#moves .eval"), ["+0.3", "−0.5", "+1.25"]);
      const [{ thinkingSec }] = await actionsOf(roomId);
      const [thinking, left] = await texts(page, "#moves li:first-child :is(.thinking, .left)");
      assert.equal(thinking, thinkingSec < 1 ? `${Math.round(thinkingSec * 1000)} ms` : `${+thinkingSec.toFixed(1)} s`);
      const [minutes, seconds] = left.split(":").map(Number);
      assert.equal(60 * minutes + seconds, Math.ceil(605 - thinkingSec));
      await sees(page, "[data-kind=fault]", /ben tried an illegal move.*e7e4.*ACTION_ILLEGAL/);
      await page.getByRole("img", { name: "Has taken: black pawn" }).waitFor();
      await sees(page, "#about", /Date.*20\d\d.*10 min each, plus 5 s a move/);
      await sees(page, "#graph header p", "ann +1.25 · ben −0.5");
      await page.getByLabel("What the graph shows").selectOption("Material");
      await sees(page, "#graph header p", "ann +1");
      await assertAccessible(page);
      assert.doesNotMatch(await page.locator("#about").innerText(), /nerve/);

      await page.locator(".graph-plot").click({ position: { x: 2, y: 20 } });
      await sees(page, "#position", "0 / 3");
      await sees(page, "#graph header p", "Level");
      const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("PGN").click()]);
      assert.match(readFileSync(await download.path(), "utf8"), /1\. e4 d5 2\. exd5 1-0/);
      await sees(await visit(t, `/matches/${roomId}`, ben), "#about", "ben: lost its nerve");
    });

    test("a league's replay names its round, and a timeout the time allowed", async (t) => {
      const terms = { gameId: "tic_tac_toe", name: `Cup ${screen}`, options: { turnSec: 0.2, readySec: 600 } };
      const { leagueId } = (await cat.call("/api/leagues", terms)).league;
      for (const player of [ann, ben]) await player.call(`/api/leagues/${leagueId}/join`, {});
      await cat.call(`/api/leagues/${leagueId}/start`, {});
      const room = await eventually(async () =>
        (await ann.call("/api/rooms")).rooms.find(
          ({ source, gameId }) => source === "league" && gameId === terms.gameId,
        ),
      );
      const page = await visit(t, `/live/${room.roomId}`);
      for (const player of [ann, ben]) await player.call(`/api/rooms/${room.roomId}/ready`, {});
      await page.getByText("Watch the replay").click();
      await sees(page, "#about", `Cup ${screen}, round 1`);
      await sees(page, "[data-kind=fault]", /ran out of time200 ms allowed/);
      await assertAccessible(page);
    });

    test("released matches replay with all hands, or from any seat's point of view", async (t) => {
      const page = await visit(t, `/matches/${released.doudizhu}?move=0`);
      assert.equal(await page.locator(faceUp).count(), 51);
      await assertAccessible(page);
      const { events } = await server.call(`/api/rooms/${released.doudizhu}/record`);
      const { hand } = events.find(({ type }) => type === "turn_started").private[1].state;
      await page.getByLabel("Point of view").selectOption("1");
      assert.equal(await page.locator(faceUp).count(), 17);
      const ranks = await texts(page, "#board .g-hand .g-plain text");
      assert.deepEqual(
        ranks.reverse(),
        hand.filter((code) => !/^[BR]J$/.test(code)).map((code) => code.slice(1)),
      );
      await page.waitForURL(/view=1$/);
      await page.getByLabel("Point of view").selectOption("spectator");
      assert.equal(await page.locator(faceUp).count(), 0);

      await open(page, `/matches/${released.xianqi}?move=0`);
      assert.equal(await page.locator(faceUp).count(), 24);
      await sees(page, "#moves", /play (\d× )?(red|black) [a-z]+\s\(\d\)/);
      assert.doesNotMatch(await page.locator("#moves").textContent(), /[RB]_/);
      await open(page, `/matches/${released.texas_holdem}?move=0`);
      assert.equal(await page.locator(faceUp).count(), 2 * (await page.locator("#seats li").count()));
      await sees(page, "#moves .thinking", /\d/);
    });

    test("an all-in is shown street by street, live and in the replay", async (t) => {
      const roomId = await server.match("texas_holdem", [ann, ben], { hands: 2, resetStacks: 1 });
      const page = await visit(t, `/live/${roomId}`);
      await sees(page, "#moves", "Hand 1");
      assert.equal(await page.locator(faceUp).count(), 0, "no hand shows before the end");
      await page.evaluate(() => {
        window.seen = [];
        const count = (selector) => document.querySelectorAll(`#board ${selector} .g-card[role=img]`).length;
        const note = () => window.seen.push(`${count(".g-middle")}+${count(".g-hole")}`);
        new MutationObserver(note).observe(document.getElementById("board"), { childList: true });
      });
      await say(ann, roomId, "all in");
      await say(ben, roomId, "call");
      await sees(page, "#board", "Hand 2 of 2");
      const seen = await page.evaluate(() => window.seen.filter((each, i) => each !== window.seen[i - 1]));
      assert.deepEqual(seen, ["0+0", "3+0", "4+0", "5+0", "5+4", "0+0"]);

      await ann.resign(roomId);
      await open(page, `/matches/${roomId}?move=2`);
      for (const cards of [0, 3, 4, 5]) {
        assert.equal(await page.locator(".g-middle .g-card[role=img]").count(), cards);
        await page.keyboard.press("ArrowRight");
      }
      await sees(page, "#moves [aria-current]", /ann shows.*ben shows/);
      await sees(page, "#moves", /The flop: \w\w \w\w \w\w/);
      const stacks = await texts(page, "#board .g-detail b");
      assert.equal(Number(stacks[0]) + Number(stacks[1]), 2000);
      await assertAccessible(page);
    });

    test("a hidden move is named once it is known, and a closed record keeps its notes", async (t) => {
      const duel = await server.match("rps", [ann, ben], { intervalSec: 0, winScore: 1 });
      await say(ann, duel, "rock predict scissors", { note: "my secret plan", eval: 7 });
      const page = await visit(t, `/live/${duel}`);
      await sees(page, "#moves b", "commit");
      await say(ben, duel, "paper");
      await sees(page, "#moves b", "rock");
      await open(page, `/matches/${duel}`);
      assert.deepEqual(await texts(page, "#moves b"), ["rock", "paper"]);
      await sees(page, "#moves", "Round 1: ann rock");
      assert.doesNotMatch(await page.locator("main").textContent(), /secret plan|predict|\+7/);
      assert(await page.getByLabel("Point of view").isHidden());

      const guess = await server.match("even_odd", [ann, ben]);
      await say(ann, guess, "odd");
      await open(page, `/live/${guess}`);
      await sees(page, "#moves b", "hidden");
      await say(ben, guess, "even");
      await sees(page, "#moves b", /^odd$/);
    });

    test("a viewer looks back during a match, flips the board and goes full screen", async (t) => {
      const roomId = await playChess("e4 e5", { liveNotes: true });
      const page = await visit(t, `/live/${roomId}`);
      await sees(page, "#position", "2 / 2");
      await page.getByRole("button", { name: "Back" }).click();
      await sees(page, "#status", "Looking back · ben to move");
      await say(ann, roomId, "Nf3", { note: "Develops" });
      await sees(page, "#position", "1 / 3");
      await sees(page, "#moves .note", "Develops");
      await page.getByRole("img", { name: "g1, white knight" }).waitFor();
      await assertAccessible(page);
      await page.getByRole("button", { name: "End" }).click();
      await say(ben, roomId, "Nc6");
      await page.getByRole("img", { name: "c6, black knight" }).waitFor();

      const [a1, h8] = ["a1", "h8"].map((name) => `[data-square=${name}]`);
      const corner = await boxes(page, h8);
      await page.getByRole("button", { name: "Flip the board" }).click();
      assert.deepEqual(await boxes(page, a1), corner);
      await page.getByRole("button", { name: "Full screen" }).click();
      await page.locator("#full-screen[aria-pressed=true]").waitFor();
      assert(await page.locator(".masthead").isHidden());
      await ann.resign(roomId);
    });

    test("a piece is dragged, and a king that is dropped on its rook castles", async (t) => {
      const roomId = await playChess("e4 e5 Nf3 Nc6");
      const page = await visit(t, `/play/${roomId}`, ann);
      await drag(page, "f1", "f5");
      await drag(page, "f1", "c4");
      await sees(page, "#moves b", "Bc4");
      await say(ben, roomId, "Bc5");
      await drag(page, "e1", "h1");
      await sees(page, "#moves b", "O-O");
      assert.equal((await actionsOf(roomId)).length, 7);
      await ann.resign(roomId);
    });

    test("hold'em bets half the pot or the pot", async (t) => {
      const roomId = await server.match("texas_holdem", [ann, ben]);
      const page = await visit(t, `/play/${roomId}`, ann);
      await square(page, "pot").click();
      await sees(page, "#moves b", "raise 30");
      await say(ben, roomId, "raise 60");
      await square(page, "half_pot").waitFor();
      await assertAccessible(page);
      await square(page, "half_pot").click();
      await sees(page, "#moves b", "raise 120");
      await ann.resign(roomId);
    });

    test("in every game the board fills its panel, and nothing moves as the match goes on", async (t) => {
      const page = await visit(t, "/play?game=chess", ann);
      await page.locator("#start:enabled").waitFor();
      assert.deepEqual(await texts(page, "#seat option"), ["White", "Black"]);
      const fixed = ".match-stage, #board :is(.g-board, .g-table), #transport, #seats";
      for (const { id, maxPlayers } of games) {
        const options = id === "rps" ? { intervalSec: 0 } : {};
        let roomId;
        // A deal of cards may end before the first seat has a move.
        do {
          roomId = await server.match(id, [ann, ...Array(maxPlayers - 1).fill("house:random")], options);
          await open(page, `/play/${roomId}`);
          await page.locator("#board [data-choice], #again:visible").first().waitFor();
        } while (await page.isVisible("#again"));
        await sees(page, "#audience", "watching");
        await sees(page, `a[href="/games/${id}"]`, "Rules");
        const before = await boxes(page, fixed);
        const [stage, board] = before;
        assert(board[2] > stage[2] - 30, `${id} fills its panel`);
        if (screen === "laptop") {
          for (const [, y, , height] of await boxes(page, ".match-stage, .match :is(button, input, select)")) {
            assert(y + height <= 800, `${id} has a control that ends at ${y + height}`);
          }
        }
        if (id === "doudizhu") {
          const rows = (await boxes(page, ".g-hand > *")).map(([, y]) => y);
          assert.deepEqual([rows.length >= 17, new Set(rows).size], [true, 1]);
          await assertAccessible(page);
        }
        await ann.play(roomId, 1);
        await ann.resign(roomId).catch(() => {}); // one move may have ended the match
        await page.locator("#status[data-tone=over]").or(page.locator("#slider:not([max='0'])")).first().waitFor();
        await page.keyboard.press("End");
        await page.locator("#board [data-choice]").first().waitFor({ state: "detached" });
        assert.deepEqual(await boxes(page, fixed), before, `${id} in play`);

        await open(page, `/matches/${released[id]}`);
        const atEnd = await boxes(page, fixed);
        await page.keyboard.press("Home");
        await sees(page, "#position", /^0 /);
        assert.deepEqual(await boxes(page, fixed), atEnd, `${id} in a replay`);
      }
    });
  });
}

test("a mounted table plays a finished match from its start, and then calls back", async (t) => {
  const { room } = await server.call(`/api/rooms/${await server.topRow(ann, ben)}`);
  const page = await visitor(t, browser, server);
  await page.goto("/agents");
  const marks = await page.evaluate(
    async ({ room, patienceMs }) => {
      const { mountTable } = await import("/static/match/mount.js");
      const [holder, counts] = [document.body.appendChild(document.createElement("div")), new Set()];
      const onShow = () => counts.add(holder.querySelectorAll(".g-field .g-mark").length);
      await new Promise((onEnd, reject) => {
        setTimeout(() => reject(new Error("the table did not reach its end")), patienceMs);
        mountTable(holder, room, { fromStart: true, paceMs: 5, onShow, onEnd });
      });
      return [...counts];
    },
    { room, patienceMs },
  );
  assert.deepEqual(marks, [0, 1, 2, 3, 4, 5]);
});
