// The data log's switch, synchronised capture, and the files that they have written.

import { Card, DOMAIN, download } from "../lib/card.js";
import { h, icon } from "../lib/dom.js";
import { feed } from "../lib/feed.js";

const CAPTURED_KINDS = ["modbus", "enertwin", "guentner_gmm", "hmc8012", "hmc8015"];
const BUSY = ["checking", "waiting", "running"];
const LIST_EVERY_MS = 5000;
const SHOWN_FILES = 5;

export class RecordingCard extends Card {
  static styles = `
    ha-card { gap: 6px; }
    section + section { padding-top: 6px; border-top: 1px solid var(--line); }
    .switch { position: relative; flex: none; width: 46px; height: 26px; border-radius: 13px; background: color-mix(in srgb, var(--quiet) 45%, transparent); }
    .switch::after { content: ""; position: absolute; top: 3px; left: 3px; width: 20px; height: 20px; border-radius: 50%; background: #fff; transition: left 0.15s; }
    .switch[aria-checked="true"] { background: #0277a8; }
    .switch[aria-checked="true"]::after { left: 23px; }
    form { align-items: flex-end; margin-bottom: 8px; }
    .field { flex: 1 1 70px; }
    .field input { width: 100%; }
    h3 { margin-top: 6px; }
    .item > ha-icon { color: var(--quiet); }
  `;

  #files = null;
  #listed = { situation: "", at: 0 };

  content() {
    if (feed.link === "live") this.#list();
    return [
      this.heading(this.t("recording")),
      this.#log(),
      this.#capture(),
      this.failureNote(),
      this.#fileList(),
    ];
  }

  #title(picture, tone, key, detail) {
    return [
      h("span.badge", { class: tone }, icon(picture)),
      h("span.grow", h("span", this.t(key)), h("span.quiet", detail)),
    ];
  }

  #log() {
    const { data_log: entityId, data_log_state: stateId } = this.siteEntities;
    if (!entityId) return null;
    const isOn = this.known(entityId)?.state === "on";
    const tone = { logging: "good", disk_full: "bad", write_failed: "bad" }[
      this.known(stateId)?.state
    ];
    const toggle = h("button.switch", {
      role: "switch",
      "aria-label": this.t("data_log"),
      "aria-checked": String(isOn),
      disabled: !this.known(entityId),
      onclick: () => this.act(`switch.turn_${isOn ? "off" : "on"}`, { entity_id: entityId }),
    });
    const title = this.#title("mdi:text-box-edit", tone, "data_log", this.stateText(stateId));
    return h("section", { key: "log" }, h("div.item", title, toggle));
  }

  #capture() {
    const { t } = this;
    const { capture: entityId, capture_missed: missedId } = this.siteEntities;
    const capture = this.known(entityId);
    const isBusy = BUSY.includes(capture?.state);
    const canStart = feed.layout.devices.some(({ kind }) => CAPTURED_KINDS.includes(kind));
    const detail = [
      entityId && this.stateText(entityId),
      this.known(missedId) && t("missed", { share: this.stateText(missedId) }),
      capture?.attributes.error,
    ];
    const text = canStart || isBusy ? detail.filter(Boolean).join(" · ") : t("no_capture_device");
    const tone = capture?.state === "failed" ? "bad" : isBusy && "good";
    const stop = h(
      "button.action",
      { onclick: () => this.act(`${DOMAIN}.stop_capture`) },
      t("stop_capture"),
    );
    const isAdmin = this.hass.user.is_admin;
    // Without a site there is no state to go by, so both are offered.
    const mayStop = isAdmin && (isBusy || (canStart && !entityId));
    return h(
      "section",
      { key: "capture" },
      h("div.item", this.#title("mdi:record-rec", tone, "capture", text), mayStop && stop),
      isAdmin && canStart && !isBusy && this.#captureForm(),
    );
  }

  #captureForm() {
    const { t } = this;
    const field = (name, value) =>
      h(
        "label.field",
        { key: name },
        h("span.label", t(name)),
        h("input", { type: "number", name, value, min: 0.1, step: "any", required: true }),
      );
    const onsubmit = (event) => {
      event.preventDefault();
      const answers = [...new FormData(event.target)].map(([name, text]) => [name, Number(text)]);
      this.act(`${DOMAIN}.start_capture`, Object.fromEntries(answers));
    };
    return h(
      "form.row",
      { onsubmit },
      field("rate_hz", 10),
      field("duration_s", 60),
      h("button.action", t("start_capture")),
    );
  }

  async #list() {
    const { data_log_state: log, capture } = this.siteEntities;
    const situation = [log, capture].map((entityId) => this.known(entityId)?.state).join();
    const isFresh = Date.now() - this.#listed.at < LIST_EVERY_MS;
    if (situation === this.#listed.situation && isFresh) return;
    this.#listed = { situation, at: Date.now() };
    this.#files = await this.ask("list_files", { limit: SHOWN_FILES }).catch(async (error) => ({
      message: await this.explain(error),
    }));
    this.refresh();
  }

  #fileList() {
    const { t, format } = this;
    if (!this.#files) return null;
    const { files = [], total, message } = this.#files;
    const size = (bytes) =>
      bytes < 1e6 ? format.quantity(bytes / 1e3, "kB", 0) : format.quantity(bytes / 1e6, "MB", 1);
    const row = ({ name, size_bytes: bytes, modified, url }) =>
      h(
        "li",
        { key: name },
        h(
          "button.item",
          { onclick: () => download(this.hass.hassUrl(url)) },
          h("span.grow", name, h("span.quiet", `${format.moment(modified)} · ${size(bytes)}`)),
          icon("mdi:download"),
        ),
      );
    return h(
      "section",
      { key: "files" },
      h(
        "h3",
        total > files.length ? t("newest_files", { count: files.length, total }) : t("files"),
      ),
      files.length ? h("ul", files.map(row)) : h("p.quiet", message ?? t("no_files")),
    );
  }
}
