// Signing in and out. The token is sent once, and from then on a cookie stands for it.

import { call, get } from "./api.js";
import { byId } from "./dom.js";
import { until } from "./polling.js";
import { showScreen } from "./status.js";

/** Resolves to the session, once it is one that the server admits. */
export async function enter() {
  let session = await until("session", () => get("session"));
  if (!session.admitted) session = await signIn();
  byId("sign-out").hidden = !session.needs_token;
  byId("sign-out").onclick = () => call("DELETE", "session").finally(() => location.reload());
  showScreen("loading");
  return session;
}

function signIn() {
  const form = byId("sign-in");
  showScreen("sign-in");
  byId("token").focus();
  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      try {
        const headers = { Authorization: `Bearer ${byId("token").value.trim()}` };
        await call("POST", "session", {}, { headers });
        const session = await get("session");
        if (!session.admitted) throw new Error("Allow cookies for this page, and try again.");
        form.reset();
        resolve(session);
      } catch (error) {
        byId("refused").textContent = error.message;
      }
    };
  });
}
