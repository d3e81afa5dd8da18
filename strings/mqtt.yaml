# The MQTT bus, and the device that listens to another controller's topic.
config:
  step:
    device:
      menu_options:
        json_topic: JSON from an MQTT topic || JSON aus einem MQTT-Topic
    json_topic:
      title: JSON from an MQTT topic || JSON aus einem MQTT-Topic
      description: Shows what another controller or analyser publishes, through Home Assistant's MQTT integration. Nothing is sent to it. || Zeigt über die MQTT-Integration von Home Assistant, was eine andere Steuerung oder ein Analysator veröffentlicht. Dorthin wird nichts gesendet.
      form:
        use: [name_field]
        topic:
          name: Topic || Topic
          help: Where the JSON messages arrive, such as Hioki_data. || Wo die JSON-Nachrichten ankommen, etwa Hioki_data.
        values:
          name: Values || Werte
          help: One entity each. A field within another is written with dots, as in phases.0.voltage for the first of a list. || Je eine Entität. Ein Feld in einem anderen wird mit Punkten geschrieben, etwa phases.0.voltage für das erste einer Liste.
        stale_after_s:
          name: Stale after || Veraltet nach
          help: A value that has not come for this long becomes unavailable. Choose about three times the sender's interval. || Ein Wert, der so lange ausbleibt, wird nicht verfügbar. Wähle etwa das Dreifache des Sendeintervalls.
  error:
    json_topic_topic: "A topic has 1 to 200 characters, and no + or #. || Ein Topic hat 1 bis 200 Zeichen und weder + noch #."
    json_topic_count: Add between 1 and 200 values. || Füge 1 bis 200 Werte hinzu.
    json_topic_field: "The field \"{cause}\" is empty, longer than 100 characters, or gives the same entity id as another. || Das Feld „{cause}“ ist leer, länger als 100 Zeichen oder ergibt dieselbe Entitäts-ID wie ein anderes."
    json_topic_scale: "The factor of \"{cause}\" must not be 0. || Der Faktor von „{cause}“ darf nicht 0 sein."
    json_topic_message: "What arrives on this topic does not fit: {cause} || Was auf diesem Topic ankommt, passt nicht: {cause}"

options:
  step:
    site:
      menu_options:
        mqtt_bus: MQTT bus || MQTT-Bus
    mqtt_bus:
      title: MQTT bus || MQTT-Bus
      description: Publishes each device and the energy manager as JSON, through Home Assistant's MQTT integration. || Veröffentlicht jedes Gerät und den Energiemanager als JSON über die MQTT-Integration von Home Assistant.
      form:
        enabled:
          name: Publish || Veröffentlichen
          help: Whoever may read the broker's topics then sees the site's values. || Wer die Topics des Brokers lesen darf, sieht dann die Werte der Anlage.
        base_topic:
          name: Base topic || Basis-Topic
          help: Every topic begins with it. Give each site on one broker its own. || Jedes Topic beginnt damit. Jede Anlage an einem Broker braucht ein eigenes.
        interval_s:
          name: Shortest interval || Kürzester Abstand
          help: Between two messages of a device. A new error, and each report of a sensor station, goes out at once. || Zwischen zwei Nachrichten eines Geräts. Ein neuer Fehler und jede Meldung einer Sensorstation gehen sofort hinaus.
        accept_commands:
          name: Accept commands || Befehle annehmen
          help: Whoever may publish to the broker can then change mode, strategy, overrides and charging, and trip the emergency stop. Nobody can reset it or switch a device directly. Protect the broker with passwords. || Wer an den Broker senden darf, kann dann Betriebsart, Strategie, Übersteuerungen und Laden ändern und den Not-Halt auslösen. Niemand kann ihn zurücksetzen oder ein Gerät direkt schalten. Schütze den Broker mit Passwörtern.
  error:
    mqtt_base_topic: "A base topic has 1 to 200 characters and no + or #, and begins with neither $ nor homeassistant. || Ein Basis-Topic hat 1 bis 200 Zeichen, weder + noch # und beginnt weder mit $ noch mit homeassistant."
    mqtt_not_set_up: Set up Home Assistant's MQTT integration first. || Richte zuerst die MQTT-Integration von Home Assistant ein.

selector:
  json_topic_values:
    fields:
      field:
        name: Field || Feld
        description: Its name in the message, exactly as spelled there. || Sein Name in der Nachricht, genau wie dort geschrieben.
      name:
        name: Name || Name
        description: The entity's name. Without one, the field's. || Der Name der Entität. Ohne Angabe der des Feldes.
      kind:
        name: Kind || Art
        description: Without one, a measurement. || Ohne Angabe ein Messwert.
      unit:
        name: Unit || Einheit
        description: After the factor is applied, such as W, V, Hz or kWh. || Nach Anwendung des Faktors, etwa W, V, Hz oder kWh.
      scale:
        name: Factor || Faktor
        description: The number is multiplied by it; -1 flips its sign. || Die Zahl wird damit multipliziert; -1 kehrt das Vorzeichen um.
      deadband:
        name: Smallest change || Kleinste Änderung
        description: A smaller change waits up to five minutes, to spare the recorder. Without one, a usual value for the unit; 0 shows every change. || Eine kleinere Änderung wartet bis zu fünf Minuten, um den Recorder zu schonen. Ohne Angabe gilt ein üblicher Wert für die Einheit; 0 zeigt jede Änderung.
  json_topic_kind:
    options:
      measurement: Measurement || Messwert
      counter: Counter || Zähler
      flag: On or off || Ein oder aus
      text: Text || Text

entity:
  binary_sensor:
    site_mqtt_bus:
      name: MQTT bus || MQTT-Bus
