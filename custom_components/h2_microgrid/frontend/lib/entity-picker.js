// Chosen entities as chips, and a search that adds more.

import { h, icon } from "./dom.js";

const MOST_MATCHES = 8;
export const MOST_ENTITIES = 20;
const CHARTED =
  /^(sensor|binary_sensor|number|switch|select|valve|input_(number|boolean|select))\./;

export const PICKER_STYLES = `
.chips { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; }
.chip { display: inline-flex; align-items: center; gap: 6px; min-height: 32px; padding: 2px 8px 2px 12px; border-radius: 16px; background: var(--wash); font-size: 13px; }
.chip ha-icon { --mdc-icon-size: 16px; color: var(--quiet); }
.chip.match { border: 1px dashed var(--quiet); background: none; }
.chips input { flex: 1 1 190px; }
`;

export class EntityPicker {
  #card;
  #search = "";

  constructor(card) {
    this.#card = card;
  }

  content(chosen, choose) {
    const card = this.#card;
    const { t } = card;
    const input = () => card.shadowRoot.querySelector(".chips input");
    const change = (entityIds) => {
      this.#search = "";
      choose(entityIds);
    };
    const add = (entityId) => {
      change([...chosen, entityId]);
      input().focus();
    };
    const chip = (entityId, kind, picture, label, onclick) => {
      const name = card.nameOf(entityId);
      const props = { key: entityId, class: kind, "aria-label": t(label, { name }), onclick };
      return h("button.chip", { ...props, title: entityId }, name, icon(picture));
    };
    const isFull = chosen.length >= MOST_ENTITIES;
    const matches = this.#matches(chosen);
    return [
      h(
        "div.chips",
        chosen.map((id) =>
          chip(id, "", "mdi:close", "remove", () => change(chosen.filter((each) => each !== id))),
        ),
        h("input", {
          type: "search",
          placeholder: t(isFull ? "most_entities" : "add_entity", { count: MOST_ENTITIES }),
          "aria-label": t("add_entity"),
          disabled: isFull,
          ".value": this.#search,
          oninput: ({ target }) => {
            this.#search = target.value;
            card.refresh();
          },
          onkeydown: ({ key }) => {
            const [first] = this.#matches(chosen);
            if (key === "Enter" && first) add(first);
          },
        }),
      ),
      this.#search.trim() &&
        h(
          "div.chips",
          { key: "matches" },
          matches.map((id) => chip(id, "match", "mdi:plus", "add", () => add(id))),
          !matches.length && h("span.quiet", t("no_match")),
        ),
    ];
  }

  #matches(chosen) {
    const words = this.#search.toLowerCase().split(/\s+/).filter(Boolean);
    if (!words.length) return [];
    const fits = (entityId) => {
      const text = `${entityId} ${this.#card.nameOf(entityId)}`.toLowerCase();
      return words.every((word) => text.includes(word));
    };
    return Object.keys(this.#card.hass.states)
      .filter((entityId) => CHARTED.test(entityId) && !chosen.includes(entityId) && fits(entityId))
      .sort((a, b) => a.length - b.length)
      .slice(0, MOST_MATCHES);
  }
}
