# The data log, the export, and the data folder.
options:
  step:
    site:
      menu_options:
        data_log: Data log || Datenprotokoll
    data_log:
      title: Data log || Datenprotokoll
      description: While the site's switch "Data log" is on, it writes CSV files to h2_microgrid/log in the configuration folder. || Solange der Schalter „Datenprotokoll“ der Anlage an ist, schreibt sie CSV-Dateien nach h2_microgrid/log im Konfigurationsordner.
      form:
        entities:
          name: Entities || Entitäten
          help: One column each, up to 500. Without any, all entities that the site's assets use. || Je eine Spalte, bis zu 500. Ohne Auswahl alle Entitäten, die die Betriebsmittel der Anlage nutzen.
        interval_s:
          name: Seconds between rows || Sekunden zwischen den Zeilen
          help: For more than one row a second, use a capture. || Für mehr als eine Zeile pro Sekunde gibt es die synchrone Aufnahme.
        dialect:
          name: Format || Format
          help: A spreadsheet that is set to decimal commas takes 7.3 for a date. Choose the second format for it. || Eine Tabellenkalkulation mit Dezimalkomma hält 7.3 für ein Datum. Wähle dafür das zweite Format.
        file_mb:
          name: Size of a file in MB || Größe einer Datei in MB
          help: A new file begins at this size, and each day. || Bei dieser Größe und an jedem Tag beginnt eine neue Datei.
        total_mb:
          name: Size of all files in MB || Größe aller Dateien in MB
          help: The oldest log files are deleted to stay below this. Backups include them. || Die ältesten Protokolldateien werden gelöscht, um darunter zu bleiben. Backups enthalten sie.
  error:
    data_log_too_many: Choose at most 500 entities. || Wähle höchstens 500 Entitäten.
    data_log_cap_too_small: This must be at least twice the size of a file. || Das muss mindestens das Doppelte der Größe einer Datei sein.

selector:
  data_dialect:
    options:
      plain: Commas and decimal points (7.3) || Kommas und Dezimalpunkt (7.3)
      spreadsheet: Semicolons and decimal commas (7,3) || Semikolons und Dezimalkomma (7,3)

entity:
  switch:
    site_data_log:
      name: Data log || Datenprotokoll
      icon: mdi:file-table-outline
  sensor:
    site_data_log_state:
      name: Data log state || Zustand des Datenprotokolls
      icon:
        default: mdi:file-alert-outline
        state: {off: mdi:file-outline, logging: mdi:file-clock-outline}
      state:
        off: Off || Aus
        logging: Logging || Zeichnet auf
        disk_full: Paused, disk nearly full || Pausiert, Datenträger fast voll
        write_failed: Paused, cannot write || Pausiert, Schreiben nicht möglich

services:
  export_history:
    name: Export history || Verlauf exportieren
    description: Answers with a link, valid for an hour, that downloads recorded values as CSV. || Antwortet mit einem Link, der eine Stunde gilt und aufgezeichnete Werte als CSV herunterlädt.
    icon: mdi:file-download-outline
    fields:
      entity_id:
        name: Entities || Entitäten
        description: Up to 100, of any integration. || Bis zu 100, aus beliebigen Integrationen.
        required: true
        selector: {entity: {multiple: true}}
      start:
        name: Start || Beginn
        description: In Home Assistant's time zone, unless it names another. || In der Zeitzone von Home Assistant, sofern keine andere genannt ist.
        required: true
        selector: {datetime: {}}
      end:
        name: End || Ende
        description: Without one, now. || Ohne Angabe jetzt.
        selector: {datetime: {}}
      dialect:
        name: Format || Format
        description: A spreadsheet that is set to decimal commas takes 7.3 for a date. Choose the second format for it. || Eine Tabellenkalkulation mit Dezimalkomma hält 7.3 für ein Datum. Wähle dafür das zweite Format.
        default: plain
        selector:
          select: {translation_key: data_dialect, options: [plain, spreadsheet]}
      interval:
        name: Interval || Intervall
        description: Gives a table with a column for each entity and a row at this interval. Without it, each change is a row. || Ergibt eine Tabelle mit einer Spalte je Entität und einer Zeile in diesem Abstand. Ohne Angabe ist jede Änderung eine Zeile.
        selector:
          number: {min: 1, max: 2678400, mode: box, unit_of_measurement: s}
      statistics:
        name: Hourly statistics || Stündliche Statistik
        description: Gives a row for each hour, whatever the interval, from the long-term statistics. The recorder keeps all else for ten days by default. || Ergibt unabhängig vom Intervall eine Zeile je Stunde aus der Langzeitstatistik. Alles andere hebt der Recorder standardmäßig zehn Tage auf.
        default: false
        selector: {boolean: {}}
  list_files:
    name: List data files || Datendateien auflisten
    description: Answers with the logs, captures and reports in the data folder, newest first, each with a download link that is valid for an hour. || Antwortet mit den Protokollen, Aufnahmen und Berichten im Datenordner, die neuesten zuerst, je mit einem Download-Link, der eine Stunde gilt.
    icon: mdi:folder-table-outline
    fields:
      folder:
        name: Folder || Ordner
        description: Only the files in this part of the data folder. || Nur die Dateien in diesem Teil des Datenordners.
        example: log
        selector: {text: {}}
      limit:
        name: Limit || Höchstzahl
        description: How many files to name at most. || Wie viele Dateien höchstens genannt werden.
        default: 200
        selector:
          number: {min: 1, max: 1000, mode: box}

exceptions:
  export_needs_recorder:
    message: An export needs the recorder, which is not running. || Ein Export braucht den Recorder, der nicht läuft.
  export_bad_range:
    message: The start must be in the past, and before the end. || Der Beginn muss in der Vergangenheit und vor dem Ende liegen.
  export_too_long:
    message: That would be more than {most} rows. Choose a longer interval or a shorter time. || Das wären mehr als {most} Zeilen. Wähle ein längeres Intervall oder einen kürzeren Zeitraum.
  export_no_history:
    message: The recorder has nothing of these entities for that time. For times that it has purged, export the hourly statistics. || Der Recorder hat für diesen Zeitraum nichts zu diesen Entitäten. Exportiere für bereits gelöschte Zeiträume die stündliche Statistik.
  export_no_statistics:
    message: There are no hourly statistics of these entities for that time. Only sensors with a state class have any. || Für diesen Zeitraum gibt es keine stündliche Statistik dieser Entitäten. Nur Sensoren mit Zustandsklasse haben eine.
  export_failed:
    message: The recorder's database could not be read. The log has the details. || Die Datenbank des Recorders ließ sich nicht lesen. Einzelheiten stehen im Protokoll.
  outside_data_folder:
    message: "{folder} is not within the data folder. || {folder} liegt nicht im Datenordner."

issues:
  data_log_paused:
    title: The data log is paused || Das Datenprotokoll pausiert
    description: "It cannot write: {cause}. It goes on by itself as soon as it can. Rows from the meantime are lost; the recorder may still have the values. || Es kann nicht schreiben: {cause}. Sobald es geht, läuft es von selbst weiter. Zeilen aus der Zwischenzeit fehlen; der Recorder hat die Werte eventuell noch."
