# What all kinds of device share. Their fragments `use` these snippets.
snippets:
  name_field:
    name:
      name: Name || Name
      help: The device's name. Its entities' ids begin with it. || Der Name des Geräts. Die IDs seiner Entitäten beginnen damit.
  network_fields:
    use: [name_field]
    host:
      name: Host || Host
      help: Host name or IP address. Give it a fixed address in your router. || Hostname oder IP-Adresse. Vergib im Router eine feste Adresse.
    port:
      name: Port || Port
      help: Change it only if the device or its gateway is set to another. || Nur ändern, wenn am Gerät oder Gateway ein anderer eingestellt ist.
  port_fields:
    use: [name_field]
    device:
      name: Serial port || Serielle Schnittstelle
      help: Choose a /dev/serial/by-id path if there is one; it survives replugging. || Wähle wenn möglich einen Pfad unter /dev/serial/by-id; er bleibt beim Umstecken gleich.
  baud_field:
    baud:
      name: Baud rate || Baudrate
      help: As set in the device. All devices on one line need the same. || Wie im Gerät eingestellt. Alle Geräte an einer Leitung brauchen dieselbe.
  unit_field:
    unit:
      name: Modbus unit || Modbus-Adresse
      help: The device's address on the link, also called slave id. || Die Adresse des Geräts auf der Verbindung, auch Slave-ID genannt.
  modbus_network_fields:
    use: [network_fields, unit_field]
  modbus_serial_fields:
    use: [port_fields, baud_field, unit_field]
    parity:
      name: Parity || Parität
      help: As set in the device. "8N1" in its manual means none, "8E1" even. || Wie im Gerät eingestellt. „8N1“ im Handbuch bedeutet keine, „8E1“ gerade.
    stopbits:
      name: Stop bits || Stoppbits
      help: As set in the device; the last digit of "8N1". || Wie im Gerät eingestellt; die letzte Ziffer von „8N1“.
  poll_field:
    poll_interval_s:
      name: Poll interval || Abfrageintervall
      help: Time between two polls. A site treats a measurement as stale after a minute by default. || Zeit zwischen zwei Abfragen. Für eine Anlage gilt ein Messwert standardmäßig nach einer Minute als veraltet.

selector:
  parity:
    options:
      n: None || Keine
      e: Even || Gerade
      o: Odd || Ungerade

config:
  flow_title: "{name} || {name}"
  initiate_flow:
    user: Add device or site || Gerät oder Anlage hinzufügen
  create_entry:
    asset: The device is now read. For the site to use it, add it to the site with the buttons on the integration's page, such as "Add battery" or "Add stack". || Das Gerät wird jetzt ausgelesen. Damit die Anlage es nutzt, füge es ihr mit den Schaltflächen auf der Seite der Integration hinzu, etwa „Batterie hinzufügen“ oder „Stack hinzufügen“.
  step:
    device:
      title: Add a device || Gerät hinzufügen
      description: None of these drivers has run on real hardware yet. Compare the readings with the device's own display. || Keiner dieser Treiber lief bisher an echter Hardware. Vergleiche die Messwerte mit der Anzeige des Geräts.
  error:
    bad_link: "These link settings cannot be used: {cause} || Diese Verbindungseinstellungen sind nicht nutzbar: {cause}"
    cannot_connect: "No connection. Check the address, the cable and the device's power. Cause: {cause} || Keine Verbindung. Prüfe Adresse, Kabel und Stromversorgung des Geräts. Ursache: {cause}"
    no_answer: "The device does not answer. Check its address, the line settings and the wiring. Cause: {cause} || Das Gerät antwortet nicht. Prüfe seine Adresse, die Leitungseinstellungen und die Verdrahtung. Ursache: {cause}"
    wrong_device: "Something answers, but not this kind of device: {cause} || Es antwortet etwas, aber nicht diese Art von Gerät: {cause}"
    refused: "The request was refused. Check that this is the right device, with its interface enabled. Cause: {cause} || Die Anfrage wurde abgelehnt. Prüfe, ob es das richtige Gerät und seine Schnittstelle aktiviert ist. Ursache: {cause}"
    bad_reply: "The reply made no sense. Check the type of link and the line settings. Cause: {cause} || Die Antwort war unbrauchbar. Prüfe Verbindungsart und Leitungseinstellungen. Ursache: {cause}"
    invalid_auth: "The device did not accept the credentials: {cause} || Das Gerät hat die Zugangsdaten nicht angenommen: {cause}"
    unknown: "Unexpected error; the log has the details: {cause} || Unerwarteter Fehler; Einzelheiten stehen im Protokoll: {cause}"
  abort:
    already_configured: This device is already set up. || Dieses Gerät ist bereits eingerichtet.
    already_in_progress: This device is being set up in another dialog. || Dieses Gerät wird gerade in einem anderen Dialog eingerichtet.
    not_recognised: What was found does not answer as a supported device. || Das Gefundene antwortet nicht wie ein unterstütztes Gerät.
    another_device: A unit with another serial number answers there. Add it as a new device. || Dort antwortet ein Gerät mit anderer Seriennummer. Füge es als neues Gerät hinzu.
    reconfigure_successful: The settings were changed. || Die Einstellungen wurden geändert.
    reauth_successful: The device accepted the credentials. || Das Gerät hat die Zugangsdaten angenommen.

