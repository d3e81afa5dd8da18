#include "station.h"

namespace h2 {

Station::Station(Hardware& hardware, const Config& config)
    : hardware_(hardware),
      config_(config),
      chain_(hardware, config, channels_),
      analog_(hardware, config, channels_),
      i2c_sensors_(hardware, config, channels_),
      probes_(hardware, config, channels_),
      relays_(hardware, config.relays),
      serial_(hardware, chain_, channels_),
      telegram_(hardware, config.telegram, chain_, channels_) {}

bool Station::begin() {
  bad_pin_ = find_bad_pin(config_);
  if (bad_pin_ >= 0) return false;
  chain_.begin();
  relays_.begin();
  analog_.begin();
  i2c_sensors_.begin();
  probes_.begin();
  serial_.begin();
  telegram_.begin();
  if (config_.led != kNoPin) hardware_.make_output(config_.led);
  if (config_.fire_alarm != kNoPin) fixed_flags_ |= kHasFireInput;
  if (relays_.is_fitted()) fixed_flags_ |= kHasRelays;
  if (hardware_.was_reset_by_watchdog()) fixed_flags_ |= kWatchdogReset;
  return true;
}

// The chain is guarded on both sides of the only slow part, and that part is bounded.
void Station::poll() {
  hardware_.feed_watchdog();
  if (bad_pin_ >= 0) return serial_.report_bad_pin(static_cast<Pin>(bad_pin_));

  analog_.step();
  serial_.receive();
  telegram_.receive();
  chain_.guard(relays_.has_failed());
  use_one_bus();
  chain_.guard(relays_.has_failed());

  const Status now = status();
  serial_.report(now);
  telegram_.report(now);
  blink();
}

void Station::use_one_bus() {
  turn_ = static_cast<uint8_t>((turn_ + 1) % 3);
  if (turn_ == 0) {
    relays_.step(static_cast<uint8_t>((chain_.outputs() & kRelayOutputs) >> 1));
  } else if (turn_ == 1) {
    i2c_sensors_.step();
  } else {
    probes_.step();
  }
}

Status Station::status() {
  Status status;
  status.causes = chain_.causes();
  status.last_trip = chain_.last_trip();
  status.outputs =
      static_cast<uint8_t>((chain_.outputs() & ~kRelayOutputs) | relays_.energised() << 1);
  status.flags = static_cast<uint8_t>(fixed_flags_ | (chain_.is_closed() ? kChainClosed : 0));
  status.gas_alarms = chain_.gas_alarms();
  return status;
}

// Never steady, so that a steady LED means a dead station.
void Station::blink() {
  if (config_.led == kNoPin) return;
  const uint32_t now = hardware_.millis();
  bool lit = now % 2000 < 1000;
  if ((chain_.outputs() & kChain) != 0) lit = now % 1000 < 100;
  if ((chain_.causes() & ~(kWarmingUp | kNoHeartbeat)) != 0) lit = now % 200 < 100;
  hardware_.write(config_.led, lit);
}

}  // namespace h2
