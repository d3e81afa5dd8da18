// The look that the cards share. Colours come from the theme, so light and dark both follow.

export const SHARED_STYLES = `
:host {
  --pv: var(--energy-solar-color, #ff9800);
  --grid: var(--energy-grid-consumption-color, #488fc2);
  --battery: #43a047;
  --load: #8492a0;
  --wallbox: #9168d8;
  --heat_pump: #e5604d;
  --flexible_load: #d6609f;
  --hydrogen: #00a9b8;
  --stack: var(--hydrogen);
  --tank: var(--hydrogen);
  --fuel_cell: var(--hydrogen);
  --power: #e9a100;
  --good: var(--success-color, #43a047);
  --warn: var(--warning-color, #ffa600);
  --bad: var(--error-color, #db4437);
  --quiet: var(--secondary-text-color);
  --line: var(--divider-color);
  --surface: var(--ha-card-background, var(--card-background-color));
  --wash: color-mix(in srgb, var(--primary-text-color) 5%, transparent);
  --tone: var(--quiet);
  display: block;
  height: 100%;
}
* { box-sizing: border-box; }
ha-card {
  container-type: inline-size;
  display: flex;
  flex-direction: column;
  gap: 14px;
  height: 100%;
  padding: 16px;
  font-variant-numeric: tabular-nums;
  overflow-wrap: anywhere;
}
ha-icon { --mdc-icon-size: 20px; display: inline-flex; flex: none; }
h2, h3, p, ul, ol { margin: 0; padding: 0; }
ul, ol { list-style: none; }
.header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; }
h2 { flex: 1 1 auto; font-size: 17px; font-weight: 500; }
h3 { color: var(--quiet); font-size: 13px; font-weight: 500; }
a { color: var(--primary-color); }
button, input, select { color: inherit; font: inherit; }
button { padding: 0; border: 0; background: none; text-align: start; cursor: pointer; }
button:disabled { opacity: 0.5; cursor: default; }
summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
input:not([type="range"], [type="checkbox"]), select {
  min-width: 0;
  min-height: 40px;
  padding: 0 10px;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--surface);
}
label.field { display: flex; flex-direction: column; gap: 4px; min-width: 0; }

.good { --tone: var(--good); }
.warn { --tone: var(--warn); }
.bad { --tone: var(--bad); }
.quiet, .label { color: var(--quiet); font-size: 13px; line-height: 1.35; }
.grow { display: flex; flex: 1; flex-direction: column; min-width: 0; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 10px; }
.badge {
  display: grid;
  flex: none;
  place-items: center;
  width: 36px;
  height: 36px;
  border-radius: 50%;
  background: color-mix(in srgb, var(--tone) 16%, transparent);
  color: var(--tone);
}
.pill {
  display: inline-flex;
  flex: none;
  align-items: center;
  gap: 4px;
  padding: 2px 10px;
  border-radius: 12px;
  background: color-mix(in srgb, var(--tone) 15%, transparent);
  color: color-mix(in srgb, var(--tone) 55%, var(--primary-text-color));
  font-size: 12px;
  font-weight: 500;
  white-space: nowrap;
}
.pill ha-icon { --mdc-icon-size: 14px; }
.note {
  display: flex;
  gap: 10px;
  padding: 10px 12px;
  border-radius: 10px;
  background: color-mix(in srgb, var(--tone) 13%, transparent);
}
.note ha-icon { color: var(--tone); }
.empty { display: grid; justify-items: center; gap: 10px; margin: auto; padding: 20px 8px; }
.empty p { max-width: 46ch; color: var(--quiet); text-align: center; }
.empty > ha-icon { --mdc-icon-size: 36px; color: var(--quiet); }

.action {
  display: inline-flex;
  align-items: center;
  justify-content: center;
  gap: 8px;
  min-height: 40px;
  padding: 0 18px;
  border: 1px solid var(--line);
  border-radius: 20px;
  color: inherit;
  font-weight: 500;
  text-decoration: none;
}
.action.primary { border: 0; background: #0277a8; color: #fff; }
.action.danger { border: 0; background: #c62828; color: #fff; }
.action:hover:not(:disabled) { filter: brightness(1.1); }
.choices { display: flex; flex-wrap: wrap; gap: 3px; padding: 3px; border-radius: 12px; background: var(--wash); }
.choices button { flex: 1 1 auto; min-height: 36px; padding: 0 12px; border-radius: 9px; text-align: center; }
.choices button:hover:not(:disabled) { background: var(--wash); }
.choices button[aria-pressed="true"], .choices button[aria-pressed="true"]:hover:not(:disabled) {
  background: #0277a8;
  color: #fff;
}
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 8px; }
.figures:empty { display: none; }
.figure {
  display: flex;
  flex-direction: column;
  justify-content: space-between;
  padding: 8px 12px;
  border-radius: 10px;
  background: var(--wash);
}
.figure .value { font-size: 19px; font-weight: 500; line-height: 1.35; }
.list > li + li { border-top: 1px solid var(--line); }
.item {
  display: flex;
  align-items: center;
  gap: 12px;
  width: 100%;
  padding: 8px 0;
  color: inherit;
  line-height: 1.35;
  text-decoration: none;
}
.end { display: flex; flex: none; flex-direction: column; align-items: flex-end; gap: 2px; }
.meter { height: 6px; overflow: hidden; border-radius: 3px; background: var(--line); }
.meter > span { display: block; height: 100%; border-radius: 3px; background: var(--tone); }
`;
