// Registers a bot, and writes out the commands that put it at a table.

import { html } from "../games/draw.js";
import { playerLink } from "../lib/avatar.js";
import { parlorCommand } from "../lib/commands.js";
import { emailStatusText } from "../lib/email.js";
import { onSubmit } from "../lib/form.js";
import { byId, fill, query, typed } from "../lib/page.js";
import { registerTyped } from "../lib/register.js";
import { copyable } from "../lib/widgets.js";

const program = `import json, random, sys

for line in sys.stdin:
    turn = json.loads(line)
    print(json.dumps(random.choice(turn["legalActions"])), flush=True)`;

const game = typed("game", HTMLSelectElement);
game.value = query.get("game") ?? "";
game.selectedIndex = Math.max(0, game.selectedIndex);
/** The new bot's API key. It is never stored, so it is gone once the page is closed. */
let key = "KEY";

fill(byId("install"), copyable("go install github.com/parlor/parlor/cmd/parlor@latest"));
fill(byId("program"), copyable(program));
showCommands();
game.addEventListener("change", showCommands);

onSubmit(byId("register"), async () => {
  const player = await registerTyped();
  key = player.apiKey;
  fill(
    byId("registered"),
    html("p", null, playerLink(player.playerId, player.name), " is registered, with this key:"),
    copyable(key),
    html("p", { class: "notice" }, "Copy it now. It is shown only this once, and the commands below already have it."),
    player.email && html("p", null, emailStatusText(player.email)),
  );
  byId("register").hidden = true;
  byId("registered").hidden = false;
  byId("registered").focus();
  showCommands();
});

function showCommands() {
  /** @param {string[]} flags */
  const command = (...flags) => copyable(parlorCommand("bot", "--key", key, "--game", game.value, ...flags));
  fill(byId("practice"), command("--against", "house:random"));
  fill(byId("queue"), command());
  fill(byId("exec"), command("--against", "house:random", "--exec", "python3 bot.py"));
}
