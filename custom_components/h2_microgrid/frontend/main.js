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

// After an update, a page that stayed open is given the new modules too.
if (!customElements.get(STRATEGY)) {
  customElements.define(STRATEGY, DashboardStrategy);
  window.customStrategies ??= [];
  window.customStrategies.push({
    type: "h2-microgrid",
    strategyType: "dashboard",
    name: "H2 Microgrid",
  });
  await import("./cards/index.js");
}
