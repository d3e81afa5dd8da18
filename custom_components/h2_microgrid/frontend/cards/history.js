// Charts for a chosen range and entities, live while the range ends now, and the same as CSV.

import { ofType } from "../lib/assets.js";
import { Card, DOMAIN, download } from "../lib/card.js";
import { CHART } from "../lib/chart.js";
import { h, icon, note } from "../lib/dom.js";
import { EntityPicker, PICKER_STYLES } from "../lib/entity-picker.js";
import { feed } from "../lib/feed.js";
import { KEPT_MS, loadSeries, STATES_UP_TO_MS, valueIn } from "../lib/recorder.js";

const HOUR = 3_600_000;
const SPANS = {
  "10_min": HOUR / 6,
  "1_h": HOUR,
  "24_h": 24 * HOUR,
  "7_d": 168 * HOUR,
  "30_d": 720 * HOUR,
};
const RELOAD_MS = 300_000;
const REMEMBERED = "h2_microgrid.history.v1";
const COLOURS = [
  "#ff9800",
  "#488fc2",
  "#43a047",
  "#8492a0",
  "#00a9b8",
  "#9168d8",
  "#e5604d",
  "#d6609f",
];

export class HistoryCard extends Card {
  static styles = `${PICKER_STYLES}
    .header .choices { flex: 0 1 auto; }
    .header .choices button { padding: 0 10px; }
    .charts { display: grid; gap: 20px; }
    .row { align-items: flex-end; }
    .export { padding-top: 14px; border-top: 1px solid var(--line); }
    .field { flex: 1 1 170px; }
    @container (max-width: 560px) { .header .choices, .export .action { flex: 1 1 100%; } .header .choices button { padding: 0 4px; } }
  `;

