# The safety service: its options, users' rules, entities, actions and repair issues.
snippets:
  safety_severities:
    warn: Warning || Warnung
    stop_asset: Stop of assets || Stopp von Betriebsmitteln
    emergency: Emergency stop || Not-Halt
  safety_causes:
    gas_alarm: Gas alarm || Gasalarm
    fire_alarm: Fire alarm || Feueralarm
    stop_button: Emergency stop button || Not-Halt-Taster
    manual: Stopped by hand || Von Hand gestoppt
    overpressure: Tank pressure too high || Tankdruck zu hoch
    underpressure: Tank pressure too low || Tankdruck zu niedrig
    pressure_alarm: Pressure alarm || Druckalarm
    pressure_high: Tank pressure near its limit || Tankdruck nahe der Grenze
    pressure_stuck: Pressure reading stuck || Druckwert hängt
    pressure_jump: Pressure reading jumped || Druckwert gesprungen
    leak: Tank is leaking || Tank ist undicht
    slow_leak: Tank is slowly losing hydrogen || Tank verliert langsam Wasserstoff
    overheating: Overheating || Überhitzung
    sensor_fault: Safety sensor failed || Sicherheitssensor ausgefallen
    safety_input_lost: Safety input lost || Sicherheitseingang fehlt
    input_lost: Input lost || Eingang fehlt
    chain_open: Chain does not close || Kette schließt nicht
    chain_broken: Chain opened from outside || Kette von außen geöffnet
    chain_failed: Chain does not open || Kette öffnet nicht
    device_fault: Device fault || Gerätestörung
    battery_fault: Battery fault || Batteriestörung
    fuel_cell_fault: Fuel cell fault || Brennstoffzellenstörung
    fuel_cell_failed: Fuel cell failed after its reset || Brennstoffzelle nach Neustart erneut gestört
    backup_lost: Battery empty and no fuel cell || Batterie leer und keine Brennstoffzelle
    stores_empty: Battery and tank empty || Batterie und Tank leer
    currents_disagree: Current readings disagree || Stromwerte weichen ab
    no_current: Stack draws no current || Stack zieht keinen Strom
    stop_failed: Device does not stop || Gerät stoppt nicht
    control_error: Energy manager failed || Energiemanager ausgefallen
    safety_error: Safety service failed || Sicherheitsdienst ausgefallen
    storage_unreadable: Stored safety state unreadable || Gespeicherter Sicherheitszustand nicht lesbar
    user_rule: Your own rule || Eigene Regel
  safety_reset_errors:
    reset_refused: "The reset is refused while this persists: {causes} || Das Zurücksetzen wird abgelehnt, solange dies anhält: {causes}"
    reset_only_local: This site can be reset only on the spot, with {entity}. || Diese Anlage lässt sich nur vor Ort zurücksetzen, mit {entity}.

selector:
  safety_severity:
    options: {use: [safety_severities]}
  safety_check:
    options:
      above: Is above a limit || Liegt über einer Grenze
      below: Is below a limit || Liegt unter einer Grenze
      on: Is on || Ist ein
      off: Is off || Ist aus
      equals: Has a certain state || Hat einen bestimmten Zustand
      missing: Is unavailable or stale || Ist nicht verfügbar oder veraltet
      disagrees: Differs from a second sensor || Weicht von einem zweiten Sensor ab
      stuck: Does not change || Ändert sich nicht
      jumps: Jumps || Springt
      falls: Falls too fast || Fällt zu schnell

