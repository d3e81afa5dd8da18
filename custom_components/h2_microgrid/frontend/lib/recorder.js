// Entities' pasts from the recorder, as series of [time in ms, state or null].

const HOUR = 3_600_000;
// Beyond this, a sensor that changes each second is too much for a phone and a Raspberry Pi.
export const STATES_UP_TO_MS = 6 * HOUR;
// The recorder keeps states and five-minute means for ten days by default.
export const KEPT_MS = 9 * 24 * HOUR;

export const valueIn = (state) => (["unavailable", "unknown", ""].includes(state) ? null : state);

export async function loadSeries(hass, entityIds, start, end, now) {
  const range = {
    start_time: new Date(start).toISOString(),
    end_time: new Date(end).toISOString(),
  };
  const isOld = now - start > KEPT_MS;
  const period = isOld || end - start > 72 * HOUR ? "hour" : "5minute";
  const averaged = isOld || end - start > STATES_UP_TO_MS;
  const means = averaged ? await loadMeans(hass, entityIds, range, period) : {};
  const rest = entityIds.filter((entityId) => !means[entityId]);
  return { ...means, ...(rest.length ? await loadStates(hass, rest, range) : {}) };
}

async function loadMeans(hass, entityIds, range, period) {
  const found = await hass.callWS({
    type: "recorder/statistics_during_period",
    ...{ ...range, period, statistic_ids: entityIds, types: ["mean", "state"] },
  });
  return mapValues(found, (rows) =>
    rows.flatMap((row, index) => {
      const point = [row.start, row.mean ?? row.state ?? null];
      return rows[index + 1]?.start === row.end ? [point] : [point, [row.end, null]];
    }),
  );
}

async function loadStates(hass, entityIds, range) {
  const found = await hass.callWS({
    type: "history/history_during_period",
    ...{ ...range, entity_ids: entityIds, minimal_response: true, no_attributes: true },
  });
  return mapValues(found, (rows) => rows.map((row) => [row.lu * 1000, valueIn(row.s)]));
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
