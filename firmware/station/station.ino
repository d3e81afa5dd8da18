// The sensor station on an Arduino Due. What is fitted is set in station_config.h.
#include <H2Microgrid.h>

#include "due_hardware.h"
#include "station_config.h"

namespace {

DueHardware hardware;
const h2::Config config = h2::station_config();
h2::Station station(hardware, config);

}  // namespace

// The Arduino core calls this at start, and without it would switch the watchdog off for good.
void watchdogSetup() { watchdogEnable(500); }

void setup() {
  hardware.begin();
  if (station.begin() && station.telegram().is_fitted()) {
    attachInterrupt(config.telegram.clock, [] { station.telegram().on_clock_change(); }, CHANGE);
    attachInterrupt(config.telegram.reset, [] { station.telegram().on_reset_rise(); }, RISING);
  }
}

void loop() { station.poll(); }