options:
  step:
    site:
      menu_options:
        safety: Safety || Sicherheit
    safety:
      title: Safety || Sicherheit
      description: This is not a certified safety system, and replaces no relief valve, ventilation or hard-wired gas warning. Rules for the assets follow by themselves; add your own with "Add safety rule". || Dies ist kein zertifiziertes Sicherheitssystem und ersetzt weder Sicherheitsventil noch Lüftung oder fest verdrahtete Gaswarnung. Regeln für die Betriebsmittel ergeben sich von selbst; eigene fügst du mit „Sicherheitsregel hinzufügen“ hinzu.
      form:
        station:
          name: Fill in from a station || Aus einer Station übernehmen
          help: Choose a sensor station, and on saving its alarms, temperature, chain and lamp are added to the fields below. || Wähle eine Sensorstation; beim Speichern werden ihre Alarme, Temperatur, Kette und Lampe in die Felder unten eingetragen.
        gas_alarms:
          name: Gas alarms || Gasalarme
          help: On latches the emergency stop at once. || Ein löst sofort den Not-Halt aus.
        fire_alarms:
          name: Fire alarms || Feueralarme
          help: On latches the emergency stop at once. || Ein löst sofort den Not-Halt aus.
        stop_buttons:
          name: Emergency stop buttons || Not-Halt-Taster
          help: On means pressed. || Ein bedeutet gedrückt.
        sensor_faults:
          name: Sensor and station faults || Sensor- und Stationsstörungen
          help: On means that a sensor which safety rests on has failed. It latches the emergency stop. || Ein bedeutet, dass ein für die Sicherheit nötiger Sensor ausgefallen ist. Das löst den Not-Halt aus.
        pressure_alarms:
          name: Pressure alarms || Druckalarme
          help: A pressure switch, or a station's own limits. Suspended during commissioning. || Ein Druckschalter oder die eigenen Grenzen einer Station. Während der Inbetriebnahme ausgesetzt.
        inverted:
          name: Inverted inputs || Umgekehrte Eingänge
          help: Those inputs of this form for which off means yes, such as normally closed alarm contacts. || Die Eingänge dieses Formulars, bei denen Aus Ja bedeutet, etwa Alarmkontakte als Öffner.
        room_temperatures:
          name: Room temperatures || Raumtemperaturen
          help: Compared with the highest room temperature below. || Werden mit der höchsten Raumtemperatur unten verglichen.
        chain:
          name: Chain output || Ausgang der Not-Halt-Kette
          help: Kept on while all is well, and turned off in an emergency stop. Only a station also opens it when Home Assistant dies. || Bleibt ein, solange alles in Ordnung ist, und geht beim Not-Halt aus. Nur eine Station öffnet ihn auch, wenn Home Assistant ausfällt.
        chain_closed:
          name: Chain feedback || Rückmeldung der Kette
          help: On while the chain really is closed. || Ein, solange die Kette wirklich geschlossen ist.
        lamp:
          name: Warning lamp or siren || Warnlampe oder Sirene
          help: On while the emergency stop holds. || Ein, solange der Not-Halt aktiv ist.
        first_fill:
          name: First-fill output || Ausgang für die Erstbefüllung
          help: Lets a station accept an empty tank after the action "Start commissioning". || Lässt eine Station nach der Aktion „Inbetriebnahme starten“ einen leeren Tank zulassen.
        local_reset:
          name: Local reset input || Eingang zum Zurücksetzen vor Ort
          help: A key switch or button. A change from off to on resets, once the cause has gone. || Ein Schlüsselschalter oder Taster. Ein Wechsel von Aus nach Ein setzt zurück, sobald die Ursache behoben ist.
        local_reset_only:
          name: Allow only a local reset || Nur vor Ort zurücksetzen
          help: Nobody can then reset from Home Assistant. || Aus Home Assistant kann dann niemand zurücksetzen.
        max_pressure_bar:
          name: Highest tank pressure || Höchster Tankdruck
          help: Above it, the emergency stop latches. If empty, 30 bar; with a compressor, 3.4 % above the full pressure. || Darüber löst der Not-Halt aus. Wenn leer, 30 bar; mit Kompressor 3,4 % über dem Fülldruck.
        min_pressure_bar:
          name: Lowest tank pressure || Niedrigster Tankdruck
          help: Below it, air could get in, and the emergency stop latches. || Darunter könnte Luft eindringen, und der Not-Halt löst aus.
        max_room_c:
          name: Highest room temperature || Höchste Raumtemperatur
          help: Five seconds above it latch the emergency stop. || Fünf Sekunden darüber lösen den Not-Halt aus.
        max_stack_c:
          name: Highest stack temperature || Höchste Stack-Temperatur
          help: For stacks whose temperature is mapped. Take it from their manual. || Für Stacks mit zugeordneter Temperatur. Entnimm sie deren Handbuch.
        max_fuel_cell_c:
          name: Highest fuel cell temperature || Höchste Brennstoffzellentemperatur
          help: For fuel cells whose temperature is mapped. Take it from their manual. || Für Brennstoffzellen mit zugeordneter Temperatur. Entnimm sie deren Handbuch.
        max_battery_c:
          name: Highest battery temperature || Höchste Batterietemperatur
          help: For batteries whose temperature is mapped. Take it from their manual. || Für Batterien mit zugeordneter Temperatur. Entnimm sie deren Handbuch.
        blind_limit_min:
          name: Latch when a safety input is lost for || Not-Halt bei Ausfall eines Sicherheitseingangs nach
          help: The hydrogen side stops after 10 s without one, and resumes by itself. After this time it needs a reset; 0 means never. || Die Wasserstoffseite stoppt nach 10 s ohne ihn und läuft von selbst wieder an. Nach dieser Zeit muss zurückgesetzt werden; 0 bedeutet nie.
        leak_check:
          name: Watch for leaks || Auf Lecks achten
          help: Trips when the tank loses hydrogen while nothing draws. Turn it off if something that the site cannot see draws from it. || Löst aus, wenn der Tank Wasserstoff verliert, obwohl nichts entnimmt. Ausschalten, wenn etwas entnimmt, das die Anlage nicht sieht.
        latch_when_empty:
          name: Latch when both stores are empty || Not-Halt, wenn beide Speicher leer sind
          help: Otherwise the site stops, and resumes when the sun has charged the battery. || Sonst stoppt die Anlage und läuft wieder an, wenn die Sonne die Batterie geladen hat.
  error:
    not_a_station: This device is no station, or its chain switch is disabled. || Dieses Gerät ist keine Station, oder sein Kettenschalter ist deaktiviert.
    no_local_reset: Choose an input, or nobody could ever reset. || Wähle einen Eingang, sonst könnte nie jemand zurücksetzen.
    pressure_limits_crossed: This must be below the highest pressure. || Das muss unter dem höchsten Druck liegen.
    inverted_is_no_input: "{cause} is not one of the inputs of this form. || {cause} ist keiner der Eingänge dieses Formulars."
    not_a_temperature: "{cause} has no unit of temperature. || {cause} hat keine Temperatureinheit."
    output_in_use: "{cause} has another job on this site. The safety service would switch it on. || {cause} hat in dieser Anlage eine andere Aufgabe. Der Sicherheitsdienst würde es einschalten."

