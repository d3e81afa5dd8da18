// Numbers and times as the user's profile asks for them. No value is a dash, never zero.

export const NO_VALUE = "–";
const NUMBER_LOCALES = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  space_comma: "fr",
  quote_decimal: "de-CH",
};

export const isNumber = (value) => Number.isFinite(value);

export class Format {
  #hass;
  #formats = new Map();

  constructor(hass) {
    this.#hass = hass;
  }

  get timeZone() {
    return this.#hass.locale.time_zone === "server" ? this.#hass.config.time_zone : undefined;
  }

  #cached(Kind, locale, options) {
    const key = JSON.stringify(options);
    if (!this.#formats.has(key)) this.#formats.set(key, new Kind(locale, options));
    return this.#formats.get(key);
  }

  /** With `digits` decimals, or with as many as it needs up to three. */
  number(value, digits) {
    if (!isNumber(value)) return NO_VALUE;
    const { number_format: style, language } = this.#hass.locale;
    const locale = style === "system" ? undefined : (NUMBER_LOCALES[style] ?? language);
    const options = { minimumFractionDigits: digits ?? 0, maximumFractionDigits: digits ?? 3 };
    // Adding zero turns the -0 of a small negative value into 0.
    const rounded = Number(value.toFixed(digits ?? 3)) + 0;
    return this.#cached(Intl.NumberFormat, locale, options).format(rounded);
  }

  quantity(value, unit, digits) {
    if (!isNumber(value)) return NO_VALUE;
    return unit ? `${this.number(value, digits)}\u00a0${unit}` : this.number(value, digits);
  }

  power(watts) {
    if (!isNumber(watts)) return NO_VALUE;
    if (Math.abs(watts) < 999.5) return this.quantity(watts, "W", 0);
    return this.quantity(watts / 1000, "kW", Math.abs(watts) < 99_950 ? 1 : 0);
  }

  hours(hours) {
    if (hours < 1) return this.quantity(hours * 60, "min", 0);
    return hours < 72 ? this.quantity(hours, "h", 0) : this.quantity(hours / 24, "d", 0);
  }

  countdown(milliseconds) {
    const seconds = Math.max(Math.ceil(milliseconds / 1000), 0);
    const two = (part) => String(Math.floor(part)).padStart(2, "0");
    return seconds < 3600
      ? `${Math.floor(seconds / 60)}:${two(seconds % 60)}\u00a0min`
      : `${Math.floor(seconds / 3600)}:${two((seconds % 3600) / 60)}\u00a0h`;
  }

  date(moment, options) {
    const { language, time_format: clock } = this.#hass.locale;
    const hourCycle = { 12: "h12", 24: "h23" }[clock];
    const all = { ...options, hourCycle, timeZone: this.timeZone };
    return this.#cached(Intl.DateTimeFormat, language, all).format(new Date(moment));
  }

  moment(moment) {
    return this.date(moment, { dateStyle: "medium", timeStyle: "medium" });
  }

  /** Local time minus UTC at that moment, in ms. */
  offset(moment) {
    const options = { timeZone: this.timeZone, timeZoneName: "longOffset" };
    const text = this.#cached(Intl.DateTimeFormat, "en", options).format(new Date(moment));
    const [, sign, hours, minutes] = text.match(/([+-])(\d\d):(\d\d)/) ?? [0, "+", 0, 0];
    return Number(`${sign}1`) * (hours * 60 + Number(minutes)) * 60_000;
  }

  /** A moment as a datetime-local field holds it. */
  toField(moment) {
    return new Date(moment + this.offset(moment)).toISOString().slice(0, 16);
  }

  /** NaN for a field that is not filled in. */
  fromField(text) {
    const local = Date.parse(`${text}Z`);
    return Number.isNaN(local) ? local : this.fromLocal(local);
  }

  /** The moment at which the clock on the wall shows this time, given as if it were UTC. */
  fromLocal(local) {
    return local - this.offset(local - this.offset(local));
  }
}
