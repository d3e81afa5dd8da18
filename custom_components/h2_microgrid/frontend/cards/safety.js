// The state of safety, the chain, and the buttons that stop and reset.

import { Card, DOMAIN } from "../lib/card.js";
import { h, icon, note } from "../lib/dom.js";
import { feed } from "../lib/feed.js";
import { BANNER_STYLES, banner, verdict } from "../lib/verdict.js";

export class SafetyCard extends Card {
  static styles = `${BANNER_STYLES}
    .verdict { flex-grow: 100; }
    .buttons { flex: 1 1 auto; }
    .buttons .action { flex: 1 1 auto; min-height: 48px; border-radius: 24px; }
    .chain { display: flex; align-items: center; gap: 8px; margin-top: 6px; }
    .chain li { display: flex; flex: 1; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 10px; background: var(--wash); }
    .chain .grow > :last-child { font-weight: 500; }
    dialog {
      width: 440px;
      padding: 24px;
      border: 1px solid var(--line);
      border-radius: 20px;
      background: var(--card-background-color);
      color: inherit;
    }
    dialog::backdrop { background: rgb(0 0 0 / 50%); }
    dialog p { margin: 12px 0 20px; }
    dialog .row { justify-content: flex-end; }
    @container (max-width: 520px) { .chain { flex-direction: column; align-items: stretch; } }
  `;

  content() {
    const safety = this.isLive ? feed.safety : null;
    return [
      h("div.row", banner(verdict(this)), this.#buttons(safety)),
      this.failureNote(),
      safety && [this.#notes(safety), this.#chain(safety.chain)],
      this.#confirmation(),
    ];
  }

  #awaitsReset(safety) {
    return safety?.emergency || (safety && feed.rules.some((rule) => rule.state === "latched"));
  }

  #buttons(safety) {
    const { t } = this;
    const mayReset = this.hass.user.is_admin && !safety?.local_reset_only;
    const confirm = () => this.shadowRoot.querySelector("dialog").showModal();
    // A stop asks nothing, and is offered even while the feed is silent: it may still get through.
    const stop = () => this.act(`${DOMAIN}.emergency_stop`);
    return h(
      "div.row.buttons",
      this.#awaitsReset(safety) &&
        h(
          "button.action",
          { key: "reset", disabled: !mayReset, onclick: confirm },
          icon("mdi:shield-refresh"),
          t("reset_ask"),
        ),
      h(
        "button.action.danger",
        { key: "stop", onclick: stop },
        icon("mdi:alert-octagon"),
        t("stop"),
      ),
    );
  }

  #notes(safety) {
    const { t } = this;
    const listed = (tone, name, key, items) =>
      items.length > 0 && note(tone, name, t(key, { names: items.join(", ") }));
    const unconfirmed = safety.unconfirmed.map((entityId) => this.nameOf(entityId));
    const until = safety.commissioning_until;
    const barred = safety.local_reset_only
      ? "reset_local"
      : !this.hass.user.is_admin && "reset_admin";
    return [
      listed("bad", "mdi:alert", "unconfirmed", unconfirmed),
      listed("warn", "mdi:lock", "reset_blocked", safety.reset_blocked_by),
      listed("", "mdi:pause-octagon", "stopped", safety.stopped),
      this.#awaitsReset(safety) && barred && note("", "mdi:key", t(barred)),
      until &&
        note(
          "warn",
          "mdi:progress-wrench",
          t("commissioning_until", { time: this.format.moment(until) }),
        ),
    ];
  }

  #chain(chain) {
    const { t } = this;
    if (!chain) return h("p.quiet", t("no_chain"));
    const link = (label, closed) => {
      const [tone, name, text] = {
        true: ["good", "mdi:electric-switch-closed", "chain_closed"],
        false: ["bad", "mdi:electric-switch", "chain_open"],
        null: ["warn", "mdi:help", "missing_unavailable"],
      }[closed];
      return h(
        "li",
        { class: tone },
        h("span.badge", icon(name)),
        h("span.grow", h("span.label", t(label)), h("span", t(text))),
      );
    };
    return h(
      "section",
      h("h3", t("chain")),
      h(
        "ol.chain",
        chain.entity_id && [link("chain_wanted", chain.wanted), link("chain_output", chain.output)],
        chain.has_feedback && link("chain_feedback", chain.closed),
      ),
    );
  }

  #confirmation() {
    const { t } = this;
    const close = () => this.shadowRoot.querySelector("dialog").close();
    const reset = () => {
      close();
      this.act(`${DOMAIN}.reset_safety`);
    };
    return h(
      "dialog",
      { "aria-labelledby": "question" },
      h("h2", { id: "question" }, t("reset_question")),
      h("p", t("reset_warning")),
      h(
        "div.row",
        h("button.action", { key: "cancel", autofocus: true, onclick: close }, t("cancel")),
        h("button.action.primary", { key: "reset", onclick: reset }, t("reset")),
      ),
    );
  }
}
