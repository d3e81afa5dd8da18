blueprint:
  name: "H2 Microgrid: low hydrogen"
  description: >-
    Tells you when the tank has run low, and reminds you each day while it stays so. An unknown
    level does not count as low.
  domain: automation
  input:
    level:
      name: Tank level
      description: The sensor "Level" of the site's tank, in %.
      selector:
        entity:
          filter: {domain: sensor, integration: h2_microgrid}
    below:
      name: Low below
      default: 20
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%", mode: box}
    remind_at:
      name: Remind at
      default: "08:00:00"
      selector:
        time: {}
    notify:
      name: Also notify
      description: Phones and other notifiers. A notification in Home Assistant appears in any case.
      default: []
      selector:
        entity:
          multiple: true
          filter: {domain: notify}
    actions:
      name: Further actions
      description: They can use the variables `title` and `message`.
      default: []
      selector:
        action: {}

variables:
  level: !input level
triggers:
  # The pressure, and so the level, dips while the fuel cell draws.
  - trigger: numeric_state
    entity_id: !input level
    below: !input below
    for: {minutes: 5}
  - trigger: time
    at: !input remind_at
conditions:
  - condition: numeric_state
    entity_id: !input level
    below: !input below
actions:
  - variables:
      title: Hydrogen is low
      message: "The tank is at {{ states(level) | round(0, default='?') }} %."
  - action: persistent_notification.create
    data:
      notification_id: "{{ this.entity_id }}"
      title: "{{ title }}"
      message: "{{ message }}"
  # One notifier that fails must not silence the others.
  - repeat:
      for_each: !input notify
      sequence:
        - action: notify.send_message
          continue_on_error: true
          target:
            entity_id: "{{ repeat.item }}"
          data:
            title: "{{ title }}"
            message: "{{ message }}"
  - sequence: !input actions
