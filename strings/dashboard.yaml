# The dashboard's texts. frontend/lib/texts.js fetches them as the category `common`.
common:
  view_overview: Overview || Übersicht
  view_plan: Plan || Plan
  view_safety: Safety || Sicherheit
  view_charging: Charging || Laden
  view_data: Data || Daten

  on: On || Ein
  off: Off || Aus
  cancel: Cancel || Abbrechen
  loading: Loading … || Wird geladen …
  connecting: Connecting … || Verbindung wird aufgebaut …
  lost: No connection || Keine Verbindung
  lost_detail: Home Assistant does not answer, so the state of the plant is not known. || Home Assistant antwortet nicht, daher ist der Zustand der Anlage unbekannt.
  missing_not_mapped: Not measured || Nicht gemessen
  missing_unavailable: No data || Keine Daten
  missing_stale: Stale || Veraltet
  missing_not_a_number: Not a number || Keine Zahl
  missing_wrong_unit: Wrong unit || Falsche Einheit
  missing_implausible: Implausible || Unplausibel

  # Overview
  not_running: The site is not running || Die Anlage läuft nicht
  not_running_detail: Neither the energy manager nor the safety service is at work. || Weder der Energiemanager noch der Sicherheitsdienst arbeitet.
  no_site: There is no site yet. Add your devices, then the site that manages them. || Es gibt noch keine Anlage. Füge deine Geräte hinzu, dann die Anlage, die sie steuert.
  no_assets: The site has no assets yet. Add its PV, battery, stacks and so on, and they appear here. || Die Anlage hat noch keine Betriebsmittel. Füge PV, Batterie, Stacks usw. hinzu, dann erscheinen sie hier.
  open_settings: Open the integration || Integration öffnen
  mode: Mode || Betriebsart
  strategy: Strategy || Strategie
  autonomy: Autonomy left || Restautonomie
  hydrogen_stored: Hydrogen stored || Wasserstoffvorrat
  surplus: Surplus || Überschuss
  no_gas_alarm: The site handles hydrogen and has no gas alarm. Choose one in its settings, under Safety. || Die Anlage arbeitet mit Wasserstoff und hat keinen Gasalarm. Wähle einen in ihren Einstellungen unter Sicherheit.
  control_failed: The energy manager has failed. The log says why. || Der Energiemanager ist ausgefallen. Die Ursache steht im Protokoll.
  stores_critical: Battery and hydrogen are both nearly empty. || Batterie und Wasserstoff sind fast leer.
  devices_silent: "No link to: {names} || Keine Verbindung zu: {names}"
  commissioning: "Commissioning: an empty tank is allowed, and fuel cells stay off. || Inbetriebnahme: Ein leerer Tank ist zulässig, Brennstoffzellen bleiben aus."
  observing: The site only observes. The reasons say what it would do in automatic mode. || Die Anlage beobachtet nur. Die Gründe zeigen, was sie in der Automatik täte.
  fallback: "{chosen} has no advice at present, so the surplus strategy decides. || {chosen} liefert derzeit keine Vorgabe, daher entscheidet die Überschuss-Strategie."
  flow: Energy flow || Energiefluss
  power: Power || Strom
  hydrogen: Hydrogen || Wasserstoff
  node_pv: PV || PV
  node_grid: Grid || Netz
  node_battery: Battery || Batterie
  node_load: Load || Verbrauch
  node_wallbox: Cars || Autos
  node_heat_pump: Heat pump || Wärmepumpe
  node_flexible_load: Flexible loads || Schaltbare Lasten
  node_stack: Stacks || Stacks
  node_fuel_cell: Fuel cell || Brennstoffzelle
  node_tank: Tank || Tank
  idle: Idle || Ruht
  charging: Charging || Lädt
  discharging: Discharging || Entlädt
  importing: Importing || Bezug
  exporting: Exporting || Einspeisung
  outage: Outage || Netzausfall
  count_on: "{count} of {all} on || {count} von {all} ein"
  count_plugged: "{count} of {all} plugged in || {count} von {all} angesteckt"
  assets: What and why || Was und warum
  last_hour: The last hour || Die letzte Stunde

  # Plan
  plan_title: The next 48 hours || Die nächsten 48 Stunden
  site_strategy: The site's strategy || Strategie der Anlage
  plan_made: Planned at {time} || Geplant um {time}
  plan_not_in_use: This is what the predictive strategy would do. The site follows another strategy. || Das würde die vorausschauende Strategie tun. Die Anlage folgt einer anderen Strategie.
  no_plan: "There is no plan at present. {cause}. || Derzeit gibt es keinen Plan. {cause}."
  no_forecast: There is no forecast yet. The site learns one from its first day, or takes one from the sources in its settings. || Es gibt noch keine Prognose. Die Anlage lernt sie aus ihrem ersten Tag oder nimmt sie aus den Quellen in ihren Einstellungen.
  pv_today: PV, rest of today || PV, Rest des Tages
  pv_tomorrow: PV tomorrow || PV morgen
  load_24h: Load, next 24 h || Verbrauch in 24 h
  hydrogen_value: Value of hydrogen || Wert des Wasserstoffs
  plan_gain: Gain over hysteresis || Gewinn gegenüber Hysterese
  planned_flows: Planned flows || Geplante Flüsse
  forecast: Forecast || Prognose
  storage_levels: Storage levels || Speicherstände
  prices: Prices || Preise
  import_price: Import || Bezug
  export_price: Export || Einspeisung
  unserved: Unserved || Ungedeckt

  # Safety
  safety_ok: Safety OK || Sicherheit in Ordnung
  safety_warn: Warning || Warnung
  safety_stop_asset: Safety stop || Sicherheitsstopp
  safety_emergency: Emergency stop || Not-Halt
  rules_watching: None of {all} rules has tripped || Keine von {all} Regeln hat ausgelöst
  rules_blind: None of {all} rules has tripped; {count} without data || Keine von {all} Regeln hat ausgelöst; {count} ohne Daten
  stop: Emergency stop || Not-Halt
  reset_ask: Reset … || Zurücksetzen …
  reset: Reset || Zurücksetzen
  reset_question: Reset the safety stop? || Sicherheitsstopp zurücksetzen?
  reset_warning: Find and remove the cause on the spot first. After the reset, valves open and devices start by themselves. || Suche und behebe zuerst die Ursache vor Ort. Nach dem Zurücksetzen öffnen Ventile und starten Geräte von selbst.
  reset_blocked: "No reset while this persists: {names} || Kein Zurücksetzen, solange dies anhält: {names}"
  reset_local: This site can be reset only on the spot. || Diese Anlage lässt sich nur vor Ort zurücksetzen.
  reset_admin: Only an administrator can reset. || Nur ein Administrator kann zurücksetzen.
  stopped: "Stopped: {names} || Gestoppt: {names}"
  unconfirmed: "Told to stop, and not confirmed: {names} || Stopp befohlen und nicht bestätigt: {names}"
  commissioning_until: Commissioning until {time} || Inbetriebnahme bis {time}
  chain: Emergency stop chain || Not-Halt-Kette
  no_chain: No emergency stop chain is mapped, so a stop reaches the devices only as commands. || Es ist keine Not-Halt-Kette zugeordnet, daher erreicht ein Stopp die Geräte nur als Befehl.
  chain_wanted: Safety service || Sicherheitsdienst
  chain_output: Output || Ausgang
  chain_feedback: Feedback || Rückmeldung
  chain_closed: Closed || Geschlossen
  chain_open: Open || Offen
  rules: Rules || Regeln
  rules_ok: Not tripped || Nicht ausgelöst
  rule_ok: OK || OK
  rule_no_data: No data || Keine Daten
  rule_suspended: Suspended || Ausgesetzt
  rule_pending: About to trip || Löst bald aus
  rule_active: Tripped || Ausgelöst
  rule_latched: Waits for a reset || Wartet auf Zurücksetzen
  after: for {time} || für {time}
  trips: Trips and their first cause || Auslösungen und erste Ursache
  no_trips: Nothing has tripped so far. || Bisher hat nichts ausgelöst.
  followed_by: "Then: {names} || Danach: {names}"
  ended: Ended {time} || Beendet {time}
  ongoing: Ongoing || Dauert an
  save_trips: Save with readings || Mit Messwerten speichern

  # Charging
  no_wallbox: The site has no such wallbox. || Die Anlage hat keine solche Wallbox.
  not_automatic: The charge mode takes effect once the site is in automatic mode. || Der Lademodus wirkt erst, wenn die Anlage in der Automatik ist.
  fault: Fault || Störung
  plugged: Plugged in || Angesteckt
  no_car: No car || Kein Auto
  actual_power: Actual power || Istleistung
  set_power: Set power || Sollleistung
  charge_mode: Charge mode || Lademodus
  fixed_power: Fixed power || Feste Leistung
  fixed_power_unused: Fixed power (only in that mode) || Feste Leistung (nur in diesem Modus)
  minimum_current: Minimum current || Mindeststrom
  boost_surplus: Full current from surplus || Voller Strom ab Überschuss
  target_energy: Energy to charge || Zu ladende Energie
  deadline: Ready by || Fertig bis
  no_deadline: Ready by (choose a future time) || Fertig bis (wähle einen künftigen Zeitpunkt)
  set: Set || Setzen
  estimated_power: Actual power (estimated) || Istleistung (geschätzt)
  session: Latest session || Letzter Ladevorgang
  session_estimated: Latest session (estimated) || Letzter Ladevorgang (geschätzt)
  energy: Energy || Energie
  solar_share: Solar share || Solaranteil
  duration: Duration || Dauer

  # Data
  history: History || Verlauf
  range: Range || Zeitraum
  span_10_min: 10 min || 10 min
  span_1_h: 1 h || 1 h
  span_24_h: 24 h || 24 h
  span_7_d: 7 days || 7 Tage
  span_30_d: 30 days || 30 Tage
  span_custom: Other || Anderer
  from: From || Von
  to: To || Bis
  bad_range: Enter a start that lies before the end. || Gib einen Anfang ein, der vor dem Ende liegt.
  add_entity: Add an entity || Entität hinzufügen
  most_entities: At most {count} entities || Höchstens {count} Entitäten
  add: Add {name} || {name} hinzufügen
  remove: Remove {name} || {name} entfernen
  no_match: No entity matches. || Keine Entität passt.
  no_entities: Add the entities that you want to see. || Füge die Entitäten hinzu, die du sehen möchtest.
  no_history: Nothing was recorded in this range. || In diesem Zeitraum wurde nichts aufgezeichnet.
  no_recorder: The past needs Home Assistant's History integration. || Für die Vergangenheit wird die Verlaufs-Integration von Home Assistant benötigt.
  state: State || Zustand
  value: Values || Werte
  
  dialect: CSV for || CSV für
  dialect_spreadsheet: A spreadsheet || Tabellenkalkulation
  dialect_plain: A program || Ein Programm
  interval: One row for || Eine Zeile für
  rows_changes: Each change || Jede Änderung
  rows_1: Each second || Jede Sekunde
  rows_60: Each minute || Jede Minute
  rows_900: Each quarter of an hour || Jede Viertelstunde
  rows_statistics: Each hour (long-term statistics) || Jede Stunde (Langzeitstatistik)
  purged: Home Assistant keeps single states for ten days by default. For older ones, choose the long-term statistics. || Home Assistant bewahrt einzelne Zustände standardmäßig zehn Tage auf. Wähle für ältere die Langzeitstatistik.
  download_csv: Download CSV || CSV herunterladen
  recording: Recording || Aufzeichnung
  data_log: Data log || Datenprotokoll
  capture: Synchronised capture || Synchrone Erfassung
  no_capture_device: Needs a Modbus device from a register table, or an HMC instrument. || Braucht ein Modbus-Gerät aus einer Registertabelle oder ein HMC-Messgerät.
  missed: "{share} missed || {share} verpasst"
  rate_hz: Rate (Hz) || Rate (Hz)
  duration_s: Duration (s) || Dauer (s)
  start_capture: Start || Starten
  stop_capture: Stop || Stoppen
  files: Files || Dateien
  newest_files: The newest {count} of {total} files || Die neuesten {count} von {total} Dateien
  no_files: No file has been written yet. || Es wurde noch keine Datei geschrieben.
  link_health: Link health || Verbindungsqualität
  no_devices: No device of this integration is set up. || Es ist kein Gerät dieser Integration eingerichtet.
  device: Device || Gerät
  link: Link || Verbindung
  link_up: Up || Steht
  link_down: Down || Getrennt
  link_connected: Answered || Beantwortet
  link_errors: Errors || Fehler
  link_latency_mean: Latency || Latenz
  link_latency_max: Slowest || Höchstens
  cycle_time: Cycle time || Zykluszeit
  loop_lag: Loop lag || Schleifenverzug
  cpu: CPU || CPU
  memory: Memory || Speicher
  disk_free: Disk free || Platte frei
