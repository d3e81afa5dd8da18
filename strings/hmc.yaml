snippets:
  hmc_functions:
    dc_voltage: DC voltage || Gleichspannung
    ac_voltage: AC voltage || Wechselspannung
    dc_current: Direct current || Gleichstrom
    ac_current: Alternating current || Wechselstrom
    resistance: Resistance || Widerstand
    four_wire_resistance: Resistance, four-wire || Widerstand, Vierleiter
    frequency: Frequency || Frequenz
    capacitance: Capacitance || Kapazität
    temperature: Temperature || Temperatur
  hmc_zero_field:
    zero_is_fault:
      name: Exactly 0 is a fault || Genau 0 ist ein Fehler
      help: A connected input always shows some noise, so exactly 0 can mean a loose lead. || Ein angeschlossener Eingang rauscht immer etwas, genau 0 kann also eine lose Leitung bedeuten.
  hmc_lowest:
    help: A reading below this counts as unknown and raises the problem sensor. It applies after the clamp factor. Empty for no limit. || Ein Messwert darunter gilt als unbekannt und meldet ein Problem. Die Grenze gilt nach dem Zangenfaktor. Leer für keine Grenze.
  hmc_highest:
    help: A reading above this counts as unknown and raises the problem sensor. It applies after the clamp factor. Empty for no limit. || Ein Messwert darüber gilt als unbekannt und meldet ein Problem. Die Grenze gilt nach dem Zangenfaktor. Leer für keine Grenze.
  hmc_step:
    description: These settings are sent to the instrument once it is set up, and again after each outage. It only measures, so nothing happens if Home Assistant dies. || Diese Einstellungen gehen nach der Einrichtung an das Messgerät, und erneut nach jedem Ausfall. Es misst nur; fällt Home Assistant aus, geschieht nichts.

selector:
  hmc_function:
    options: {use: [hmc_functions]}
  hmc_adc_rate:
    options:
      slow: 5 a second, the most accurate || 5 je Sekunde, am genauesten
      medium: 10 a second || 10 je Sekunde
      fast: 200 a second, without auto-zero || 200 je Sekunde, ohne Nullabgleich
  hmc_quantity:
    options:
      voltage: Voltage || Spannung
      current: Current || Strom
      power: Power || Leistung
      apparent_power: Apparent power || Scheinleistung
      reactive_power: Reactive power || Blindleistung
      power_factor: Power factor || Leistungsfaktor
      frequency: Frequency || Frequenz
      voltage_distortion: Voltage distortion || Verzerrung der Spannung
      current_distortion: Current distortion || Verzerrung des Stroms
      phase_angle: Phase angle || Phasenwinkel
      mean_voltage: Mean voltage || Mittlere Spannung
      mean_current: Mean current || Mittlerer Strom
      energy: Energy || Energie

