// The recorded trips, newest first, each with its first cause and what followed.

import { Card, DOMAIN, download } from "../lib/card.js";
import { h, icon } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { causeName, severityIcon, severityTone, sourceName } from "../lib/verdict.js";
import { valueText } from "./rules.js";

export class TripsCard extends Card {
  static styles = `
    ha-card { gap: 8px; }
    .item { align-items: flex-start; }
    .action { align-self: flex-start; }
  `;

  content() {
    const { t } = this;
    const heading = this.heading(t("trips"));
    if (!this.isLive) return [heading, this.empty("mdi:shield-off", "missing_unavailable")];
    if (!feed.trips.length) return [heading, this.empty("mdi:shield-check-outline", "no_trips")];
    return [
      heading,
      h(
        "ol.list",
        feed.trips.map((trip) => this.#trip(trip)),
      ),
      this.failureNote(),
      h("button.action", { onclick: () => this.#save() }, icon("mdi:download"), t("save_trips")),
    ];
  }

  #trip(trip) {
    const { t, format } = this;
    const seen = [sourceName(this, trip), valueText(this, trip.value, trip)].filter(Boolean);
    const followed = trip.followed_by.map((id) =>
      causeName(this, feed.rules.find((rule) => rule.id === id) ?? { cause: id }),
    );
    const lines = [
      `${t(`safety_${trip.severity}`)} · ${format.moment(trip.at)}`,
      seen.join(": "),
      trip.note,
      followed.length > 0 && t("followed_by", { names: [...new Set(followed)].join(", ") }),
      trip.ended_at && t("ended", { time: format.moment(trip.ended_at) }),
    ];
    const tone = severityTone(trip.severity);
    return h(
      "li.item",
      { key: `${trip.at} ${trip.rule}` },
      h("span.badge", { class: tone }, severityIcon(trip.severity)),
      h(
        "span.grow",
        h("span", causeName(this, trip)),
        lines.map((line) => line && h("span.quiet", line)),
      ),
      !trip.ended_at && h("span.pill", { class: tone }, t("ongoing")),
    );
  }

  /** With the readings of the minute before each trip, which the feed leaves out. */
  async #save() {
    const record = await this.act(`${DOMAIN}.get_safety`, {}, { response: true });
    if (!record) return;
    const file = new Blob([JSON.stringify(record, null, 1)], { type: "application/json" });
    const url = URL.createObjectURL(file);
    download(url, "safety.json");
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }
}
