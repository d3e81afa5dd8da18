// Each safety rule's state. Those that need a look come first; the rest fold away by cause.

import { Card } from "../lib/card.js";
import { h, icon } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { causeName, severityTone, sourceName } from "../lib/verdict.js";

const BY_URGENCY = ["active", "latched", "pending", "no_data", "suspended"];

export class RulesCard extends Card {
  static styles = `
    ha-card { gap: 8px; }
    summary.item { list-style: none; }
    summary.item::-webkit-details-marker { display: none; }
    summary ha-icon { color: var(--quiet); }
    summary > ha-icon:first-child { color: var(--good); }
    details[open] summary > ha-icon:last-child { transform: rotate(180deg); }
    details ul { margin: 0 0 8px 32px; }
    .groups { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); align-items: start; gap: 0 28px; }
    .groups > li { border-top: 1px solid var(--line); }
    button.item:disabled { opacity: 1; }
  `;

  content() {
    const { t } = this;
    const heading = this.heading(t("rules"));
    if (!this.isLive) return [heading, this.empty("mdi:shield-off", "missing_unavailable")];
    const urgent = BY_URGENCY.flatMap((state) => feed.rules.filter((rule) => rule.state === state));
    const groups = new Map();
    for (const rule of feed.rules.filter(({ state }) => state === "ok")) {
      const name = causeName(this, rule);
      groups.set(name, [...(groups.get(name) ?? []), rule]);
    }
    const row = (rule) => this.#rule(rule, causeName(this, rule));
    return [
      heading,
      urgent.length > 0 && [h("ul.list", urgent.map(row)), h("h3", t("rules_ok"))],
      h(
        "ul.groups",
        [...groups].map(([name, rules]) => this.#group(name, rules)),
      ),
    ];
  }

  #group(name, rules) {
    const count = rules.length > 1 ? `${rules.length} × ` : "";
    const summary = h(
      "summary.item",
      icon("mdi:check-circle"),
      h("span.grow", name),
      h("span.quiet", count + this.t("rule_ok")),
      icon("mdi:chevron-down"),
    );
    const rows = rules.map((rule) => this.#rule(rule));
    return h("li", { key: name }, h("details", summary, h("ul", rows)));
  }

  #rule(rule, title) {
    const { t } = this;
    const source = sourceName(this, rule) ?? feed.layout.site.name;
    const tone = { active: severityTone(rule.severity), ok: "good", suspended: "" }[rule.state];
    const value = feed.safety.values[rule.id];
    const terms = [title && source, this.#limit(rule), t(`safety_${rule.severity}`)];
    return h(
      "li",
      { key: rule.id },
      h(
        "button.item",
        { disabled: !rule.entity_id, onclick: this.opens(rule.entity_id) },
        h(
          "span.grow",
          h("span", title ?? source),
          h("span.quiet", terms.filter(Boolean).join(" · ")),
        ),
        h(
          "span.end",
          h("span.pill", { class: tone ?? "warn" }, t(`rule_${rule.state}`)),
          value !== "unavailable" && h("span.quiet", valueText(this, value, rule)),
        ),
      ),
    );
  }

  #limit({ check, limit, unit, delay_s: delay, entity_id: entityId }) {
    const sign = entityId && { above: ">", below: "<" }[check];
    const wait = delay >= 120 ? [delay / 60, "min"] : [delay, "s"];
    return [
      sign && `${sign}\u00a0${this.format.quantity(limit, unit)}`,
      delay > 0 && this.t("after", { time: this.format.quantity(...wait, 0) }),
    ]
      .filter(Boolean)
      .join(" ");
  }
}

/** What a rule saw. An input that is worked out from others has no unit to show it in. */
export function valueText(card, value, { unit, entity_id: entityId }) {
  if (!entityId || value === null || value === undefined) return "";
  if (typeof value === "boolean") return card.t(value ? "on" : "off");
  if (typeof value === "string") return card.t(`missing_${value}`);
  return card.format.quantity(Number(value.toPrecision(4)), unit);
}
