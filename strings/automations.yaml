# Triggers, conditions and logbook lines.
snippets:
  trip_filters:
    severity:
      name: Severity || Schwere
      description: Without any, all. || Ohne Auswahl alle.
      selector:
        select: {multiple: true, translation_key: safety_severity, options: [warn, stop_asset, emergency]}
    cause:
      name: Cause || Ursache
      description: Without any, all. || Ohne Auswahl alle.
      selector:
        select:
          multiple: true
          sort: true
          translation_key: trip_cause
          options: [
            gas_alarm, fire_alarm, stop_button, manual, overpressure, underpressure, pressure_alarm,
            pressure_high, pressure_stuck, pressure_jump, leak, slow_leak, overheating,
            sensor_fault, safety_input_lost, input_lost, chain_open, chain_broken, chain_failed,
            device_fault, battery_fault, fuel_cell_fault, fuel_cell_failed, backup_lost,
            stores_empty, currents_disagree, no_current, stop_failed, control_error, safety_error,
            storage_unreadable, user_rule
          ]
  running_target:
    target:
      entity: {integration: h2_microgrid, domain: binary_sensor, device_class: running}
  reason_target:
    target:
      entity: {integration: h2_microgrid, domain: sensor, device_class: enum}
  reason_selector:
    name: Reason || Grund
    context: {filter_target: target}
    selector:
      state: {multiple: true, hide_states: [unavailable, unknown]}
  held_for:
    for:
      name: For at least || Seit mindestens
      description: How long it must have been so. || Wie lange es schon so sein muss.
      required: true
      default: "00:00:00"
      selector: {duration: {}}
  asset_trigger_fields:
    use: [held_for]
    behavior:
      name: Trigger when || Auslösen bei
      description: With several assets, for each, for the first, or once all have. || Bei mehreren Betriebsmitteln für jedes, für das erste oder sobald alle so weit sind.
      required: true
      default: each
      selector: {automation_behavior: {mode: trigger}}
  asset_condition_fields:
    use: [held_for]
    behavior:
      name: Condition passes if || Bedingung erfüllt bei
      description: With several assets, any or all. One whose state is unknown never passes. || Bei mehreren Betriebsmitteln eines oder alle. Eines mit unbekanntem Zustand erfüllt sie nie.
      required: true
      default: any
      selector: {automation_behavior: {mode: condition}}

selector:
  trip_cause:
    options: {use: [safety_causes]}
  tolerated_trips:
    options:
      none: Nothing || Nichts
      warn: Warnings || Warnungen
      stop_asset: Warnings and stops of single assets || Warnungen und Stopps einzelner Betriebsmittel

triggers:
  tripped:
    name: Safety rule tripped || Sicherheitsregel ausgelöst
    description: Triggers on a warning, a stop of assets, or an emergency stop. || Löst bei einer Warnung, einem Stopp von Betriebsmitteln oder einem Not-Halt aus.
    icon: mdi:shield-alert
    fields: {use: [trip_filters]}
  safety_reset:
    name: Safety reset || Sicherheit zurückgesetzt
    description: Triggers when a person has lifted a stop. || Löst aus, wenn jemand einen Stopp aufgehoben hat.
    icon: mdi:shield-check
    fields: {}  # the editor hides a trigger without any description
  asset_started:
    use: [running_target]
    name: Asset started || Betriebsmittel gestartet
    description: Triggers when a stack, fuel cell, wallbox or flexible load has really started. || Löst aus, wenn ein Stack, eine Brennstoffzelle, Wallbox oder schaltbare Last tatsächlich gestartet ist.
    icon: mdi:play
    fields: {use: [asset_trigger_fields]}
  asset_stopped:
    use: [running_target]
    name: Asset stopped || Betriebsmittel gestoppt
    description: Triggers when a stack, fuel cell, wallbox or flexible load has really stopped. || Löst aus, wenn ein Stack, eine Brennstoffzelle, Wallbox oder schaltbare Last tatsächlich gestoppt hat.
    icon: mdi:stop
    fields: {use: [asset_trigger_fields]}
  asset_reason_changed:
    use: [reason_target]
    name: Asset's reason changed || Grund eines Betriebsmittels geändert
    description: Triggers when the site gives another reason for an asset's state, such as a full tank. || Löst aus, wenn die Anlage einen anderen Grund für den Zustand eines Betriebsmittels nennt, etwa einen vollen Tank.
    icon: mdi:comment-question-outline
    fields:
      use: [asset_trigger_fields]
      reason:
        use: [reason_selector]
        description: The new reason. Without any, all. || Der neue Grund. Ohne Auswahl alle.

