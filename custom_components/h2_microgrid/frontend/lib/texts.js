// The dashboard's texts, from strings/dashboard.yaml by way of the integration's translations.

const PREFIX = "component.h2_microgrid.common.";
const byLanguage = new Map();

/** Resolves to t(key, placeholders) for the user's language. */
export function loadTexts(hass) {
  const { language } = hass;
  if (!byLanguage.has(language)) {
    const request = { language, category: "common", integration: "h2_microgrid" };
    const texts = hass.callWS({ type: "frontend/get_translations", ...request }).then(translator);
    texts.catch(() => byLanguage.delete(language));
    byLanguage.set(language, texts);
  }
  return byLanguage.get(language);
}

function translator({ resources }) {
  return (key, values = {}) => {
    const text = resources[PREFIX + key];
    if (text === undefined) console.error(`H2 Microgrid has no text "${key}"`);
    return (text ?? key).replace(/{(\w+)}/g, (_, name) => values[name]);
  };
}
