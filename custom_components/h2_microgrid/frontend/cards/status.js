// The head of the overview: is it safe, who is in charge, and how long the stores last.

import { ofType } from "../lib/assets.js";
import { Card, goesTo } from "../lib/card.js";
import { h, note } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { BANNER_STYLES, banner, verdict } from "../lib/verdict.js";

const HYDROGEN = ["stack", "fuel_cell", "tank"];
const SETTINGS = "/config/integrations/integration/h2_microgrid";

export class StatusCard extends Card {
  static styles = `${BANNER_STYLES}
    .head { gap: 14px; }
    .head > a { display: flex; flex: 100 1 280px; border-radius: 10px; color: inherit; text-decoration: none; }
    .head .choices { flex: 1 1 auto; }
  `;

  content() {
    const { t, siteEntities: entities } = this;
    if (!feed.layout.site) return this.#firstSteps("no_site");
    const state = banner(verdict(this));
    const path = this.config.safety_path;
    const link = path && goesTo(`/${location.pathname.split("/")[1]}/${path}`);
    return [
      h("div.row.head", link ? h("a", link, state) : state, this.choices(entities.mode, t("mode"))),
      this.failureNote(),
      this.#notes(),
      feed.layout.assets.length ? this.#figures() : this.#firstSteps("no_assets"),
    ];
  }

  #firstSteps(key) {
    const link = h("a.action.primary", goesTo(SETTINGS), this.t("open_settings"));
    return this.empty("mdi:hydrogen-station", key, this.hass.user.is_admin && link);
  }

  #notes() {
    const { t, siteEntities: entities } = this;
    const state = (key) => this.known(entities[key])?.state;
    const [chosen, active] = [state("strategy"), state("active_strategy")];
    const silent = feed.layout.devices.filter(
      ({ entities }) => feed.link === "live" && this.known(entities.link)?.state !== "on",
    );
    const lacksGasAlarm =
      this.isLive &&
      feed.layout.assets.some(({ type }) => HYDROGEN.includes(type)) &&
      !feed.rules.some(({ cause }) => cause === "gas_alarm");
    return [
      lacksGasAlarm && note("warn", "mdi:smoke-detector-off", t("no_gas_alarm")),
      this.isLive && feed.readings.control_failed && note("bad", "mdi:alert", t("control_failed")),
      state("stores_critical") === "on" && note("bad", "mdi:battery-alert", t("stores_critical")),
      silent.length > 0 &&
        note(
          "warn",
          "mdi:lan-disconnect",
          t("devices_silent", { names: silent.map(({ name }) => name).join(", ") }),
        ),
      state("commissioning") === "on" && note("warn", "mdi:progress-wrench", t("commissioning")),
      state("mode") === "observe" && note("", "mdi:eye-outline", t("observing")),
      state("mode") === "automatic" &&
        active &&
        active !== chosen &&
        note("", "mdi:strategy", t("fallback", { chosen: this.stateText(entities.strategy) })),
    ];
  }

  #figures() {
    const { t, format, siteEntities: entities } = this;
    const [tank] = ofType(feed.layout, "tank");
    const surplusW = this.numberOf(entities.surplus, "W");
    return h(
      "div.figures",
      this.figure(
        t("autonomy"),
        entities.autonomy,
        format.hours(this.numberOf(entities.autonomy, "h")),
      ),
      this.figure(t("hydrogen_stored"), tank?.entities.mass),
      this.figure(t("surplus"), entities.surplus, format.power(surplusW)),
      this.figure(t("strategy"), entities.strategy, this.stateText(entities.active_strategy)),
    );
  }
}
