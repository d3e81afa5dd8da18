# Our own answers. Home Assistant grades only the integrations in its core.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: What the control loop reads is polled every 1 to 5 s; the forecast receiver each minute.
  brands:
    status: done
    comment: The icon ships in brand/.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: done
    comment: The site starts even while its inputs are missing, since safety must run then.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The manifest names no code owner.
  log-when-unavailable: done
  parallel-updates:
    status: done
    comment: Unlimited, so that no stop waits for another. Each link orders its own requests.
  reauthentication-flow:
    status: done
    comment: Only the sonnenBatterie has credentials.
  test-coverage:
    status: todo
    comment: CI requires 95 % of the package as a whole, not of each module.

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: done
    comment: >-
      SolarEdge, Fronius, OpenDTU and the station. No announcement is known for the other devices.
  discovery-update-info:
    status: done
    comment: A lost SunSpec inverter gets its new address.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations:
    status: done
    comment: Entities from a user's register table or JSON topic keep the user's names.
  exception-translations:
    status: done
    comment: A driver's own cause, inside the translated message, is in English.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A part that has gone can be deleted by hand, since silence does not prove its removal.

  # Platinum
  async-dependency:
    status: todo
    comment: python-can, gpiod and highspy block, so they run in threads.
  inject-websession: done
  strict-typing: done
