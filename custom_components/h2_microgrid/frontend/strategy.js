// Builds the dashboard's views from the site's assets.

import "./cards/index.js";
import { ofType } from "./lib/assets.js";
import { loadTexts } from "./lib/texts.js";

const COLUMNS = 3;
const LINE_COLOURS = { pv: "#ff9800", grid: "#488fc2", battery: "#43a047", fuel_cell: "#00a9b8" };

const own = (name, config) => ({ type: `custom:h2-microgrid-${name}`, ...config });

const section = (span, ...cards) => ({
  type: "grid",
  column_span: span,
  cards: cards.filter(Boolean),
});

export async function dashboard(hass) {
  const [t, layout] = await Promise.all([
    loadTexts(hass),
    hass.callWS({ type: "h2_microgrid/layout" }),
  ]);
  const hasAssets = layout.assets.length > 0;
  const wallboxes = ofType(layout, "wallbox");
  const view = (path, icon, sections) => ({
    ...{ type: "sections", path, title: t(`view_${path}`), icon, max_columns: COLUMNS },
    show_icon_and_title: window.innerWidth >= 700,
    sections: sections.filter(Boolean),
  });
  const views = [
    view("overview", "mdi:view-dashboard", [
      section(COLUMNS, own("status", { safety_path: "safety" })),
      hasAssets && section(2, own("flow")),
      hasAssets && { ...section(1, own("assets")), row_span: 2 },
      hasAssets && graph(2, t("last_hour"), powerLines(layout, t)),
    ]),
    hasAssets && view("plan", "mdi:calendar-clock", [section(COLUMNS, own("plan"))]),
    layout.site &&
      view("safety", "mdi:shield-check", [
        section(COLUMNS, own("safety")),
        section(1, own("trips")),
        section(2, own("rules")),
      ]),
    wallboxes.length > 0 &&
      view("charging", "mdi:ev-station", [
        ...wallboxes.map((box) => charging(box, t)),
        graph(COLUMNS - (wallboxes.length % COLUMNS), t("last_hour"), chargingLines(wallboxes, t)),
      ]),
    view("data", "mdi:chart-line", [
      section(COLUMNS, own("history")),
      section(1, own("recording")),
      section(2, own("links")),
    ]),
  ];
  return { title: layout.site?.name, views: views.filter(Boolean) };
}

/** Our card, then Home Assistant's own for the settings of the chosen mode. */
function charging({ id, entities }, t) {
  const setting = (mode, key, style) =>
    entities.charge_mode &&
    entities[key] && {
      type: "tile",
      entity: entities[key],
      name: t(key),
      features: style ? [{ type: "numeric-input", style }] : [],
      grid_options: { columns: "full" },
      visibility: [{ condition: "state", entity: entities.charge_mode, state: mode }],
    };
  return section(
    1,
    own("wallbox", { asset: id }),
    setting("minimum_plus_solar", "minimum_current", "slider"),
    setting("minimum_plus_solar", "boost_surplus"),
    setting("deadline", "target_energy", "buttons"),
  );
}

function graph(span, title, lines) {
  const entities = lines.filter(({ entity }) => entity);
  const card = {
    type: "history-graph",
    hours_to_show: 1,
    entities,
    grid_options: { columns: "full", rows: 5 },
  };
  return entities.length > 0 && section(span, { type: "heading", heading: title }, card);
}

function powerLines(layout, t) {
  const measured = Object.entries(LINE_COLOURS).flatMap(([type, color]) =>
    ofType(layout, type).map(({ name, inputs }, index) => ({
      entity: inputs.power_w,
      name,
      ...(index === 0 && { color }),
    })),
  );
  return [
    ...measured,
    { entity: layout.site.entities.base_load, name: t("node_load"), color: "#8492a0" },
  ];
}

function chargingLines(wallboxes, t) {
  return wallboxes.flatMap(({ name, inputs, entities }) => [
    { entity: inputs.power_w, name: `${name}: ${t("actual_power")}` },
    { entity: entities.target_power, name: `${name}: ${t("set_power")}` },
  ]);
}