  #picker = new EntityPicker(this);
  #choice = {
    span: "10_min",
    entities: null,
    dialect: "spreadsheet",
    interval: "",
    ...remembered(),
  };
  #custom = null;
  #series = null;
  #loaded = { key: "", at: 0 };
  #charts = { key: "", specs: [] };
  #loadFailure = "";

  content() {
    const { t } = this;
    const entities = this.#choice.entities ?? this.#usualEntities();
    const [start, end] = this.#range();
    const isValid = start < end;
    if (isValid && feed.link === "live") this.#load(entities, start, end);
    return [
      this.heading(t("history"), this.#spans()),
      this.#custom && h("div.row", this.#timeField("from"), this.#timeField("to")),
      this.#picker.content(entities, (chosen) => this.#choose({ entities: chosen })),
      isValid ? this.#plots(entities, start, end) : this.empty("mdi:calendar-alert", "bad_range"),
      this.#export(entities, isValid),
      this.failureNote(),
    ];
  }

  #usualEntities() {
    const first = (type, role) => ofType(feed.layout, type)[0]?.inputs[role];
    const usual = [
      first("pv", "power_w"),
      first("grid", "power_w"),
      first("battery", "power_w"),
      this.siteEntities.base_load,
      ofType(feed.layout, "tank")[0]?.entities.level,
      first("battery", "soc"),
    ];
    return [...new Set(usual.filter(Boolean))];
  }

  #choose(changes) {
    Object.assign(this.#choice, changes);
    try {
      localStorage.setItem(REMEMBERED, JSON.stringify(this.#choice));
    } catch {
      // A private window stores nothing, and the choice then lasts for this visit.
    }
    this.refresh();
  }

  #range() {
    const now = feed.now();
    if (!this.#custom) return [now - (SPANS[this.#choice.span] ?? HOUR), now];
    return [this.#custom.from, this.#custom.to].map((text) => this.format.fromField(text));
  }

  #spans() {
    const pressed = this.#custom ? "custom" : this.#choice.span;
    const local = (at) => this.format.toField(at);
    const pick = (span) => {
      if (span === pressed) return;
      const [start, end] = this.#range();
      this.#custom = span === "custom" ? { from: local(start), to: local(end + 60_000) } : null;
      this.#choose(this.#custom ? {} : { span });
    };
    const button = (span) =>
      h(
        "button",
        { key: span, "aria-pressed": String(span === pressed), onclick: () => pick(span) },
        this.t(`span_${span}`),
      );
    const group = { role: "group", "aria-label": this.t("range") };
    return h("div.choices", group, [...Object.keys(SPANS), "custom"].map(button));
  }

  #timeField(which) {
    const onchange = ({ target }) => {
      this.#custom[which] = target.value;
      this.refresh();
    };
    const input = h("input", { type: "datetime-local", value: this.#custom[which], onchange });
    return h("label.field", { key: which }, h("span.label", this.t(which)), input);
  }

  async #load(entities, start, end) {
    const key = JSON.stringify([entities, this.#custom ?? this.#choice.span]);
    const now = feed.now();
    // After a pause, such as a hidden tab, the live points have a hole that only the recorder fills.
    const isFresh = now - this.#loaded.at < RELOAD_MS && now - this.#loaded.seenAt < 5000;
    this.#loaded.seenAt = now;
    if (key === this.#loaded.key && isFresh) return;
    if (key !== this.#loaded.key) this.#series = null;
    const request = { key, at: now, seenAt: now };
    this.#loaded = request;
    let [series, failure] = [{}, ""];
    try {
      if (entities.length) series = await loadSeries(this.hass, entities, start, end, now);
    } catch (error) {
      failure =
        error.code === "unknown_command" ? this.t("no_recorder") : await this.explain(error);
    }
    if (this.#loaded !== request) return;
    [this.#series, this.#loadFailure] = [series, failure];
    this.#charts.key = "";
    this.refresh();
  }

  #plots(entities, start, end) {
    if (!entities.length) return this.empty("mdi:chart-line", "no_entities");
    if (!this.#series) return this.empty("mdi:chart-line", "loading");
    const isLive = this.#isLive(start, end);
    if (isLive) this.#extend(entities, end);
    const key = isLive ? String(Math.floor(end / 1000)) : this.#loaded.key;
    if (key !== this.#charts.key) this.#charts = { key, specs: this.#specs(entities, start, end) };
    const { specs } = this.#charts;
    return [
      this.#loadFailure && note("warn", "mdi:alert", this.#loadFailure),
      specs.length
        ? h(
            "div.charts",
            specs.map((spec) => h(CHART, { key: spec.key, ".spec": spec })),
          )
        : this.empty("mdi:chart-line", "no_history"),
    ];
  }

  #isLive(start, end) {
    return !this.#custom && end - start <= STATES_UP_TO_MS;
  }

  #extend(entities, now) {
    for (const entityId of entities) {
      this.#series[entityId] ??= [];
      const points = this.#series[entityId];
      const value = valueIn(this.known(entityId)?.state ?? "");
      if (value !== points.at(-1)?.[1]) points.push([now, value]);
    }
  }

  /** One chart a unit, and one for each entity whose states are words. */
  #specs(entities, start, end) {
    const specs = new Map();
    const now = feed.now();
    entities.forEach((entityId, index) => {
      // A range may reach into the future, where the last state does not hold.
      const raw = [...(this.#series[entityId] ?? []), [now + 1000, null]];
      const state = this.hass.states[entityId];
      const unit = state?.attributes.unit_of_measurement ?? "";
      const seen = [...new Set(raw.map(([, value]) => value))].filter((value) => value !== null);
      const isWords = !unit && seen.some((value) => Number.isNaN(Number(value)));
      const words = isWords && (seen.every(isOnOrOff) ? ["off", "on"] : seen.sort());
      const points = raw.map(([at, value]) => {
        const number = value === null ? NaN : words ? words.indexOf(value) : Number(value);
        return [at, Number.isFinite(number) ? number : null];
      });
      const key = words ? entityId : unit;
      const last = raw.findLastIndex(([, value]) => value !== null);
      // The legend reads the last moment that has a value.
      const rest = last < 0 ? 0 : raw[last + 1][0] - 1;
      if (!specs.has(key)) {
        const title = this.#titleOf(unit, words, state?.attributes.device_class);
        specs.set(key, {
          key,
          title,
          unit,
          start,
          end,
          format: this.format,
          series: [],
          rest: 0,
          ...(unit === "%" && { lowest: 0, highest: 100 }),
        });
      }
      const spec = specs.get(key);
      const colour = COLOURS[index % COLOURS.length];
      spec.series.push({ name: this.nameOf(entityId), colour, points, filled: isWords });
      spec.rest = Math.max(spec.rest, rest);
      if (words) {
        spec.words = words.map((word) => (state ? this.hass.formatEntityState(state, word) : word));
        spec.height = 70;
      }
    });
    const all = [...specs.values()];
    if (!all.some(({ rest }) => rest)) return [];
    // A live chart must not show an old value as if it were the present one.
    return this.#isLive(start, end) ? all.map((spec) => ({ ...spec, rest: end })) : all;
  }

  #titleOf(unit, words, deviceClass) {
    if (words) return this.t("state");
    // Many quantities share the percent.
    const name =
      unit &&
      unit !== "%" &&
      this.hass.localize(`component.sensor.entity_component.${deviceClass}.name`);
    return name || this.t("value");
  }

  #export(entities, isValid) {
    const { t } = this;
    const select = (name, values, prefix) =>
      h(
        "label.field",
        { key: name },
        h("span.label", t(name)),
        h(
          "select",
          {
            ".value": this.#choice[name],
            oninput: ({ target }) => this.#choose({ [name]: target.value }),
          },
          values.map((value) => h("option", { value }, t(`${prefix}_${value || "changes"}`))),
        ),
      );
    const save = { disabled: !isValid || !entities.length, onclick: () => this.#save(entities) };
    return h(
      "div.row.export",
      select("dialect", ["spreadsheet", "plain"], "dialect"),
      select("interval", ["", "1", "60", "900", "statistics"], "rows"),
      h("button.action.primary", save, icon("mdi:download"), t("download_csv")),
      this.#choice.interval !== "statistics" &&
        feed.now() - this.#range()[0] > KEPT_MS &&
        h("p.quiet", t("purged")),
    );
  }

  async #save(entities) {
    const [start, end] = this.#range().map((moment) => new Date(moment).toISOString());
    const { dialect, interval } = this.#choice;
    const rows =
      interval === "statistics" ? { statistics: true } : interval && { interval: Number(interval) };
    const request = { entity_id: entities, start, end, dialect, ...rows };
    const file = await this.act(`${DOMAIN}.export_history`, request, { response: true });
    if (file) download(this.hass.hassUrl(file.url), file.filename);
  }
}

const isOnOrOff = (state) => state === "on" || state === "off";

function remembered() {
  try {
    return JSON.parse(localStorage.getItem(REMEMBERED));
  } catch {
    return null;
  }
}
