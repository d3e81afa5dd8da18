# Built by scripts/strings.
tripped:
  fields:
    severity:
      selector:
        select:
          multiple: true
          translation_key: safety_severity
          options:
          - warn
          - stop_asset
          - emergency
    cause:
      selector:
        select:
          multiple: true
          sort: true
          translation_key: trip_cause
          options:
          - gas_alarm
          - fire_alarm
          - stop_button
          - manual
          - overpressure
          - underpressure
          - pressure_alarm
          - pressure_high
          - pressure_stuck
          - pressure_jump
          - leak
          - slow_leak
          - overheating
          - sensor_fault
          - safety_input_lost
          - input_lost
          - chain_open
          - chain_broken
          - chain_failed
          - device_fault
          - battery_fault
          - fuel_cell_fault
          - fuel_cell_failed
          - backup_lost
          - stores_empty
          - currents_disagree
          - no_current
          - stop_failed
          - control_error
          - safety_error
          - storage_unreadable
          - user_rule
safety_reset:
  fields: {}
asset_started:
  target:
    entity:
      integration: h2_microgrid
      domain: binary_sensor
      device_class: running
  fields:
    for:
      selector:
        duration: {}
      required: true
      default: 00:00:00
    behavior:
      selector:
        automation_behavior:
          mode: trigger
      required: true
      default: each
asset_stopped:
  target:
    entity:
      integration: h2_microgrid
      domain: binary_sensor
      device_class: running
  fields:
    for:
      selector:
        duration: {}
      required: true
      default: 00:00:00
    behavior:
      selector:
        automation_behavior:
          mode: trigger
      required: true
      default: each
asset_reason_changed:
  target:
    entity:
      integration: h2_microgrid
      domain: sensor
      device_class: enum
  fields:
    for:
      selector:
        duration: {}
      required: true
      default: 00:00:00
    behavior:
      selector:
        automation_behavior:
          mode: trigger
      required: true
      default: each
    reason:
      selector:
        state:
          multiple: true
          hide_states:
          - unavailable
          - unknown
      context:
        filter_target: target