config_subentries:
  safety_rule:
    entry_type: Safety rule || Sicherheitsregel
    initiate_flow:
      user: Add safety rule || Sicherheitsregel hinzufügen
      reconfigure: Change safety rule || Sicherheitsregel ändern
    step:
      user:
        title: Safety rule || Sicherheitsregel
        form:
          name:
            name: Name || Name
            help: Shown as the cause when the rule trips. || Wird als Ursache angezeigt, wenn die Regel auslöst.
          entity_id:
            name: Entity || Entität
            help: Any entity of any integration. || Eine beliebige Entität einer beliebigen Integration.
          check:
            name: It is a fault when the entity || Eine Störung liegt vor, wenn gilt
            help: The next step asks for the limit. || Der nächste Schritt fragt nach der Grenze.
          severity:
            name: Response || Reaktion
            help: A warning stops nothing. An emergency stop waits for a reset. || Eine Warnung stoppt nichts. Ein Not-Halt wartet auf das Zurücksetzen.
      condition:
        title: When the rule trips || Wann die Regel auslöst
        form:
          limit:
            name: Limit || Grenze
            help: The value, difference, step or loss that is too much. For a value that does not change, the time. || Der Wert, Unterschied, Sprung oder Verlust, der zu viel ist. Bei einem Wert, der sich nicht ändert, die Zeit.
          margin:
            name: Hysteresis || Hysterese
            help: How far the value must come back over the limit before the fault ends. || Wie weit der Wert über die Grenze zurückkehren muss, bis die Störung endet.
          other:
            name: Second sensor || Zweiter Sensor
            help: It measures the same thing. Units are converted. || Er misst dasselbe. Einheiten werden umgerechnet.
          window_s:
            name: Time window || Zeitfenster
            help: The time within which a loss counts, or for which a jump lasts as a fault. || Die Zeit, in der ein Verlust zählt oder für die ein Sprung als Störung gilt.
          state:
            name: State || Zustand
            help: As the developer tools show it, not translated. || Wie ihn die Entwicklerwerkzeuge zeigen, nicht übersetzt.
          assets:
            name: Assets to stop || Zu stoppende Betriebsmittel
            help: They are switched off in every mode. || Sie werden in jeder Betriebsart ausgeschaltet.
          latches:
            name: Wait for a reset || Auf Zurücksetzen warten
            help: Otherwise they may run again once the fault has gone. || Sonst dürfen sie wieder laufen, sobald die Störung vorbei ist.
          delay_s:
            name: Delay || Verzögerung
            help: The fault must last this long. || So lange muss die Störung anhalten.
          repeat_window_s:
            name: Only on a second occurrence within || Erst beim zweiten Auftreten innerhalb von
            help: With 0, the first counts. So does a first one that lasts five minutes, or this whole time. || Bei 0 zählt das erste. Ebenso ein erstes, das fünf Minuten oder diese ganze Zeit anhält.
          stale_after_s:
            name: Stale after || Veraltet nach
            help: An entity that has not reported for this long counts as missing; 0 means never. || Eine Entität, die so lange nichts gemeldet hat, gilt als fehlend; 0 bedeutet nie.
          missing_is_fault:
            name: A missing entity is a fault too || Eine fehlende Entität ist auch eine Störung
            help: After 10 s without a value, the same response follows. Otherwise there is a warning after a minute. || Nach 10 s ohne Wert folgt dieselbe Reaktion. Sonst gibt es nach einer Minute eine Warnung.
    error:
      no_name: Enter a name. || Gib einen Namen ein.
      nothing_to_stop: The site has no asset that can be stopped. || Die Anlage hat kein Betriebsmittel, das sich stoppen lässt.
      not_a_number: Its state "{cause}" is not a number. || Ihr Zustand „{cause}“ ist keine Zahl.
      not_on_or_off: Its state "{cause}" is neither on nor off. Choose "Has a certain state". || Ihr Zustand „{cause}“ ist weder Ein noch Aus. Wähle „Hat einen bestimmten Zustand“.
      no_assets: Choose at least one asset. || Wähle mindestens ein Betriebsmittel.
      no_state: Enter a state. For unavailable or unknown, choose "Is unavailable or stale". || Gib einen Zustand ein. Für nicht verfügbar oder unbekannt wähle „Ist nicht verfügbar oder veraltet“.
      not_comparable: Choose another entity, with a number in a matching unit. || Wähle eine andere Entität mit einer Zahl in passender Einheit.
      alarm_never_waits: A gas or smoke alarm counts the first time. || Ein Gas- oder Rauchalarm zählt beim ersten Mal.
    abort:
      reconfigure_successful: The rule was changed. || Die Regel wurde geändert.

