options:
  step:
    site:
      menu_options:
        planner: Prices and planning || Preise und Planung
    planner:
      title: Prices and planning || Preise und Planung
      description: For the predictive strategy. An island needs only the last two values. At first, the energy dashboard's prices are filled in; they count once you submit. || Für die vorausschauende Strategie. Eine Inselanlage braucht nur die letzten beiden Werte. Anfangs sind die Preise des Energie-Dashboards eingetragen; sie gelten nach dem Absenden.
      form:
        import_price:
          name: Fixed import price || Fester Bezugspreis
          help: With all fees and taxes. It applies when no import price entity is chosen. || Mit allen Abgaben und Steuern. Er gilt, wenn keine Entität für den Bezugspreis gewählt ist.
        import_entity:
          name: Import price entity || Entität für den Bezugspreis
          help: The current price from Nord Pool, Tibber, EPEX Spot, ENTSO-e, a template or the like. The coming prices are found by themselves. || Der aktuelle Preis von Nord Pool, Tibber, EPEX Spot, ENTSO-e, einem Template oder Ähnlichem. Die kommenden Preise werden von selbst gefunden.
        import_surcharge:
          name: Import surcharge || Aufschlag beim Bezug
          help: Grid fees and levies that the entity's price lacks, before tax. || Netzentgelte und Umlagen, die im Preis der Entität fehlen, vor Steuern.
        import_tax_pct:
          name: Import tax || Steuer beim Bezug
          help: Applied to the entity's price and the surcharge. Leave it at 0 if they include it. || Gilt für den Preis der Entität und den Aufschlag. Bei 0 lassen, wenn sie schon enthalten ist.
        export_price:
          name: Fixed export price || Feste Einspeisevergütung
          help: It applies when no export price entity is chosen. || Sie gilt, wenn keine Entität für den Einspeisepreis gewählt ist.
        export_entity:
          name: Export price entity || Entität für den Einspeisepreis
          help: What feeding in earns. It may be the same entity as for import. || Was die Einspeisung einbringt. Es darf dieselbe Entität wie beim Bezug sein.
        export_fee:
          name: Export fee || Abschlag bei der Einspeisung
          help: Taken off the export price entity's price. || Wird vom Preis der Entität für die Einspeisung abgezogen.
        price_unit:
          name: Unit of the price entities || Einheit der Preisentitäten
          help: Choose one only if the entities have no unit, or a wrong one. || Nur wählen, wenn die Entitäten keine oder eine falsche Einheit haben.
        spare_hydrogen:
          name: Value of spare hydrogen || Wert überschüssigen Wasserstoffs
          help: What a kilogram is worth to you once the coming winter is provided for. The higher it is, the more surplus goes to the stacks instead of the grid. || Was dir ein Kilogramm wert ist, wenn für den kommenden Winter vorgesorgt ist. Je höher, desto mehr Überschuss geht an die Stacks statt ins Netz.
        lost_load:
          name: Cost of unserved energy || Kosten nicht gedeckter Energie
          help: What a missing kWh costs an island. The higher it is, the shorter the runs that are worth a stack's start. || Was eine fehlende kWh eine Inselanlage kostet. Je höher, desto kürzere Läufe sind den Start eines Stacks wert.
  error:
    price_unit: This entity's unit ({cause}) is no price per kWh or MWh. Choose another entity, or the unit below. || Die Einheit dieser Entität ({cause}) ist kein Preis je kWh oder MWh. Wähle eine andere Entität oder unten die Einheit.

selector:
  price_unit:
    options:
      per_kwh: Currency per kWh || Währung je kWh
      cents_per_kwh: Cents per kWh || Cent je kWh
      per_mwh: Currency per MWh || Währung je MWh

services:
  get_plan:
    name: Get plan || Plan abrufen
    description: Returns the plan for the next 48 hours, with forecast, prices, power flows and storage levels. || Liefert den Plan für die nächsten 48 Stunden, mit Prognose, Preisen, Leistungsflüssen und Speicherständen.
    icon: mdi:calendar-clock

exceptions:
  no_planner:
    message: The planner failed to start. The log says why. || Der Planer konnte nicht starten. Das Protokoll nennt den Grund.

entity:
  sensor:
    site_plan_status:
      name: Plan status || Planstatus
      icon: mdi:calendar-clock
      state:
        not_in_use: Not in use || Nicht verwendet
        active: Following the plan || Folgt dem Plan
        starting: Planning; surplus decides || Plant; Überschuss entscheidet
        input_missing: An input is missing; surplus decides || Ein Messwert fehlt; Überschuss entscheidet
        no_forecast: No forecast; surplus decides || Keine Prognose; Überschuss entscheidet
        no_prices: No prices; surplus decides || Keine Preise; Überschuss entscheidet
        solver_missing: The solver is not installed; surplus decides || Der Solver ist nicht installiert; Überschuss entscheidet
        solver_late: The solver is late; surplus decides || Der Solver ist verspätet; Überschuss entscheidet
        solver_failed: The solver failed; surplus decides || Der Solver ist gescheitert; Überschuss entscheidet
    site_plan_gain:
      name: Plan gain || Plangewinn
    site_hydrogen_value:
      name: Hydrogen value || Wasserstoffwert
      icon: mdi:cash
