// The next two days: forecast, prices, planned flows and storage levels.

import { Card } from "../lib/card.js";
import { CHART } from "../lib/chart.js";
import { h, note } from "../lib/dom.js";
import { feed } from "../lib/feed.js";

const RENEW_MS = 120_000;
const RETRY_MS = 15_000;
const QUARTER_MS = 900_000;
// A plan's column, its text, its colour, and its sign as a supply to the site.
const FLOWS = [
  ["pv_w", "node_pv", "var(--pv)", 1],
  ["load_w", "node_load", "var(--load)", -1],
  ["battery_w", "node_battery", "var(--battery)", 1],
  ["stacks_w", "node_stack", "var(--hydrogen)", -1],
  ["fuel_cell_w", "node_fuel_cell", "#00796b", 1],
  ["cars_w", "node_wallbox", "var(--wallbox)", -1],
  ["grid_w", "node_grid", "var(--grid)", 1],
  ["unserved_w", "unserved", "var(--bad)", 1],
];

export class PlanCard extends Card {
  static styles = `
    .row .choices { flex: 0 1 auto; }
    .charts { display: grid; grid-template-columns: 1fr 1fr; gap: 22px 28px; margin-top: 4px; }
    .charts > :first-child, .charts > :nth-child(even):last-child { grid-column: 1 / -1; }
    @container (max-width: 720px) { .charts { grid-template-columns: 1fr; } .row .choices { display: grid; flex: 1 1 100%; grid-template-columns: 1fr 1fr; } }
  `;

  #plan = null;
  #charts = null;
  #dueAt = 0;
  #askedFor = "";
  #isAsking = false;

  content() {
    const { t, siteEntities: entities } = this;
    if (!this.isLive)
      return [
        this.heading(t("view_plan")),
        this.empty("mdi:calendar-clock", "missing_unavailable"),
      ];
    this.#renew();
    const plan = this.#plan;
    const made = plan?.made_at && this.format.date(plan.made_at, { timeStyle: "short" });
    return [
      this.heading(t("plan_title"), made && h("span.quiet", t("plan_made", { time: made }))),
      h(
        "div.row",
        h("span.label", t("site_strategy")),
        this.choices(entities.strategy, t("strategy")),
      ),
      this.failureNote(),
      plan && this.#note(plan),
      h(
        "div.figures",
        this.figure(t("pv_today"), entities.pv_forecast_rest_of_today),
        this.figure(t("pv_tomorrow"), entities.pv_forecast_tomorrow),
        this.figure(t("load_24h"), entities.load_forecast_24h),
        plan?.in_use && this.figure(t("hydrogen_value"), entities.hydrogen_value),
        plan?.in_use && this.figure(t("plan_gain"), entities.plan_gain),
      ),
      this.#charts?.length
        ? h(
            "div.charts",
            this.#charts.map((spec) => h(CHART, { key: spec.title, ".spec": spec })),
          )
        : this.empty("mdi:chart-timeline-variant", this.#charts ? "no_forecast" : "loading"),
    ];
  }

  #note({ status, in_use: inUse, message }) {
    const { t } = this;
    const info = (tone, text) => note(tone, "mdi:information", text);
    if (message) return info("warn", message);
    if (status === "active") return !inUse && info("", t("plan_not_in_use"));
    const sensor = this.hass.states[this.siteEntities.plan_status];
    // The sensor's words go on to say that surplus decides, which holds only for a plan in use.
    const words = sensor ? this.hass.formatEntityState(sensor, status) : status;
    return info(inUse ? "warn" : "", t("no_plan", { cause: inUse ? words : words.split(";")[0] }));
  }

  async #renew() {
    const { strategy, plan_status: status } = this.siteEntities;
    const situation = [strategy, status].map((id) => this.known(id)?.state).join();
    if (this.#isAsking || (situation === this.#askedFor && Date.now() < this.#dueAt)) return;
    [this.#isAsking, this.#askedFor] = [true, situation];
    const plan = await this.ask("get_plan").catch(async (error) => ({
      message: await this.explain(error),
      steps: [],
    }));
    // Without a plan there may still be a forecast. Its absence is shown as such.
    const steps = plan.steps.length
      ? plan.steps
      : await this.ask("get_forecast", { hours: 48 }).then(
          ({ series }) => series,
          () => [],
        );
    this.#plan = plan;
    this.#charts = steps.length ? this.#chartsOf(steps, plan) : [];
    this.#dueAt = Date.now() + (plan.steps.length ? RENEW_MS : RETRY_MS);
    this.#isAsking = false;
    this.refresh();
  }

  #chartsOf(steps, plan) {
    const { t, format } = this;
    const times = steps.map((step) => Date.parse(step.start));
    const stepMs = plan.step_s ? plan.step_s * 1000 : QUARTER_MS;
    const frame = { start: times[0], end: times.at(-1) + stepMs, rest: feed.now(), format };
    const series = (key, colour, value, filled = false) => ({
      ...{ name: t(key), colour, filled },
      points: steps.map((step, index) => [times[index], value(step) ?? null]),
    });
    const chart = (title, unit, all, more) => {
      const known = all.filter(({ points }) => points.some(([, value]) => value !== null));

      return known.length > 0 && { ...frame, title: t(title), unit, series: known, ...more };
    };
    const forecast = [
      series("node_pv", "var(--pv)", (step) => step.pv_w / 1000, true),
      series("node_load", "var(--load)", (step) => step.load_w / 1000),
    ];
    if (!plan.steps.length)
      return [chart("forecast", "kW", forecast, { lowest: 0, sloped: true, height: 260 })];
    const flows = FLOWS.filter(([column]) => steps.some((step) => step[column])).map(
      ([column, key, colour, sign]) =>
        series(key, colour, (step) => {
          const curtailedW = column === "pv_w" ? step.curtailed_w : 0;
          return (sign * (step[column] - curtailedW)) / 1000;
        }),
    );
    const levels = [
      series("node_battery", "var(--battery)", (step) => step.soc_pct, true),
      series("node_tank", "var(--hydrogen)", (step) => step.tank_pct),
    ];
    const prices = [
      series("import_price", "var(--grid)", (step) => step.import_price, true),
      series("export_price", "var(--wallbox)", (step) => step.export_price),
    ];
    return [
      chart("planned_flows", "kW", flows, { piled: true, height: 240 }),
      chart("forecast", "kW", forecast, { lowest: 0, sloped: true }),
      chart("storage_levels", "%", levels, { lowest: 0, highest: 100, sloped: true }),
      chart("prices", `${plan.currency}/kWh`, prices, { lowest: 0, height: 150 }),
    ].filter(Boolean);
  }
}