entity:
  binary_sensor:
    site_emergency_stop:
      name: Emergency stop || Not-Halt
      state:
        off: Clear || Frei
        on: Latched || Ausgelöst
    site_commissioning:
      name: Commissioning || Inbetriebnahme
      icon: mdi:progress-wrench
  button:
    site_emergency_stop_now:
      name: Emergency stop now || Not-Halt auslösen
      icon: mdi:alert-octagon
  sensor:
    site_safety_state:
      name: Safety || Sicherheit
      icon: {default: mdi:shield-alert, state: {ok: mdi:shield-check, emergency: mdi:alert-octagon}}
      state:
        use: [safety_severities]
        ok: OK || In Ordnung
    site_safety_cause:
      name: Safety cause || Sicherheitsursache
      icon: mdi:shield-search
      state:
        none: None || Keine
        use: [safety_causes]

services:
  emergency_stop:
    name: Emergency stop || Not-Halt
    description: Opens the chain, stops stacks, fuel cells, compressor and wallboxes, and closes the valves, until an administrator resets. || Öffnet die Kette, stoppt Stacks, Brennstoffzellen, Kompressor und Wallboxen und schließt die Ventile, bis ein Administrator zurücksetzt.
    icon: mdi:alert-octagon
    fields:
      note:
        name: Note || Notiz
        description: Kept in the record of the stop, up to 200 characters. || Wird im Protokoll des Stopps festgehalten, bis zu 200 Zeichen.
        selector: {text: {}}
  reset_safety:
    name: Reset safety || Sicherheit zurücksetzen
    description: Ends the emergency stop and other latched stops, once their cause has gone. For administrators only. || Beendet den Not-Halt und andere verriegelte Stopps, sobald ihre Ursache behoben ist. Nur für Administratoren.
    icon: mdi:shield-refresh
  get_safety:
    name: Get safety state || Sicherheitszustand abrufen
    description: Returns the chain, each rule's state, and the recorded trips with the readings before them. || Liefert die Kette, den Zustand jeder Regel und die protokollierten Auslösungen mit den Messwerten davor.
    icon: mdi:shield-search
  start_commissioning:
    name: Start commissioning || Inbetriebnahme starten
    description: Allows an empty tank, for a first fill or a change of bottles. Fuel cells stay off; gas, fire and overpressure still trip. For administrators only. || Lässt einen leeren Tank zu, für die Erstbefüllung oder einen Flaschenwechsel. Brennstoffzellen bleiben aus; Gas, Feuer und Überdruck lösen weiter aus. Nur für Administratoren.
    icon: mdi:progress-wrench
    fields:
      duration:
        name: Duration || Dauer
        description: Four hours by default, at most 48. It ends earlier once an empty tank has been filled 1 bar above the lowest pressure. || Standard sind vier Stunden, höchstens 48. Sie endet früher, sobald ein leerer Tank 1 bar über den niedrigsten Druck gefüllt ist.
        selector: {duration: {}}
  end_commissioning:
    name: End commissioning || Inbetriebnahme beenden
    description: Puts all pressure rules back in force. For administrators only. || Setzt alle Druckregeln wieder in Kraft. Nur für Administratoren.
    icon: mdi:check

