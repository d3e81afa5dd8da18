// Loaded on every page of Home Assistant. It registers the strategy at once, because the
// frontend waits only five seconds for one, and fetches the rest meanwhile.

// The frontend replaces the element registry as it starts, and would lose what came before.
await customElements.whenDefined("home-assistant");

const STRATEGY = "ll-strategy-dashboard-h2-microgrid";

class DashboardStrategy extends HTMLElement {
  static noEditor = true;

  static getCreateSuggestions() {
    return { title: "Microgrid", icon: "mdi:hydrogen-station" };
  }

  static async generate(_config, hass) {
    const { dashboard } = await import("./strategy.js");
    return dashboard(hass);
  }
}

// A user may have added this module as a dashboard resource too.
if (!customElements.get(STRATEGY)) {
  customElements.define(STRATEGY, DashboardStrategy);
  window.customStrategies ??= [];
  window.customStrategies.push({
    type: "h2-microgrid",
    strategyType: "dashboard",
    name: "H2 Microgrid",
  });
  const [{ conn }, { reloadAfterRestart }] = await Promise.all([
    window.hassConnection,
    import("./lib/restart.js"),
    import("./cards/index.js"),
  ]);
  reloadAfterRestart(conn);
}
