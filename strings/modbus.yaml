snippets:
  register_table_fields:
    table_file:
      name: Register table file || Datei mit der Registertabelle
      help: CSV as a spreadsheet saves it, or YAML. It replaces the text below. || CSV, wie eine Tabellenkalkulation es speichert, oder YAML. Sie ersetzt den Text darunter.
    table:
      name: Register table || Registertabelle
      help: "Or paste the table here. It needs the columns name, address and type, and may have space, order, scale, unit, enum, bit, access, min and max. || Oder füge die Tabelle hier ein. Sie braucht die Spalten name, address und type; möglich sind auch space, order, scale, unit, enum, bit, access, min und max."
    numbering:
      name: Numbering of the addresses || Zählweise der Adressen
      help: Automatic takes 40001 as the first holding register, and other addresses as they are sent. If every value belongs to the next row, the manual counts from 1. || Automatisch gilt 40001 als erstes Holding-Register, andere Adressen gelten so, wie sie gesendet werden. Gehört jeder Wert zur nächsten Zeile, zählt das Handbuch ab 1.
    max_registers:
      name: Longest read || Längste Leseanfrage
      help: The most registers that the device answers in one request. || So viele Register beantwortet das Gerät höchstens in einer Anfrage.
    max_gap:
      name: Widest gap || Größte Lücke
      help: So many unlisted registers may be read along, to save a request. Give 0 if the device falls silent on them, or if reading one has an effect. || So viele nicht aufgeführte Register dürfen mitgelesen werden, um eine Anfrage zu sparen. Gib 0 an, wenn das Gerät dabei verstummt oder das Lesen etwas auslöst.
    timeout_s:
      name: Timeout || Zeitlimit
      help: How long to wait for an answer. || Wie lange auf eine Antwort gewartet wird.
    request_spacing_s:
      name: Pause between requests || Pause zwischen Anfragen
      help: Only if the manual asks for one. || Nur wenn das Handbuch eine verlangt.
  register_table_step:
    description: Only rows with write access are ever written. If Home Assistant dies, the device keeps the last values written, unless it has a watchdog of its own. || Geschrieben werden nur Zeilen mit Schreibzugriff. Fällt Home Assistant aus, behält das Gerät die zuletzt geschriebenen Werte, sofern es keinen eigenen Watchdog hat.

selector:
  numbering:
    options:
      auto: Automatic || Automatisch
      from_0: From 0, as they are sent || Ab 0, wie sie gesendet werden
      from_1: From 1 || Ab 1
      modicon: 40001 is the first holding register || 40001 ist das erste Holding-Register

entity:
  binary_sensor:
    refused_registers:
      name: Refused registers || Abgelehnte Register
      state_attributes:
        messages:
          name: Registers || Register

config:
  error:
    no_register_table: Upload a register table, or paste one. || Lade eine Registertabelle hoch oder füge eine ein.
    bad_register_table: "The register table cannot be used: {cause} || Die Registertabelle ist nicht nutzbar: {cause}"
  step:
    device:
      menu_options:
        modbus: Any Modbus device, from a register table || Beliebiges Modbus-Gerät, aus einer Registertabelle
        enertwin: MTT EnerTwin turbine, from a register table || Turbine MTT EnerTwin, aus einer Registertabelle
        guentner_gmm: Güntner GMM cooler, from a register table || Rückkühler Güntner GMM, aus einer Registertabelle
    modbus:
      title: Modbus device || Modbus-Gerät
      menu_options:
        modbus_tcp: Modbus TCP || Modbus TCP
        modbus_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        modbus_serial: RS-485 adapter || RS-485-Adapter
    modbus_tcp:
      use: [register_table_step]
      title: Modbus device || Modbus-Gerät
      form: {use: [modbus_network_fields, register_table_fields]}
    modbus_rtu_tcp:
      use: [register_table_step]
      title: Modbus device || Modbus-Gerät
      form: {use: [modbus_network_fields, register_table_fields]}
    modbus_serial:
      use: [register_table_step]
      title: Modbus device || Modbus-Gerät
      form: {use: [modbus_serial_fields, register_table_fields]}
    enertwin:
      title: MTT EnerTwin || MTT EnerTwin
      menu_options:
        enertwin_tcp: Modbus TCP || Modbus TCP
        enertwin_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        enertwin_serial: RS-485 adapter || RS-485-Adapter
    enertwin_tcp:
      use: [register_table_step]
      title: MTT EnerTwin || MTT EnerTwin
      form: {use: [modbus_network_fields, register_table_fields]}
    enertwin_rtu_tcp:
      use: [register_table_step]
      title: MTT EnerTwin || MTT EnerTwin
      form: {use: [modbus_network_fields, register_table_fields]}
    enertwin_serial:
      use: [register_table_step]
      title: MTT EnerTwin || MTT EnerTwin
      form: {use: [modbus_serial_fields, register_table_fields]}
    guentner_gmm:
      title: Güntner GMM || Güntner GMM
      menu_options:
        guentner_gmm_tcp: Modbus TCP || Modbus TCP
        guentner_gmm_rtu_tcp: Transparent gateway (RTU over TCP) || Transparentes Gateway (RTU über TCP)
        guentner_gmm_serial: RS-485 adapter || RS-485-Adapter
    guentner_gmm_tcp:
      use: [register_table_step]
      title: Güntner GMM || Güntner GMM
      form: {use: [modbus_network_fields, register_table_fields]}
    guentner_gmm_rtu_tcp:
      use: [register_table_step]
      title: Güntner GMM || Güntner GMM
      form: {use: [modbus_network_fields, register_table_fields]}
    guentner_gmm_serial:
      use: [register_table_step]
      title: Güntner GMM || Güntner GMM
      form: {use: [modbus_serial_fields, register_table_fields]}
