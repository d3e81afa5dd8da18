blueprint:
  name: "H2 Microgrid: maintenance by run hours"
  description: >-
    Reminds you each day once a stack or fuel cell has run for its service interval, until you
    note the service.
  domain: automation
  input:
    run_hours:
      name: Run hours
      selector:
        entity:
          filter: {domain: sensor, device_class: duration}
    serviced_at:
      name: Run hours at the last service
      description: >-
        A number helper, with a maximum such as 100000. After each service, set it to the run hours.
      selector:
        entity:
          filter: {domain: input_number}
    interval_hours:
      name: Service interval
      description: From the maker's manual.
      selector:
        number: {min: 1, max: 100000, unit_of_measurement: "h", mode: box}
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
  run_hours: !input run_hours
  serviced_at: !input serviced_at
  interval_hours: !input interval_hours
  hours: >-
    {%- set factors = {'s': 1 / 3600, 'min': 1 / 60, 'd': 24, 'w': 168} -%}
    {{ states(run_hours) | float(0) * factors.get(state_attr(run_hours, 'unit_of_measurement'), 1) }}
  since: "{{ hours - states(serviced_at) | float(0) }}"
triggers:
  - trigger: time
    at: !input remind_at
conditions:
  - "{{ has_value(run_hours) and since >= interval_hours }}"
actions:
  - variables:
      title: Maintenance is due
      message: >-
        {{ device_name(run_hours) or run_hours }} has run {{ since | round }} h since its last service.
        Afterwards, set {{ serviced_at }} to {{ hours | round }}.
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
