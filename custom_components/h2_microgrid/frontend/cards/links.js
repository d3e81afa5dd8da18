// Each device's link over its last hundred polls, and the load on the machine.

import { Card, goesTo } from "../lib/card.js";
import { h } from "../lib/dom.js";
import { feed } from "../lib/feed.js";

const COLUMNS = ["link_connected", "link_errors", "link_latency_mean", "link_latency_max"];
const MACHINE = ["cycle_time", "loop_lag", "cpu", "memory", "disk_free"];

export class LinksCard extends Card {
  static styles = `
    table { width: 100%; border-collapse: collapse; }
    th, td { padding: 7px 0 7px 10px; font-weight: 400; text-align: end; white-space: nowrap; }
    th:first-child { padding-left: 0; text-align: start; white-space: normal; }
    thead th { color: var(--quiet); font-size: 13px; }
    tbody tr { border-top: 1px solid var(--line); }
    th a { color: inherit; text-decoration: none; }
    th a:hover { text-decoration: underline; }
    .figures { grid-template-columns: repeat(auto-fit, minmax(104px, 1fr)); }
    .figure .value { font-size: 16px; }
    @container (max-width: 560px) { .link_connected, .link_latency_max, .link_latency_mean { display: none; } }
  `;

  content() {
    const { t } = this;
    const devices = feed.layout.devices.toSorted((a, b) => a.name.localeCompare(b.name));
    const titles = ["device", "link", ...COLUMNS].map((key) =>
      h("th", { key, class: key, scope: "col" }, t(key)),
    );
    const rows = devices.map((device) => this.#row(device));
    return [
      this.heading(t("link_health")),
      h(
        "div.figures",
        MACHINE.map((key) => this.figure(t(key), this.siteEntities[key])),
      ),
      devices.length
        ? h("table", h("thead", h("tr", titles)), h("tbody", rows))
        : this.empty("mdi:lan", "no_devices"),
    ];
  }

  #row({ name, device_id: deviceId, entities }) {
    const [tone, key] = { on: ["good", "link_up"], off: ["bad", "link_down"] }[
      this.known(entities.link)?.state
    ] ?? ["warn", "missing_unavailable"];
    const page = deviceId && this.hass.user.is_admin && `/config/devices/device/${deviceId}`;
    return h(
      "tr",
      { key: deviceId ?? name },
      h("th", { scope: "row" }, page ? h("a", goesTo(page), name) : name),
      h("td", h("span.pill", { class: tone }, this.t(key))),
      COLUMNS.map((column) => h("td", { class: column }, this.stateText(entities[column]))),
    );
  }
}