conditions:
  is_safe:
    name: Site is safe || Anlage ist sicher
    description: Tests that the safety service is running and has stopped nothing. || Prüft, ob der Sicherheitsdienst läuft und nichts gestoppt hat.
    icon: mdi:shield-check
    fields:
      tolerate:
        name: Tolerate || Dulden
        description: What still counts as safe. An emergency stop never does. || Was noch als sicher gilt. Ein Not-Halt gilt nie als sicher.
        required: true
        default: warn
        selector:
          select: {translation_key: tolerated_trips, options: [none, warn, stop_asset]}
  is_tripped:
    name: Safety rule is tripped || Sicherheitsregel ist ausgelöst
    description: Tests if a warning, a stop of assets or an emergency stop is in force. || Prüft, ob eine Warnung, ein Stopp von Betriebsmitteln oder ein Not-Halt ansteht.
    icon: mdi:shield-alert
    fields: {use: [trip_filters]}
  is_asset_running:
    use: [running_target]
    name: Asset is running || Betriebsmittel läuft
    description: Tests if a stack, fuel cell, wallbox or flexible load is running. || Prüft, ob ein Stack, eine Brennstoffzelle, Wallbox oder schaltbare Last läuft.
    icon: mdi:play
    fields: {use: [asset_condition_fields]}
  is_asset_stopped:
    use: [running_target]
    name: Asset is stopped || Betriebsmittel steht
    description: Tests if a stack, fuel cell, wallbox or flexible load is known to be stopped. || Prüft, ob ein Stack, eine Brennstoffzelle, Wallbox oder schaltbare Last nachweislich steht.
    icon: mdi:stop
    fields: {use: [asset_condition_fields]}
  has_asset_reason:
    use: [reason_target]
    name: Asset has a reason || Betriebsmittel hat einen Grund
    description: Tests why an asset is as it is. || Prüft, warum ein Betriebsmittel in seinem Zustand ist.
    icon: mdi:comment-question-outline
    fields:
      use: [asset_condition_fields]
      reason:
        use: [reason_selector]
        description: Any of these passes. || Jeder davon erfüllt die Bedingung.
        required: true

entity:
  binary_sensor:
    site_running:
      name: Running || In Betrieb

common:
  logbook_safety: Safety || Sicherheit
  logbook_emergency: "made an emergency stop: {cause} || hat einen Not-Halt ausgelöst: {cause}"
  logbook_stop_asset: "stopped {assets}: {cause} || hat {assets} gestoppt: {cause}"
  logbook_warn: "warned: {cause} || hat gewarnt: {cause}"
  logbook_followed: "found during the emergency stop: {cause} || hat während des Not-Halts festgestellt: {cause}"
  logbook_reset: was reset || wurde zurückgesetzt
  logbook_reset_locally: was reset on site || wurde vor Ort zurückgesetzt
  logbook_started: "started: {reason} || ist gestartet: {reason}"
  logbook_stopped: "stopped: {reason} || hat gestoppt: {reason}"
  logbook_not_asked: Not by the energy manager || Nicht durch den Energiemanager
  logbook_charged: charged {energy} kWh, {solar} % of it solar || hat {energy} kWh geladen, davon {solar} % solar
  logbook_charged_about: charged about {energy} kWh, {solar} % of it solar || hat etwa {energy} kWh geladen, davon {solar} % solar
  logbook_decimal_mark: ". || ,"
