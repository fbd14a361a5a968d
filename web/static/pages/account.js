// Shows whether a player's email address is verified, and has a link sent.

import { call, every } from "../lib/api.js";
import { emailStatusText } from "../lib/email.js";
import { afterTyping, onSubmit, showProblem } from "../lib/form.js";
import { recall } from "../lib/memory.js";
import { byId, fill, typed } from "../lib/page.js";

const route = "/api/account/email";
const account = recall("account");
const keyField = typed("key", HTMLInputElement);
const currentKey = () => keyField.value.trim() || account?.apiKey;

byId("regular").hidden = account === null;
keyField.required = account === null;
fill(byId("account"), account?.name);

afterTyping(keyField, () => {
  showProblem();
  showStatus().catch(showProblem);
});
// A failure here is not shown, so that it cannot replace the answer to the form.
every(3000, () => showStatus().catch(() => {}));

onSubmit(byId("request"), async () => {
  const body = { email: typed("email", HTMLInputElement).value };
  const { email } = await call(route, { key: currentKey(), body });
  fill(byId("status"), emailStatusText(email));
});

async function showStatus() {
  const key = currentKey();
  let text = "";
  try {
    if (key) text = emailStatusText((await call(route, { key })).email);
  } finally {
    if (key === currentKey()) fill(byId("status"), text);
  }
}
