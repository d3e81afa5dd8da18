config:
  step:
    simulated_plant:
      title: Simulated plant || Simulierte Anlage
      description: Try everything without hardware. This adds simulated stacks, a fuel cell, an inverter with its battery, a safety station and wallboxes, and a site that runs them automatically. Deleting this entry deletes those devices and that site. || Probiere alles ohne Hardware aus. Dies fügt simulierte Stacks, eine Brennstoffzelle, einen Wechselrichter mit Batterie, eine Sicherheitsstation und Wallboxen hinzu, dazu eine Anlage, die sie automatisch betreibt. Wird dieser Eintrag gelöscht, verschwinden auch diese Geräte und die Anlage.
      form:
        use: [name_field]
        scale:
          name: Size || Größe
          help: 1 has three stacks and five wallboxes. Larger plants are for load tests. || 1 hat drei Stacks und fünf Wallboxen. Größere Anlagen dienen Lasttests.
        external_port:
          name: Port of a separate plant || Port einer separaten Anlage
          help: Usually empty. For a plant that you started as a process of its own on this machine; it then sets the size. || Normalerweise leer. Für eine Anlage, die du als eigenen Prozess auf diesem Rechner gestartet hast; sie bestimmt dann die Größe.
  error:
    real_site_exists: You already have a site, and simulated devices must not mix with real ones. Try the plant in another Home Assistant, such as the demo. || Du hast bereits eine Anlage, und simulierte Geräte dürfen sich nicht mit echten mischen. Probiere sie in einem anderen Home Assistant aus, etwa in der Demo.

exceptions:
  plant_not_running:
    message: The simulated plant is not running. || Die simulierte Anlage läuft nicht.

selector:
  injected_fault:
    options:
      gas_leak: Hydrogen in the room || Wasserstoff im Raum
      overpressure: Tank overpressure || Überdruck im Tank
      pressure_sensor: Broken pressure sensor || Defekter Drucksensor
      overheating: First stack overheats || Erster Stack überhitzt
      stack_fault: Error in the first stack || Fehler im ersten Stack
      fuel_cell_fault: Error in the fuel cell || Fehler in der Brennstoffzelle
      battery_fault: Error in the battery || Fehler in der Batterie
      grid_outage: Grid outage || Netzausfall

services:
  inject_fault:
    name: Inject a fault || Fehler einspeisen
    description: Starts or ends a fault in the simulated plant. || Beginnt oder beendet einen Fehler in der simulierten Anlage.
    icon: mdi:flash-alert
    fields:
      fault:
        name: Fault || Fehler
        description: What goes wrong. || Was schiefgeht.
        required: true
        example: gas_leak
        selector:
          select:
            translation_key: injected_fault
            options: [gas_leak, overpressure, pressure_sensor, overheating, stack_fault, fuel_cell_fault, battery_fault, grid_outage]
      active:
        name: Active || Aktiv
        description: On starts the fault, and off ends it. || Ein beginnt den Fehler, Aus beendet ihn.
        required: true
        default: true
        selector:
          boolean: {}

entity:
  number:
    simulated_plant_time_of_day:
      name: Time of day || Tageszeit
      icon: mdi:sun-clock
    simulated_plant_cars:
      name: Cars plugged in || Angeschlossene Autos
      icon: mdi:car-electric
  select:
    simulated_plant_weather:
      name: Weather || Wetter
      icon: mdi:weather-partly-cloudy
      state:
        sunny: Sunny || Sonnig
        cloudy: Cloudy || Wolkig
        overcast: Overcast || Bedeckt
  binary_sensor:
    simulated_plant_ready:
      name: Set-up finished || Einrichtung abgeschlossen
      icon: mdi:check-circle-outline
  sensor:
    simulated_plant_injected_faults:
      name: Injected faults || Eingespeiste Fehler
      icon: mdi:flash-alert
    simulated_plant_available_pv_power:
      name: Available PV power || Verfügbare PV-Leistung
    simulated_plant_load_power:
      name: Consumption || Verbrauch
    simulated_plant_heat_pump_power:
      name: Heat pump power || Leistung der Wärmepumpe
  switch:
    simulated_plant_block_contact:
      name: Heat pump block contact || Sperrkontakt der Wärmepumpe
      icon: mdi:heat-pump-outline
    simulated_plant_boost_contact:
      name: Heat pump boost contact || Einschaltkontakt der Wärmepumpe
      icon: mdi:heat-pump
