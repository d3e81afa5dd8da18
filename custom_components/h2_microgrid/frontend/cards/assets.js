// Each asset with what it does, the reason, and the time left on the timer that holds it.

import { badge, inOrder } from "../lib/assets.js";
import { Card } from "../lib/card.js";
import { h } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { isNumber } from "../lib/format.js";

const LEVELS = { tank: ["pressure_bar", "bar", 1], battery: ["soc", "%", 0] };
const TROUBLE = ["input_missing", "device_fault", "safety_stop", "emergency_stop"];

export class AssetsCard extends Card {
  static styles = `
    ha-card { gap: 6px; }
    .item { padding: 6px 0; }
    .trouble { color: color-mix(in srgb, var(--bad) 75%, var(--primary-text-color)); font-weight: 500; }
  `;

  content() {
    const rows = inOrder(feed.layout).map((asset) => h("li", { key: asset.id }, this.#row(asset)));
    return [this.heading(this.t("assets")), h("ul.list", rows)];
  }

  #row(asset) {
    const { entities } = asset;
    const reason = this.known(entities.reason);
    const lacking = reason?.attributes.missing_input;
    const why = reason ? this.stateText(entities.reason) : this.t("missing_unavailable");
    return h(
      "button.item",
      { onclick: this.opens(entities.override ?? entities.reason) },
      badge(asset.type),
      h(
        "span.grow",
        h("span", asset.name),
        h(
          "span.quiet",
          { class: TROUBLE.includes(reason?.state) && "trouble" },
          lacking ? `${why}: ${this.nameOf(lacking)}` : why,
        ),
      ),
      h("span.end", this.#figure(asset), this.countdown(asset)),
    );
  }

  #figure(asset) {
    const power = this.power(asset);
    const [role, unit, digits] = LEVELS[asset.type] ?? [];
    const value = role ? this.reading(asset, role) : power.watts;
    if (isNumber(value)) {
      return h("span", role ? this.format.quantity(value, unit, digits) : this.powerText(power));
    }
    const on = this.reading(asset, "on");
    if (value === "not_mapped" && typeof on === "boolean") {
      return h("span", this.t(on ? "on" : "off"));
    }
    return h("span.pill", { class: value !== "not_mapped" && "warn" }, this.t(`missing_${value}`));
  }
}
