// Whether the plant is safe, in one line. Only a running site that is heard can say yes.

import { h, icon } from "./dom.js";
import { feed } from "./feed.js";

const LOOKS = {
  ok: ["good", "mdi:shield-check"],
  warn: ["warn", "mdi:shield-alert"],
  stop_asset: ["warn", "mdi:pause-octagon"],
  emergency: ["bad", "mdi:alert-octagon"],
};

export const severityTone = (severity) => LOOKS[severity][0];
export const severityIcon = (severity) => icon(LOOKS[severity][1]);
export const isTripped = (rule) => rule.state === "active" || rule.state === "latched";

/** The cause of a rule or trip in the user's language, which may not be the server's. */
export function causeName(card, { cause, name }) {
  const path = `component.h2_microgrid.entity.sensor.site_safety_cause.state.${cause}`;
  return (cause !== "user_rule" && card.hass.localize(path)) || name || cause;
}

/** Where a rule looks: its entity, or else its asset. */
export function sourceName(card, { entity_id: entityId, source }) {
  return entityId ? card.nameOf(entityId) : source;
}

export function verdict(card) {
  const { t } = card;
  if (feed.link !== "live") {
    const detail = feed.link === "lost" ? t("lost_detail") : "";
    return { tone: "warn", icon: icon("mdi:lan-disconnect"), title: t(feed.link), detail };
  }
  if (!feed.safety) {
    const [title, detail] = [t("not_running"), t("not_running_detail")];
    return { tone: "bad", icon: icon("mdi:shield-off"), title, detail };
  }
  const { state } = feed.safety;
  const look = {
    tone: severityTone(state),
    icon: severityIcon(state),
    title: t(`safety_${state}`),
  };
  if (state === "ok") {
    // The service waits some seconds for a lost gas alarm to return. Until then, nobody knows.
    const lost = feed.rules.find(
      (rule) => rule.cause === "safety_input_lost" && rule.state === "pending",
    );
    if (lost) {
      const [title, detail] = [causeName(card, lost), sourceName(card, lost)];
      return { tone: "warn", icon: severityIcon("warn"), title, detail };
    }
    const count = feed.rules.filter((rule) => rule.state === "no_data").length;
    const all = feed.rules.length;
    return { ...look, detail: t(count ? "rules_blind" : "rules_watching", { count, all }) };
  }
  const first = feed.safety.emergency
    ? feed.trips.find((trip) => trip.severity === "emergency")
    : feed.rules.find(isTripped);
  const parts = first
    ? [causeName(card, first), sourceName(card, first), first.at && card.format.moment(first.at)]
    : [causeName(card, feed.safety)];
  return { ...look, detail: parts.filter(Boolean).join(" · ") };
}

export function banner({ tone, icon: picture, title, detail }) {
  return h(
    "div.verdict",
    { class: tone, role: "status" },
    h("span.badge", picture),
    h("div.grow", h("strong", title), h("span.quiet", detail)),
  );
}

export const BANNER_STYLES = `
.verdict { display: flex; flex: 1 1 260px; align-items: center; gap: 14px; }
.verdict .badge { width: 52px; height: 52px; background: var(--tone); color: #fff; }
.verdict ha-icon { --mdc-icon-size: 30px; }
.verdict strong { font-size: 22px; font-weight: 500; line-height: 1.25; }
.verdict .quiet { font-size: 14px; }
ha-card:has(.verdict.bad) {
  border-color: var(--bad);
  background: color-mix(in srgb, var(--bad) 10%, var(--surface));
}
ha-card:has(.verdict.warn) { border-color: var(--warn); }
`;
