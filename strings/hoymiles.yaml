config:
  step:
    device:
      menu_options:
        hoymiles: Hoymiles HMS through OpenDTU || Hoymiles HMS über OpenDTU
    hoymiles:
      title: Hoymiles through OpenDTU || Hoymiles über OpenDTU
      description: OpenDTU and Home Assistant's MQTT integration must use the same broker. If Home Assistant fails, the last limit stays until the inverter loses power; then its persistent limit applies. Behind a fuel cell, set that low in OpenDTU. || OpenDTU und die MQTT-Integration von Home Assistant müssen denselben Broker nutzen. Fällt Home Assistant aus, bleibt die letzte Grenze, bis der Wechselrichter stromlos wird; danach gilt seine dauerhafte Grenze. Stelle diese hinter einer Brennstoffzelle in OpenDTU niedrig ein.
      form:
        use: [name_field]
        serials:
          name: Serial numbers || Seriennummern
          help: As OpenDTU shows them. Several inverters of one rating, separated by spaces, act as one and share the limit equally. || Wie OpenDTU sie zeigt. Mehrere Wechselrichter gleicher Leistung, durch Leerzeichen getrennt, wirken als einer und teilen die Grenze gleichmäßig.
        prefix:
          name: Base topic || Basis-Topic
          help: As in OpenDTU's MQTT settings. || Wie in den MQTT-Einstellungen von OpenDTU.
        rated_power_w:
          name: Rated power in W || Nennleistung in W
          help: Of one inverter; 1600 for an HMS-1600-4T. || Eines Wechselrichters; 1600 bei einem HMS-1600-4T.
  error:
    hoymiles_prefix: "A base topic has at most 200 characters, and no + or #. || Ein Basis-Topic hat höchstens 200 Zeichen und weder + noch #."
    hoymiles_serials: Give one to ten serial numbers of 12 characters each (0-9, a-f). || Gib eine bis zehn Seriennummern mit je 12 Zeichen an (0-9, a-f).

options:
  step:
    hoymiles:
      title: Hoymiles || Hoymiles
      form:
        use: [poll_field]
        zero_when_unreachable:
          name: Count an unreachable inverter as 0 W || Nicht erreichbaren Wechselrichter als 0 W zählen
          help: An inverter without DC, as at night, cannot be told from one that has lost its radio link. Turn this on if the link is good; otherwise its power is unknown then. || Ein Wechselrichter ohne DC, etwa nachts, ist nicht von einem ohne Funkverbindung zu unterscheiden. Bei guter Verbindung einschalten; sonst ist seine Leistung dann unbekannt.

device:
  hoymiles_inverter:
    name: "{parent} inverter {number} || {parent} Wechselrichter {number}"

entity:
  sensor:
    hoymiles_power:
      name: Power || Leistung
    hoymiles_energy:
      name: Energy || Energie
    hoymiles_dc_power:
      name: DC power || DC-Leistung
    hoymiles_voltage:
      name: Voltage || Spannung
    hoymiles_current:
      name: Current || Strom
    hoymiles_frequency:
      name: Frequency || Frequenz
    hoymiles_temperature:
      name: Temperature || Temperatur
    hoymiles_input_power:
      name: Input {number} power || Leistung Eingang {number}
    hoymiles_input_voltage:
      name: Input {number} voltage || Spannung Eingang {number}
    hoymiles_input_current:
      name: Input {number} current || Strom Eingang {number}
  binary_sensor:
    hoymiles_reachable:
      name: Radio link || Funkverbindung
  number:
    hoymiles_limit:
      name: Power limit || Leistungsgrenze