config:
  step:
    device:
      menu_options:
        hmc8012: Rohde & Schwarz HMC8012 multimeter || Multimeter Rohde & Schwarz HMC8012
        hmc8015: Rohde & Schwarz HMC8015 power analyser || Leistungsanalysator Rohde & Schwarz HMC8015
    hmc8012:
      use: [hmc_step]
      title: HMC8012 multimeter || Multimeter HMC8012
      form:
        use: [network_fields, hmc_zero_field]
        function:
          name: Function || Messfunktion
          help: What the input measures. With a current clamp, choose what the clamp puts out. || Was der Eingang misst. Wähle bei einer Stromzange das, was die Zange ausgibt.
        range:
          name: Range || Messbereich
          help: "Empty for automatic. Volts: 0.4, 4, 40, 400, and 1000 (DC) or 750 (AC). Amperes: 0.02, 0.2, 2, 10. || Leer für automatisch. Volt: 0,4, 4, 40, 400 und 1000 (DC) oder 750 (AC). Ampere: 0,02, 0,2, 2, 10."
        adc_rate:
          name: Readings || Messungen
          help: A capture cannot be faster than this. || Eine Aufzeichnung kann nicht schneller sein.
        clamp_factor:
          name: Clamp factor || Zangenfaktor
          help: Amperes in the conductor for each volt or ampere at the input, such as 100 for a clamp of 10 mV/A. Empty without a clamp. || Ampere im Leiter je Volt oder Ampere am Eingang, etwa 100 bei einer Zange mit 10 mV/A. Ohne Zange leer.
        lowest_value:
          use: [hmc_lowest]
          name: Lowest plausible value || Kleinster plausibler Wert
        highest_value:
          use: [hmc_highest]
          name: Highest plausible value || Größter plausibler Wert
    hmc8015:
      use: [hmc_step]
      title: HMC8015 power analyser || Leistungsanalysator HMC8015
      form:
        use: [network_fields, hmc_zero_field]
        quantities:
          name: Values || Messgrößen
          help: Each becomes a sensor. Voltage and current (both RMS) are always read. || Jede wird ein Sensor. Spannung und Strom (Effektivwerte) werden immer gelesen.
        voltage_range_v:
          name: Voltage range || Spannungsbereich
          help: Empty for automatic. A fixed range avoids the pauses of switching. || Leer für automatisch. Ein fester Bereich vermeidet die Pausen beim Umschalten.
        current_range_a:
          name: Current range || Strombereich
          help: At the input, before the clamp factor. Empty for automatic. || Am Eingang, vor dem Zangenfaktor. Leer für automatisch.
        clamp_factor:
          name: Clamp factor || Zangenfaktor
          help: Multiplies current, power and energy. Leave it empty if the instrument's display already shows the true current. || Multipliziert Strom, Leistung und Energie. Leer lassen, wenn die Anzeige des Geräts schon den wahren Strom zeigt.
        lowest_voltage:
          use: [hmc_lowest]
          name: Lowest plausible voltage || Kleinste plausible Spannung
        highest_voltage:
          use: [hmc_highest]
          name: Highest plausible voltage || Größte plausible Spannung
        lowest_current:
          use: [hmc_lowest]
          name: Lowest plausible current || Kleinster plausibler Strom
        highest_current:
          use: [hmc_highest]
          name: Highest plausible current || Größter plausibler Strom
  error:
    hmc_limits: The lowest value must be below the highest. || Der kleinste Wert muss unter dem größten liegen.
    hmc_clamp_zero: The factor cannot be 0. Leave it empty without a clamp. || Der Faktor darf nicht 0 sein. Ohne Zange bleibt er leer.
    hmc_volts_and_amperes_only: This is only for voltage and current. Leave it empty. || Das gilt nur für Spannung und Strom. Lass es leer.
    hmc_range: "This function has the ranges {cause}. || Diese Funktion hat die Bereiche {cause}."

entity:
  sensor:
    hmc_voltage:
      name: Voltage || Spannung
    hmc_current:
      name: Current || Strom
    hmc_power:
      name: Power || Leistung
    hmc_apparent_power:
      name: Apparent power || Scheinleistung
    hmc_reactive_power:
      name: Reactive power || Blindleistung
    hmc_power_factor:
      name: Power factor || Leistungsfaktor
    hmc_frequency:
      name: Frequency || Frequenz
    hmc_voltage_distortion:
      name: Voltage distortion || Verzerrung der Spannung
      icon: mdi:sine-wave
    hmc_current_distortion:
      name: Current distortion || Verzerrung des Stroms
      icon: mdi:sine-wave
    hmc_phase_angle:
      name: Phase angle || Phasenwinkel
      icon: mdi:angle-acute
    hmc_mean_voltage:
      name: Mean voltage || Mittlere Spannung
    hmc_mean_current:
      name: Mean current || Mittlerer Strom
    hmc_energy:
      name: Energy || Energie
    hmc_resistance:
      name: Resistance || Widerstand
      icon: mdi:omega
    hmc_capacitance:
      name: Capacitance || Kapazität
      icon: mdi:alpha-f-box-outline
    hmc_temperature:
      name: Temperature || Temperatur
    hmc_message:
      name: Message || Meldung
      icon: mdi:message-alert-outline
      state:
        none: None || Keine
    hmc8012_function:
      name: Function || Messfunktion
      icon: mdi:knob
      state:
        use: [hmc_functions]
        other: Another || Eine andere
  binary_sensor:
    hmc_problem:
      name: Problem || Problem
      state_attributes:
        messages:
          name: Messages || Meldungen
    hmc_overload:
      name: Overload || Übersteuerung
      icon: mdi:gauge-full
    hmc8015_protection:
      name: Current protection || Stromschutz
  button:
    hmc_apply_settings:
      name: Send settings again || Einstellungen erneut senden
      icon: mdi:cog-refresh
    hmc8015_start_energy:
      name: Start energy counter || Energiezähler starten
      icon: mdi:play
    hmc8015_stop_energy:
      name: Stop energy counter || Energiezähler anhalten
      icon: mdi:stop
    hmc8015_reset_energy:
      name: Reset energy counter || Energiezähler zurücksetzen
      icon: mdi:counter
    hmc8015_reset_protection:
      name: Reset current protection || Stromschutz zurücksetzen
      icon: mdi:shield-refresh
