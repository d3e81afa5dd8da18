snippets:
  capture_choice:
    device_id:
      name: Devices || Geräte
      description: Devices with a register table, and HMC instruments. Without any, all of them. || Geräte mit Registertabelle und HMC-Messgeräte. Ohne Angabe alle davon.
      selector:
        device: {integration: h2_microgrid, multiple: true}
    values:
      name: Values || Werte
      description: Each as device.key, or device.* for all of a device. Without any, all values. || Jeder als gerät.schlüssel, oder gerät.* für alle eines Geräts. Ohne Angabe alle Werte.
      example: turbine.grid_current, cooler.fan_speed
      selector:
        text: {multiple: true}
    rate_hz:
      name: Rate || Abtastrate
      description: Samples a second. || Messwerte je Sekunde.
      default: 10
      selector:
        number: {min: 0.01, max: 2000, step: any, mode: box, unit_of_measurement: Hz}

services:
  check_capture:
    name: Check a capture || Aufzeichnung prüfen
    description: Measures each device's delay, and says whether the chosen values fit the period. || Misst die Antwortzeit jedes Geräts und sagt, ob die gewählten Werte in die Periode passen.
    icon: mdi:timer-check-outline
    fields:
      use: [capture_choice]
  start_capture:
    name: Start a capture || Aufzeichnung starten
    description: Samples devices on one clock, into a CSV file in h2_microgrid/captures in the configuration folder. || Tastet Geräte in einem gemeinsamen Takt ab, in eine CSV-Datei unter h2_microgrid/captures im Konfigurationsordner.
    icon: mdi:record-rec
    fields:
      use: [capture_choice]
      samples:
        name: Samples || Anzahl
        description: Stop after so many. || Nach so vielen Messwerten beenden.
        selector:
          number: {min: 1, max: 1000000000000, mode: box}
      duration_s:
        name: Duration || Dauer
        description: Stop after so long. || Nach dieser Zeit beenden.
        selector:
          number: {min: 0.001, max: 1000000000, step: any, mode: box, unit_of_measurement: s}
      name:
        name: Name || Name
        description: The file's name begins with it. || Der Dateiname beginnt damit.
        selector:
          text: {}
      dialect:
        name: Format || Format
        description: A spreadsheet that is set to decimal commas needs semicolons. || Eine Tabellenkalkulation mit Dezimalkomma braucht Semikolons.
        default: plain
        selector:
          select: {translation_key: capture_dialect, options: [plain, spreadsheet]}
      max_mb:
        name: Largest file || Größte Datei
        description: The capture ends when its file reaches this size. || Die Aufzeichnung endet, wenn ihre Datei diese Größe erreicht.
        default: 1000
        selector:
          number: {min: 0.001, max: 1000000, step: any, mode: box, unit_of_measurement: MB}
      force:
        name: Skip the check || Prüfung überspringen
        description: Start even if a device is too slow or does not answer. || Auch starten, wenn ein Gerät zu langsam ist oder nicht antwortet.
        default: false
        selector:
          boolean: {}
      gate_entity:
        name: Gate || Freigabe
        description: The capture waits until this is on, and ends when it turns off. || Die Aufzeichnung wartet, bis dies an ist, und endet, wenn es ausgeht.
        selector:
          entity: {domain: [binary_sensor, input_boolean, schedule, switch]}
      trigger_entity:
        name: Trigger || Auslöser
        description: One pulse or press of this entity starts the capture, and the next ends it. || Ein Impuls oder Druck dieser Entität startet die Aufzeichnung, der nächste beendet sie.
        selector:
          entity: {}
      clock_entity:
        name: Outside clock || Äußerer Takt
        description: The capture starts on this entity's first pulse, stays in phase with its pulses, and ends when they cease. || Die Aufzeichnung startet mit dem ersten Impuls dieser Entität, bleibt in Phase mit ihren Impulsen und endet, wenn sie ausbleiben.
        selector:
          entity: {}
      mqtt_topic:
        name: MQTT topic || MQTT-Topic
        description: Gets the newest sample as JSON. || Erhält den neuesten Messwert als JSON.
        example: lab/capture
        selector:
          text: {}
      number_entity:
        name: Number to set || Zu setzende Zahl
        description: Follows one value, within its own limits. It is left alone during an emergency stop. || Folgt einem Wert, innerhalb ihrer eigenen Grenzen. Während eines Not-Halts bleibt sie unberührt.
        selector:
          entity: {domain: [number, input_number]}
      number_value:
        name: Value for the number || Wert für die Zahl
        description: Which value it follows, if several are captured. || Welchem Wert sie folgt, wenn mehrere aufgezeichnet werden.
        example: turbine.grid_current
        selector:
          text: {}
  stop_capture:
    name: Stop the capture || Aufzeichnung beenden
    description: Ends the capture and closes its file. || Beendet die Aufzeichnung und schließt ihre Datei.
    icon: mdi:stop

selector:
  capture_dialect:
    options:
      plain: Commas and decimal points || Kommas und Dezimalpunkte
      spreadsheet: Semicolons and decimal commas || Semikolons und Dezimalkommas

entity:
  sensor:
    site_capture:
      name: Capture || Aufzeichnung
      icon: mdi:record-rec
      state:
        idle: Idle || Bereit
        checking: Checking || Prüft
        waiting: Waiting for the start || Wartet auf den Start
        running: Running || Läuft
        failed: Ended early || Vorzeitig beendet
      state_attributes:
        file:
          name: File || Datei
        rate_hz:
          name: Rate in Hz || Abtastrate in Hz
        samples:
          name: Samples || Messwerte
        ended_by:
          name: Ended by || Beendet durch
        error:
          name: Error || Fehler
    site_capture_missed:
      name: Capture ticks missed || Verpasste Takte der Aufzeichnung
      icon: mdi:timer-alert-outline

exceptions:
  capture_busy:
    message: A capture is already running. Stop it first. || Es läuft bereits eine Aufzeichnung. Beende sie zuerst.
  capture_no_devices:
    message: No device can be captured. Add a Modbus device from a register table, or an HMC instrument. || Kein Gerät lässt sich aufzeichnen. Füge ein Modbus-Gerät aus einer Registertabelle oder ein HMC-Messgerät hinzu.
  capture_unfit_device:
    message: "{device} is not running, or is neither a device with a register table nor an HMC instrument. || {device} läuft nicht oder ist weder ein Gerät mit Registertabelle noch ein HMC-Messgerät."
  capture_no_entity:
    message: There is no entity {entity}. || Es gibt keine Entität {entity}.
  capture_needs_mqtt:
    message: Publishing needs the MQTT integration, which is not running. || Zum Senden wird die MQTT-Integration gebraucht, die nicht läuft.
  capture_impossible:
    message: "This cannot be captured: {cause} || Das lässt sich nicht aufzeichnen: {cause}"
  capture_too_fast:
    message: "The rate is too high: {cause}. Lower it, choose fewer values, or skip the check. || Die Abtastrate ist zu hoch: {cause}. Senke sie, wähle weniger Werte oder überspringe die Prüfung."
  capture_not_saved:
    message: "The capture's file could not be created: {cause} || Die Datei der Aufzeichnung ließ sich nicht anlegen: {cause}"
