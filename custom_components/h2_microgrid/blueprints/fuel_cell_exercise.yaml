blueprint:
  name: "H2 Microgrid: weekly fuel cell exercise"
  description: >-
    Runs the fuel cell for a while each week, and tells you if it does not start. The site must
    be in automatic mode. Safety, the tank's reserve and an override of yours all come first.
  domain: automation
  input:
    fuel_cell:
      name: Fuel cell
      selector:
        device:
          filter: {integration: h2_microgrid, model_id: fuel_cell}
    weekdays:
      name: Days
      default: [mon]
      selector:
        select:
          multiple: true
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}
    at:
      name: At
      description: Choose a time when the load or the battery can take the power.
      default: "07:00:00"
      selector:
        time: {}
    minutes:
      name: Run for
      default: 20
      selector:
        number: {min: 10, max: 240, unit_of_measurement: "min", mode: box}
    power_w:
      name: Power
      description: A fuel cell that cannot modulate gives its rated power.
      default: 1000
      selector:
        number: {min: 100, max: 100000, unit_of_measurement: "W", mode: box}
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
  fuel_cell: !input fuel_cell
  entities: "{{ device_entities(fuel_cell) }}"
  running: "{{ entities | select('is_state_attr', 'device_class', 'running') | first }}"
  override: "{{ entities | select('match', 'select') | first }}"
  reason: "{{ entities | select('is_state_attr', 'device_class', 'enum') | first }}"
triggers:
  - trigger: time
    at: !input at
conditions:
  - condition: time
    weekday: !input weekdays
  - "{{ not is_state(running, 'on') }}"
actions:
  - if: "{{ is_state(override, 'automatic') }}"
    then:
      - action: h2_microgrid.set_override
        continue_on_error: true
        data:
          device_id: !input fuel_cell
          run: true
          power_w: !input power_w
          duration:
            minutes: !input minutes
  - wait_template: "{{ is_state(running, 'on') }}"
    timeout: {minutes: 5}
  - condition: template
    value_template: "{{ not wait.completed }}"
  - variables:
      title: The fuel cell was not exercised
      message: >-
        {{ device_name(fuel_cell) }} has not started:
        {{ 'the site refused the override. Is it in automatic mode?'
        if is_state(override, 'automatic') and not is_state(reason, 'emergency_stop')
        else state_translated(reason) ~ '.' }}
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