exceptions:
  reset_refused:
    message: "The reset is refused while this persists: {causes} || Das Zurücksetzen wird abgelehnt, solange dies anhält: {causes}"
  reset_only_local:
    message: This site can be reset only on the spot, with {entity}. || Diese Anlage lässt sich nur vor Ort zurücksetzen, mit {entity}.

issues:
  emergency_stop:
    title: "Emergency stop: {cause} || Not-Halt: {cause}"
    fix_flow:
      step:
        confirm:
          title: Reset the emergency stop || Not-Halt zurücksetzen
          description: "The emergency stop latched at {time}. First cause: {cause}.\n\nFind and remove the cause on the spot. Submitting resets the stop, and **devices may then start by themselves**.\n\nIf the tank is empty because it is new, run the action \"Start commissioning\" first. || Der Not-Halt löste am {time} aus. Erste Ursache: {cause}.\n\nSuche und behebe die Ursache vor Ort. Das Absenden setzt den Not-Halt zurück, und **Geräte können dann von selbst starten**.\n\nIst der Tank leer, weil er neu ist, führe zuerst die Aktion „Inbetriebnahme starten“ aus."
      abort:
        use: [safety_reset_errors]
        no_site: No site is running. || Es läuft keine Anlage.
  stop_unconfirmed:
    title: A safety stop is not confirmed || Ein Sicherheitsstopp ist nicht bestätigt
    description: "These were told to stop and do not read as off: {entities}. The site keeps trying. Check on the spot that they have stopped; a device whose supply the chain has cut cannot confirm. || Diese sollten stoppen und melden nicht Aus: {entities}. Die Anlage versucht es weiter. Prüfe vor Ort, ob sie stehen; ein Gerät, dessen Versorgung die Kette getrennt hat, kann nicht bestätigen."
  safety_warning:
    title: "Safety warning: {cause} || Sicherheitswarnung: {cause}"
    description: "Seen at: {sources}. Nothing was stopped. This notice goes when its cause has. || Erkannt an: {sources}. Nichts wurde gestoppt. Dieser Hinweis verschwindet mit seiner Ursache."
  safety_stop:
    title: "Safety stop: {cause} || Sicherheitsstopp: {cause}"
    description: "Seen at: {sources}. Stopped: {assets}. They may run again once the cause has gone. || Erkannt an: {sources}. Gestoppt: {assets}. Sie dürfen wieder laufen, sobald die Ursache behoben ist."
  safety_stop_latched:
    title: "Safety stop: {cause} || Sicherheitsstopp: {cause}"
    description: 'Seen at: {sources}. Stopped: {assets}. Remove the cause, then run the action "Reset safety". || Erkannt an: {sources}. Gestoppt: {assets}. Behebe die Ursache und führe dann die Aktion „Sicherheit zurücksetzen“ aus.'
  no_gas_alarm:
    title: The site handles hydrogen and has no gas alarm || Die Anlage arbeitet mit Wasserstoff und hat keinen Gasalarm
    description: Gas in the room would stop nothing. Open the site's settings, choose Safety, and pick a station or a gas alarm. || Gas im Raum würde nichts stoppen. Öffne die Einstellungen der Anlage, wähle Sicherheit und dort eine Station oder einen Gasalarm.
  pressure_limit_low:
    title: Filling the tank would trip the emergency stop || Das Füllen des Tanks würde den Not-Halt auslösen
    description: The tank counts as full at {full} bar, and the emergency stop latches above {limit} bar. Lower the tank's full pressure or, if the vessel is rated for it, raise the highest pressure under Safety in the site's settings. || Der Tank gilt bei {full} bar als voll, und der Not-Halt löst über {limit} bar aus. Senke den Fülldruck des Tanks oder erhöhe, wenn der Behälter dafür ausgelegt ist, den höchsten Druck unter Sicherheit in den Einstellungen der Anlage.