options:
  step:
    init:
      title: Polling || Abfrage
      form:
        use: [poll_field]

exceptions:
  bad_link:
    message: "{device} has unusable link settings: {cause} || {device} hat unbrauchbare Verbindungseinstellungen: {cause}"
  cannot_connect:
    message: "No connection to {device}: {cause} || Keine Verbindung zu {device}: {cause}"
  no_answer:
    message: "{device} does not answer: {cause} || {device} antwortet nicht: {cause}"
  wrong_device:
    message: "This is not {device}: {cause} || Das ist nicht {device}: {cause}"
  refused:
    message: "Refused for {device}: {cause} || Abgelehnt für {device}: {cause}"
  bad_reply:
    message: "{device} sent an unusable reply: {cause} || {device} hat eine unbrauchbare Antwort gesendet: {cause}"
  invalid_auth:
    message: "{device} did not accept the credentials: {cause} || {device} hat die Zugangsdaten nicht angenommen: {cause}"
  not_a_number:
    message: "{value} is not a number. || {value} ist keine Zahl."
  unknown_kind:
    message: This version has no driver for "{kind}". Update the integration. || Diese Version hat keinen Treiber für „{kind}“. Aktualisiere die Integration.
  no_such_device:
    message: No such "{kind}" device is running. || Kein solches Gerät der Art „{kind}“ läuft.
  several_devices:
    message: There are several "{kind}" devices. Choose one. || Es gibt mehrere Geräte der Art „{kind}“. Wähle eines.
  emergency_stop_latched:
    message: The emergency stop holds. An administrator must reset it first. || Der Not-Halt ist aktiv. Ein Administrator muss ihn zuerst zurücksetzen.
  site_not_running:
    message: The site is not running, so its safety service cannot allow a start. || Die Anlage läuft nicht, daher kann ihr Sicherheitsdienst keinen Start freigeben.

issues:
  unreadable_storage:
    title: Stored data could not be read || Gespeicherte Daten waren nicht lesbar
    fix_flow:
      step:
        confirm:
          title: Stored data could not be read || Gespeicherte Daten waren nicht lesbar
          description: "`.storage/{file}` could not be read ({cause}), so its part started from the safe state. A copy was kept beside it. Check the site's mode, thresholds and emergency stop, or restore a backup. || `.storage/{file}` war nicht lesbar ({cause}), daher begann dieser Teil im sicheren Zustand. Eine Kopie liegt daneben. Prüfe Betriebsart, Schwellen und Not-Halt der Anlage oder stelle ein Backup wieder her."

entity:
  binary_sensor:
    link:
      name: Link || Verbindung
  sensor:
    link_connected:
      name: Polls connected || Abfragen mit Verbindung
      icon: mdi:lan-connect
    link_errors:
      name: Polls in error || Abfragen mit Fehler
      icon: mdi:lan-disconnect
    link_latency_mean:
      name: Mean latency || Mittlere Latenz
    link_latency_max:
      name: Maximum latency || Höchste Latenz
