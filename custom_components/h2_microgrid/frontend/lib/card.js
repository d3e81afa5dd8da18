// What all cards share: the feed, texts, formats, actions, and rendering once a frame.

import { h, icon, render } from "./dom.js";
import { feed } from "./feed.js";
import { Format, isNumber, NO_VALUE } from "./format.js";
import { SHARED_STYLES } from "./styles.js";
import { loadTexts } from "./texts.js";

export const DOMAIN = "h2_microgrid";

export class Card extends HTMLElement {
  static styles = "";
  config = {};
  /** Why the user's last action failed. */
  failure = "";
  #hass;
  #frame = 0;

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  /** The card's content. Called once texts and layout are there. */
  content() {
    return [];
  }

  setConfig(config) {
    this.config = config;
    this.refresh();
  }

  getGridOptions() {
    return { columns: "full", rows: "auto" };
  }

  getCardSize() {
    return 4;
  }

  get hass() {
    return this.#hass;
  }

  // A busy home changes state many times a second. The feed's beat is enough to show that.
  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    if (before?.locale !== hass.locale || before?.config !== hass.config) {
      this.format = new Format(hass);
      this.#loadTexts();
    }
    if (!before && this.isConnected) this.connectedCallback();
  }

  connectedCallback() {
    if (!this.#hass) return;
    feed.listen(this.#hass.connection, this.refresh);
    this.refresh();
  }

  disconnectedCallback() {
    feed.forget(this.refresh);
  }

  async #loadTexts() {
    try {
      this.t = await loadTexts(this.#hass);
      this.refresh();
    } catch {
      setTimeout(() => this.isConnected && this.#loadTexts(), 3000);
    }
  }

  refresh = () => {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.t || !this.isConnected || (!feed.layout && feed.link !== "lost")) return;
      const styles = h("style", SHARED_STYLES + this.constructor.styles);
      const content = feed.layout ? this.content() : this.empty("mdi:lan-disconnect", "lost");
      render(this.shadowRoot, styles, h("ha-card", content));
    });
  };

  /** Whether the site runs and the server is heard, so that readings may be shown. */
  get isLive() {
    return feed.link === "live" && Boolean(feed.readings);
  }

  get siteEntities() {
    return feed.layout.site?.entities ?? {};
  }

  /** An asset's input: a number, a flag, or as text the reason why there is none. */
  reading(asset, role) {
    if (!(role in asset.inputs)) return "not_mapped";
    return (this.isLive ? feed.readings.assets[asset.id]?.[role] : null) ?? "unavailable";
  }

  /** An asset's power as measured or, where it has no meter, as estimated from what it is told. */
  power(asset) {
    const watts = this.reading(asset, "power_w");
    const estimate =
      watts === "not_mapped" && this.isLive ? feed.readings.estimates[asset.id] : null;
    return isNumber(estimate) ? { watts: estimate, isEstimate: estimate > 0 } : { watts };
  }

  /** An entity's state object, unless it has no value or may be out of date. */
  known(entityId) {
    const state = feed.link === "live" ? this.#hass.states[entityId] : undefined;
    return state && !["unavailable", "unknown"].includes(state.state) ? state : undefined;
  }

  /** An entity's value in `unit`, or NaN. Users may choose another unit for our sensors. */
  numberOf(entityId, unit) {
    const state = this.known(entityId);
    const own = state?.attributes.unit_of_measurement;
    const factor = !unit || own === unit ? 1 : IN_BASE_UNITS[own] / IN_BASE_UNITS[unit];
    return Number(state?.state) * factor;
  }

  stateText(entityId) {
    const state = this.known(entityId);
    return state ? this.#hass.formatEntityState(state) : NO_VALUE;
  }

  nameOf(entityId) {
    return this.#hass.states[entityId]?.attributes.friendly_name ?? entityId;
  }

  /** A power, or in words why there is none. */
  powerText({ watts, isEstimate }) {
    if (!isNumber(watts)) return this.t(`missing_${watts}`);
    return (isEstimate ? "≈\u00a0" : "") + this.format.power(watts);
  }

  /** The time left on the timer that holds an asset, if one does. */
  countdown(asset) {
    const leftMs = Date.parse(this.known(asset.entities.until)?.state) - feed.now();
    return leftMs > 0 && h("span.pill", icon("mdi:timer-sand"), this.format.countdown(leftMs));
  }

  /** Performs an action and gives its response. A refusal is shown on the card, and gives null. */
  async act(action, data = {}, { response = false } = {}) {
    const [domain, service] = action.split(".");
    this.failure = "";
    try {
      const result = await this.#hass.callService(
        domain,
        service,
        data,
        undefined,
        false,
        response,
      );
      return result.response ?? {};
    } catch (error) {
      this.failure = await this.explain(error);
      return null;
    } finally {
      this.refresh();
    }
  }

  /** An action's response, for the card's own use. It throws what the server refuses. */
  async ask(service, data = {}) {
    const request = { domain: DOMAIN, service, service_data: data, return_response: true };
    return (await this.#hass.callWS({ type: "call_service", ...request })).response;
  }

  async explain(error) {
    const { translation_domain: domain, translation_key: key } = error ?? {};
    if (domain && key && feed.link === "live") {
      const localize = await this.#hass.loadBackendTranslation("exceptions", domain);
      const path = `component.${domain}.exceptions.${key}.message`;
      const text = localize(path, error.translation_placeholders ?? {});
      if (text) return text;
    }
    return error?.message ?? this.t("lost");
  }

  failureNote() {
    const note = [icon("mdi:alert-circle"), h("span", this.failure)];
    return this.failure && h("p.note.bad", { role: "alert" }, note);
  }

  /** A row of buttons for a select entity. */
  choices(entityId, label) {
    const state = this.#hass.states[entityId];
    const button = (option) =>
      h(
        "button",
        {
          key: option,
          "aria-pressed": String(this.known(entityId)?.state === option),
          disabled: !this.known(entityId),
          onclick: () => this.act("select.select_option", { entity_id: entityId, option }),
        },
        this.#hass.formatEntityState(state, option),
      );
    const options = state?.attributes.options;
    return options && h("div.choices", { role: "group", "aria-label": label }, options.map(button));
  }

  /** A labelled figure, which opens its entity's history. */
  figure(label, entityId, text = this.stateText(entityId)) {
    const content = [h("span.label", label), h("span.value", text)];
    return (
      entityId && h("button.figure", { key: entityId, onclick: this.opens(entityId) }, content)
    );
  }

  heading(text, ...beside) {
    return h("div.header", h("h2", text), beside);
  }

  empty(iconName, key, ...more) {
    return h("div.empty", icon(iconName), h("p", this.t(key)), more);
  }

  /** A click handler that shows an entity's dialog. */
  opens(entityId) {
    const init = { bubbles: true, composed: true, detail: { entityId } };
    return () => this.dispatchEvent(new CustomEvent("hass-more-info", init));
  }
}

const IN_BASE_UNITS = {
  mW: 1e-3,
  W: 1,
  kW: 1e3,
  MW: 1e6,
  s: 1,
  min: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
};

/** Props for a link inside Home Assistant, which must not load the page anew. */
export function goesTo(href) {
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, "", href);
    window.dispatchEvent(new CustomEvent("location-changed"));
  };
  return { href, onclick };
}

export function download(href, filename = "") {
  const link = Object.assign(document.createElement("a"), { href, download: filename });
  document.body.append(link);
  link.click();
  link.remove();
}
