// One wallbox: its state, set and actual power, mode, slider and session.

import { badge, IDLE_W, meter, ofType } from "../lib/assets.js";
import { Card } from "../lib/card.js";
import { h } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { isNumber } from "../lib/format.js";

export class WallboxCard extends Card {
  static styles = `
    .header { flex-wrap: nowrap; }
    h2 { line-height: 1.3; }
    .powers { display: grid; grid-template-columns: 1fr 1fr; gap: 16px; }
    .powers .value { margin-bottom: 4px; font-size: 26px; font-weight: 500; line-height: 1.25; }
    .powers .value.quiet { font-size: 15px; line-height: 32px; }
    .choices { display: grid; grid-template-columns: repeat(3, 1fr); }
    .choices button { min-height: 44px; padding: 2px 6px; line-height: 1.2; }
    form.row { align-items: flex-end; }
    form .field { flex: 1; }
    .slider { display: grid; grid-template-columns: 1fr auto; }
    .slider input { grid-column: span 2; height: 32px; margin: 0; accent-color: var(--wallbox); }
    .slider.unused input { opacity: 0.45; }
    .figures { grid-template-columns: repeat(3, 1fr); margin-top: 6px; }
    .figure .value { font-size: 16px; }
  `;

  /** Where the user holds the slider, until the entity has followed. */
  #heldKw = null;

  content() {
    const { t, format } = this;
    const boxes = ofType(feed.layout, "wallbox");
    const box = boxes.find(({ id }) => id === (this.config.asset ?? id));
    if (!box) return this.empty("mdi:ev-station", "no_wallbox");
    const { entities } = box;
    const [tone, state] = this.#state(box);
    const mostW = 1000 * this.hass.states[entities.fixed_power]?.attributes.max;
    const setW = this.numberOf(entities.target_power, "W");
    const actual = this.power(box);
    const power = (label, { watts, isEstimate }, colour) =>
      h(
        "div.grow",
        { style: `--tone: var(--${colour})` },
        h("span.label", t(label)),
        h(
          "span.value",
          { class: !isNumber(watts) && "quiet" },
          this.powerText({ watts, isEstimate }),
        ),
        meter((100 * watts) / mostW),
      );
    const estimated = this.known(entities.session_energy)?.attributes.estimated;
    return [
      h(
        "div.header",
        badge("wallbox"),
        h("div.grow", h("h2", box.name), h("span.quiet", this.stateText(entities.reason))),
        h("span.end", h("span.pill", { class: tone }, t(state)), this.countdown(box)),
      ),
      h(
        "div.powers",
        power(actual.isEstimate ? "estimated_power" : "actual_power", actual, "wallbox"),
        power("set_power", { watts: isNumber(setW) ? setW : "unavailable" }, "load"),
      ),
      ["observe", "off"].includes(this.known(this.siteEntities.mode)?.state) &&
        h("p.note", t("not_automatic")),
      this.choices(entities.charge_mode, t("charge_mode")),
      this.#slider(entities),
      this.known(entities.charge_mode)?.state === "deadline" && this.#deadline(entities.deadline),
      this.failureNote(),
      h(
        "section",
        h("h3", t(estimated ? "session_estimated" : "session")),
        h(
          "div.figures",
          this.figure(t("energy"), entities.session_energy),
          this.figure(t("solar_share"), entities.session_solar_share),
          this.figure(
            t("duration"),
            entities.session_duration,
            format.quantity(this.numberOf(entities.session_duration, "min"), "min", 0),
          ),
        ),
      ),
    ];
  }

  #state(box) {
    const [fault, charging, plugged, on, watts] = [
      "fault",
      "charging",
      "plugged",
      "on",
      "power_w",
    ].map((role) => this.reading(box, role));
    if (fault === true) return ["bad", "fault"];
    if (charging === true || (charging === "not_mapped" && watts >= IDLE_W)) {
      return ["good", "charging"];
    }
    if (typeof plugged === "boolean") return ["", plugged ? "plugged" : "no_car"];
    if (plugged !== "not_mapped") return ["warn", `missing_${plugged}`];
    const current = this.reading(box, "current_a");
    const allowed = on === "not_mapped" && isNumber(current) ? current > 0 : on;
    if (typeof allowed !== "boolean") return ["warn", "missing_unavailable"];
    return ["", allowed ? "on" : "off"];
  }

  #deadline(entityId) {
    const { format } = this;
    const onsubmit = (event) => {
      event.preventDefault();
      const datetime = new Date(
        format.fromField(event.target.elements.deadline.value),
      ).toISOString();
      this.act("datetime.set_value", { entity_id: entityId, datetime });
    };
    const moment = Date.parse(this.known(entityId)?.state);
    const value = isNumber(moment) && format.toField(moment);
    const input = h("input", {
      type: "datetime-local",
      name: "deadline",
      required: true,
      value,
      key: value,
    });
    const label = h("span.label", this.t(moment > feed.now() ? "deadline" : "no_deadline"));
    return (
      entityId &&
      h("form.row", { onsubmit }, h("label.field", label, input), h("button.action", this.t("set")))
    );
  }

  #slider({ fixed_power: entityId, charge_mode: mode }) {
    const attributes = this.hass.states[entityId]?.attributes;
    if (!attributes) return null;
    const value = this.#heldKw ?? this.numberOf(entityId);
    const inUse = this.known(mode)?.state === "fixed";
    const oninput = ({ target }) => {
      this.#heldKw = target.valueAsNumber;
      this.refresh();
    };
    const onchange = async ({ target: { valueAsNumber: wanted } }) => {
      await this.act("number.set_value", { entity_id: entityId, value: wanted });
      setTimeout(() => {
        if (this.#heldKw === wanted) this.#heldKw = null;
      }, 1000);
    };
    const { min, max, step, unit_of_measurement: unit } = attributes;
    return h(
      "label.slider",
      { class: !inUse && "unused" },
      h("span.label", this.t(inUse ? "fixed_power" : "fixed_power_unused")),
      h("span", this.format.quantity(value, unit, 1)),
      h("input", {
        ...{ type: "range", min, max, step, oninput, onchange },
        disabled: !isNumber(value),
        ".value": String(isNumber(value) ? value : min),
      }),
    );
  }
}
