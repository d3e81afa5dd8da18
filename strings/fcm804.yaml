snippets:
  fcm804_step:
    title: FCM-804 fuel cell || Brennstoffzelle FCM-804
    description: A module that is off sends nothing, so only the bus is tested. If Home Assistant dies, the module runs for as long as its relays stay closed. Use relays that drop by themselves, such as the station's. || Ein ausgeschaltetes Modul sendet nichts, daher wird nur der Bus geprüft. Fällt Home Assistant aus, läuft das Modul, solange seine Relais geschlossen bleiben. Verwende Relais, die von selbst abfallen, etwa die der Station.
  fcm804_fields:
    module:
      name: Module index || Modulindex
      help: 1 unless several modules share the bus. Add each as a device. || 1, sofern sich nicht mehrere Module den Bus teilen. Füge jedes als Gerät hinzu.
    enable_relay:
      name: Enable relay || Relais für Enable
      help: Closes the Enable contact while it is on. Leave both relays empty to only watch the module. || Schließt den Enable-Kontakt, solange es an ist. Lass beide Relais leer, um das Modul nur zu beobachten.
    run_relay:
      name: Run relay || Relais für Run
      help: Closes the Run contact while it is on. Check the pins against the maker's manual. || Schließt den Run-Kontakt, solange es an ist. Prüfe die Pins anhand der Anleitung des Herstellers.
  fcm804_interface:
    interface:
      name: CAN interface || CAN-Schnittstelle
      help: It must be up, at 500 kbit/s. || Sie muss mit 500 kbit/s aktiv sein.

config:
  step:
    device:
      menu_options:
        fcm804: Intelligent Energy FCM-804 fuel cell || Brennstoffzelle Intelligent Energy FCM-804
    fcm804:
      title: FCM-804 fuel cell || Brennstoffzelle FCM-804
      description: How is its CAN bus connected? || Wie ist ihr CAN-Bus angeschlossen?
      menu_options:
        fcm804_socketcan: A CAN interface of this machine (SocketCAN) || Eine CAN-Schnittstelle dieses Rechners (SocketCAN)
        fcm804_slcan: A serial CAN adapter (slcan) || Ein serieller CAN-Adapter (slcan)
        fcm804_socketcand: Over the network (socketcand) || Über das Netzwerk (socketcand)
    fcm804_socketcan:
      use: [fcm804_step]
      form:
        use: [name_field, fcm804_interface, fcm804_fields]
    fcm804_slcan:
      use: [fcm804_step]
      form:
        use: [port_fields, fcm804_fields]
    fcm804_socketcand:
      use: [fcm804_step]
      form:
        use: [network_fields, fcm804_interface, fcm804_fields]
  error:
    fcm804_two_relays: Choose two different relays, or none. || Wähle zwei verschiedene Relais oder keines.
    fcm804_not_a_relay: That is a fuel cell's own run switch. Choose the relays that are wired to its contacts. || Das ist der Betriebsschalter einer Brennstoffzelle. Wähle die Relais, die an ihre Kontakte angeschlossen sind.

exceptions:
  fcm804_relay_away:
    message: The fuel cell's relay {relay} is missing, unavailable or does not respond. || Das Relais {relay} der Brennstoffzelle fehlt, ist nicht verfügbar oder reagiert nicht.
  fcm804_resting:
    message: After a fault the fuel cell must stay off for another {seconds} s. || Nach einer Störung muss die Brennstoffzelle noch {seconds} s aus bleiben.

entity:
  switch:
    fcm804_run:
      name: Run || Betrieb
      icon: mdi:flash
  button:
    fcm804_reset_fault:
      name: Reset fault || Störung zurücksetzen
      icon: mdi:restart-alert
  binary_sensor:
    fcm804_fault:
      name: Fault || Störung
    fcm804_warning:
      name: Warning || Warnung
    fcm804_leak:
      name: Leak flag || Leckmeldung
    fcm804_converter_disabled:
      name: Converter disabled || Wandler gesperrt
      icon: mdi:current-dc
    fcm804_converter_enabled:
      name: Converter enabled || Wandler freigegeben
      icon: mdi:current-dc
    fcm804_on_load:
      name: On load || Unter Last
      icon: mdi:flash
    fcm804_fan_pulse:
      name: Fan pulse || Lüfterimpuls
      icon: mdi:fan
    fcm804_derated:
      name: Derated || Leistung reduziert
      icon: mdi:speedometer-slow
    fcm804_valve_sv01:
      name: Valve SV01 || Ventil SV01
      icon: mdi:valve
    fcm804_valve_sv02:
      name: Valve SV02 || Ventil SV02
      icon: mdi:valve
    fcm804_valve_sv04:
      name: Valve SV04 || Ventil SV04
      icon: mdi:valve
    fcm804_louver_open:
      name: Louver open || Luftklappe offen
      icon: mdi:hvac
    fcm804_powered_from_stack:
      name: Powered from the stack || Vom Stack versorgt
      icon: mdi:fuel-cell
    fcm804_powered_externally:
      name: Powered externally || Extern versorgt
      icon: mdi:power-plug
  sensor:
    fcm804_state:
      name: State || Zustand
      icon: mdi:fuel-cell
      state:
        off: Off || Aus
        starting: Starting || Startet
        inactive: Inactive || Inaktiv
        running: Running || In Betrieb
        standby: Standby || Bereitschaft
        fault: Fault || Störung
        silent: Silent || Stumm
    fcm804_message:
      name: Message || Meldung
      icon: mdi:message-alert-outline
      state:
        none: None || Keine
    fcm804_power:
      name: Power || Leistung
    fcm804_voltage:
      name: Voltage || Spannung
    fcm804_current:
      name: Current || Strom
    fcm804_fuel_pressure:
      name: Fuel pressure || Brennstoffdruck
    fcm804_outlet_temperature:
      name: Outlet temperature || Austrittstemperatur
    fcm804_inlet_temperature:
      name: Inlet temperature || Eintrittstemperatur
    fcm804_energy:
      name: Energy || Energie
    fcm804_run_time:
      name: Run time || Laufzeit
    fcm804_voltage_setpoint:
      name: Voltage setpoint || Spannungssollwert
    fcm804_current_limit:
      name: Current limit || Stromgrenze
    fcm804_louver:
      name: Louver opening || Öffnung der Luftklappe
      icon: mdi:hvac
    fcm804_fan:
      name: Fan duty || Lüfteransteuerung
      icon: mdi:fan
