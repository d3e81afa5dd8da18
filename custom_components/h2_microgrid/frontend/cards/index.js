// Registers the cards, which any dashboard may use. Their names never change.

import { CHART, Chart } from "../lib/chart.js";
import { AssetsCard } from "./assets.js";
import { FlowCard } from "./flow.js";
import { HistoryCard } from "./history.js";
import { LinksCard } from "./links.js";
import { PlanCard } from "./plan.js";
import { RecordingCard } from "./recording.js";
import { RulesCard } from "./rules.js";
import { SafetyCard } from "./safety.js";
import { StatusCard } from "./status.js";
import { TripsCard } from "./trips.js";
import { WallboxCard } from "./wallbox.js";

const CARDS = {
  status: StatusCard,
  flow: FlowCard,
  assets: AssetsCard,
  plan: PlanCard,
  safety: SafetyCard,
  rules: RulesCard,
  trips: TripsCard,
  wallbox: WallboxCard,
  history: HistoryCard,
  recording: RecordingCard,
  links: LinksCard,
};

if (!customElements.get(CHART)) {
  customElements.define(CHART, Chart);
  window.customCards ??= [];
  for (const [name, card] of Object.entries(CARDS)) {
    customElements.define(`h2-microgrid-${name}`, card);
    window.customCards.push({ type: `h2-microgrid-${name}`, name: `H2 Microgrid: ${name}` });
  }
}
