// How each type of asset looks, in the order in which the dashboard lists them.

import { h, icon } from "./dom.js";
import { isNumber } from "./format.js";

export const ICONS = {
  stack: "mdi:molecule",
  fuel_cell: "mdi:fuel-cell",
  tank: "mdi:storage-tank",
  battery: "mdi:home-battery",
  wallbox: "mdi:ev-station",
  heat_pump: "mdi:heat-pump",
  flexible_load: "mdi:power-plug",
  pv: "mdi:solar-power-variant",
  grid: "mdi:transmission-tower",
  load: "mdi:home",
};

/** Below this, a meter's noise or a standby draw is no flow. */
export const IDLE_W = 30;

export const ofType = (layout, type) => layout.assets.filter((asset) => asset.type === type);

export const inOrder = (layout) => Object.keys(ICONS).flatMap((type) => ofType(layout, type));

export const toneOf = (type) => `--tone: var(--${type})`;

export const badge = (type) => h("span.badge", { style: toneOf(type) }, icon(ICONS[type]));

/** The sum, or the reason why one part is missing: a partial sum would be a wrong figure. */
export function total(readings) {
  return readings.find((each) => !isNumber(each)) ?? readings.reduce((sum, each) => sum + each, 0);
}

export function meter(percent) {
  const width = isNumber(percent) ? Math.min(Math.max(percent, 0), 100) : 0;
  return h("span.meter", { "aria-hidden": "true" }, h("span", { style: `width: ${width}%` }));
}
