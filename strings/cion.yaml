snippets:
  cion_step:
    title: Schrack i-CHARGE CION || Schrack i-CHARGE CION
    description: "Set DIP switches 1 and 2 to OFF, and give each box on a line its own address. The box has no watchdog: if Home Assistant fails, expect it to go on charging at its last current. Set its DIP current limit to what the fuse can carry. || Stelle die DIP-Schalter 1 und 2 auf OFF und gib jeder Box an einer Leitung eine eigene Adresse. Die Box hat keinen Watchdog: Fällt Home Assistant aus, lädt sie voraussichtlich mit dem letzten Strom weiter. Stelle ihre DIP-Stromgrenze auf das ein, was die Sicherung trägt."

config:
  step:
    device:
      menu_options:
        cion: Schrack i-CHARGE CION wallbox || Wallbox Schrack i-CHARGE CION
    cion:
      title: Schrack i-CHARGE CION || Schrack i-CHARGE CION
      description: How is it connected? || Wie ist es angeschlossen?
      menu_options:
        cion_serial: RS-485 adapter || RS-485-Adapter
        cion_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        cion_tcp: Modbus TCP gateway || Modbus-TCP-Gateway
    cion_serial:
      use: [cion_step]
      form: {use: [modbus_serial_fields]}
    cion_rtu_tcp:
      use: [cion_step]
      form: {use: [modbus_network_fields]}
    cion_tcp:
      use: [cion_step]
      form: {use: [modbus_network_fields]}

options:
  step:
    cion:
      title: Wallbox || Wallbox
      form:
        use: [poll_field]
        phases:
          name: Phases || Phasen
          help: How many phases the car charges on. Used for the estimated power. || Auf wie vielen Phasen das Auto lädt. Dient der geschätzten Leistung.
        meter:
          name: Power meter || Leistungsmesser
          help: A sensor that measures this box alone. The box measures nothing, so without one its power is an estimate. || Ein Sensor, der nur diese Box misst. Die Box misst nichts, daher ist ihre Leistung sonst eine Schätzung.
        rfid_reader:
          name: RFID reader fitted || RFID-Leser eingebaut
          help: The reader then decides who may charge, and only the current is set from here. || Dann entscheidet der Leser, wer laden darf, und von hier wird nur der Strom gesetzt.

entity:
  sensor:
    cion_state:
      name: State || Zustand
      icon: mdi:ev-station
      state:
        free: Free || Frei
        plugged: Plugged in || Angesteckt
        charging: Charging || Lädt
        fault: Fault || Störung
    cion_power:
      name: Power || Leistung
    cion_estimated_power:
      name: Estimated power || Geschätzte Leistung
    cion_offered_current:
      name: Offered current || Angebotener Strom
    cion_charging_duration:
      name: Charging duration || Ladedauer
    cion_plugged_duration:
      name: Plugged-in duration || Ansteckdauer
    cion_max_current:
      name: Highest allowed current || Höchster erlaubter Strom
    cion_cable_rating:
      name: Cable rating || Nennstrom des Kabels
    cion_voltage:
      name: Mains voltage || Netzspannung
    cion_temperature:
      name: Controller temperature || Temperatur der Steuerung
  binary_sensor:
    cion_plugged:
      name: Car || Auto
    cion_charging:
      name: Charging || Laden
    cion_fault:
      name: Fault || Störung
      state_attributes:
        faults:
          name: Faults || Störungen
  switch:
    cion_enabled:
      name: Charging allowed || Laden erlaubt
      icon: mdi:ev-plug-type2
  number:
    cion_current:
      name: Charging current || Ladestrom
    cion_minimum_current:
      name: Minimum current || Mindeststrom
