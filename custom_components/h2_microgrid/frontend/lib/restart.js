// Brings the dashboard back on a screen that stays open while Home Assistant restarts.
//
// The connection returns before the integration does. The frontend then finds no such
// dashboard and never asks again, so the page is loaded anew once the dashboard is there.

const PANEL = "h2-microgrid";
const LOOK_EVERY_MS = 2000;

const isShown = () => location.pathname.split("/")[1] === PANEL;

export function reloadAfterRestart(connection) {
  let timer;
  let wasAway = false;

  async function look() {
    clearTimeout(timer);
    if (!isShown()) return;
    const panels = await connection.sendMessagePromise({ type: "get_panels" }).catch(() => null);
    if (!panels?.[PANEL]) {
      wasAway ||= Boolean(panels);
      timer = setTimeout(look, LOOK_EVERY_MS);
    } else if (wasAway && isShown()) {
      location.reload();
    }
  }

  connection.addEventListener("ready", look);
}
