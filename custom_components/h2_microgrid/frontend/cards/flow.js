// The live flow diagram: sources left of the bus, consumers right of it, hydrogen below.

import { badge, IDLE_W, meter, ofType, toneOf, total } from "../lib/assets.js";
import { Card } from "../lib/card.js";
import { h } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { isNumber, NO_VALUE } from "../lib/format.js";
import { FLOW_STYLES } from "./flow-styles.js";

const SOURCES = ["pv", "grid", "battery"];
const CONSUMERS = ["load", "wallbox", "heat_pump", "flexible_load"];

export class FlowCard extends Card {
  static styles = FLOW_STYLES;

  content() {
    const { t } = this;
    const [left, right] = [SOURCES, CONSUMERS].map((types) =>
      types.map((type) => this.#node(type)).filter(Boolean),
    );
    const rows = Array.from({ length: Math.max(left.length, right.length) }, (_, row) => [
      left[row],
      right[row],
    ]);
    const [cells, stacks] = [this.#node("fuel_cell"), this.#node("stack")];
    if (cells || stacks) rows.push([cells, stacks]);
    const [tank] = ofType(feed.layout, "tank");
    const key = (kind) => h("span.key", h("span.sample", { class: kind }), t(kind));
    return [
      this.heading(t("flow"), key("power"), tank && key("hydrogen")),
      h(
        "div.diagram",
        rows.map((pair, row) => this.#row(pair, row, rows)),
        tank && this.#hydrogen(tank, cells, stacks),
      ),
    ];
  }

  /** All assets of a type as one. Its power is positive from left to right. */
  #node(type) {
    if (type === "load") {
      const watts = this.isLive ? feed.readings.load_w : "unavailable";
      return { type, watts, entityId: this.siteEntities.base_load, assets: [] };
    }
    const assets = ofType(feed.layout, type);
    if (!assets.length) return null;
    const powers = assets.map((asset) => this.power(asset));
    const watts = total(powers.map((power) => power.watts));
    const isEstimate = powers.some((power) => power.isEstimate);
    const [{ inputs, entities }] = assets;
    return {
      type,
      watts,
      isEstimate,
      entityId: inputs.power_w ?? inputs.soc ?? entities.reason,
      assets,
    };
  }

  #row([source, consumer], row, rows) {
    const [above, below] = [busFlow(rows, row), busFlow(rows, row + 1)];
    return h(
      "div.tier",
      { key: row },
      source ? [this.#box(source), wire("across", source.watts)] : [h("span"), h("span")],
      h(
        "span.bus",
        { "aria-hidden": "true" },
        row > 0 && wire("down upper", above),
        row < rows.length - 1 && wire("down lower", below),
        h("span.joint"),
      ),
      consumer && [wire("across", consumer.watts), this.#box(consumer)],
    );
  }

  #box(node) {
    const { type, watts, isEstimate, entityId } = node;
    const isSigned = type === "grid" || type === "battery";
    const value = isNumber(watts)
      ? this.powerText({ watts: isSigned ? Math.abs(watts) : watts, isEstimate })
      : NO_VALUE;
    const look = isNumber(watts) ? Math.abs(watts) >= IDLE_W && "active" : "missing";
    return h(
      "button.node",
      { key: type, class: look, style: toneOf(type), onclick: this.opens(entityId) },
      badge(type),
      h(
        "span.grow",
        h("span.label", this.t(`node_${type}`)),
        h("span.value", value),
        h("span.label.detail", this.#detail(node)),
        type === "battery" && meter(this.#soc()),
      ),
    );
  }

  #soc() {
    return this.isLive ? feed.readings.soc : NaN;
  }

  #detail({ type, watts, assets }) {
    const { t } = this;
    const count = (role) => assets.filter((asset) => this.reading(asset, role) === true).length;
    const knows = (role) => assets.every((asset) => typeof this.reading(asset, role) === "boolean");
    const missing = !isNumber(watts) && t(`missing_${watts}`);
    const way = (positive, negative) =>
      missing || t(Math.abs(watts) < IDLE_W ? "idle" : watts > 0 ? positive : negative);
    if (type === "battery") {
      return `${this.format.quantity(this.#soc(), "%", 0)} · ${way("discharging", "charging")}`;
    }
    if (type === "grid") return count("off_grid") ? t("outage") : way("importing", "exporting");
    if (missing && watts !== "not_mapped") return missing;
    if (type === "wallbox" && knows("plugged")) {
      return t("count_plugged", { count: count("plugged"), all: assets.length });
    }
    if (assets.length && knows("on")) {
      if (assets.length === 1) return t(count("on") ? "on" : "off");
      return t("count_on", { count: count("on"), all: assets.length });
    }
    return missing;
  }

  #hydrogen(tank, cells, stacks) {
    const { t, format } = this;
    const level = this.numberOf(tank.entities.level);
    const pressure = this.reading(tank, "pressure_bar");
    const made = total((stacks?.assets ?? []).map((stack) => this.reading(stack, "flow_nl_h")));
    const makes = made === "not_mapped" ? this.#runs(stacks) : isNumber(made) ? made > 0 : made;
    const pipe = (side, flows, label) =>
      h(
        "span.pipes",
        { class: side },
        wire("down hydrogen", gas(flows, side === "right" ? 1 : -1)),
        wire("across hydrogen", gas(flows, -1)),
        label && h("span.label", label),
      );
    const details = isNumber(pressure)
      ? `${format.quantity(pressure, "bar", 1)} · ${this.stateText(tank.entities.mass)}`
      : t(`missing_${pressure}`);
    return h(
      "div.gas",
      cells ? pipe("left", this.#runs(cells)) : h("span.pipes"),
      h(
        "button.node",
        {
          class: isNumber(pressure) ? "active" : "missing",
          style: toneOf("tank"),
          onclick: this.opens(tank.entities.level),
        },
        badge("tank"),
        h(
          "span.grow",
          h("span.label", t("node_tank")),
          h("span.value", format.quantity(level, "%", 0)),
          h("span.label.detail", details),
          meter(level),
        ),
      ),
      stacks && pipe("right", makes, made > 0 && format.quantity(made, "NL/h", 0)),
    );
  }

  /** Whether these converters work, or the reason why that is not known. */
  #runs({ watts, assets }) {
    if (isNumber(watts)) return watts >= IDLE_W;
    if (watts !== "not_mapped") return watts;
    const switches = assets.map((asset) => this.reading(asset, "on"));
    return switches.includes(true) || (switches.find((on) => on !== false) ?? false);
  }
}

/** A pipe has no figure, only a direction. */
const gas = (flows, direction) => (typeof flows === "boolean" ? flows * direction * IDLE_W : flows);

/** The power down the bus just above a row: from the rows above it, or else from those below. */
function busFlow(rows, row) {
  const fed = (part) =>
    total(
      part.flatMap(([source, consumer]) => [
        source?.watts ?? 0,
        isNumber(consumer?.watts) ? -consumer.watts : (consumer?.watts ?? 0),
      ]),
    );
  // The load is worked out from the others, and stands in the first row: prefer what is measured.
  const below = fed(rows.slice(row));
  return isNumber(below) ? -below : fed(rows.slice(0, row));
}

function wire(kind, watts) {
  const flows = watts > 0 ? "flows" : "flows back";
  const state = isNumber(watts) ? Math.abs(watts) >= IDLE_W && flows : "unknown";
  return h("span.wire", { class: `${kind} ${state || ""}`, "aria-hidden": "true" });
}
