// Decides whether the emergency chain may be closed, and drives its pin.
#pragma once

#include "status.h"

namespace h2 {

class Chain {
 public:
  Chain(Hardware& hardware, const Config& config, const Channels& channels)
      : hardware_(hardware), config_(config), channels_(channels) {}

  void begin();
  void guard(bool relays_failed);

  void heartbeat();
  void acknowledge(uint8_t causes);
  void set(Output output, bool on);

  // An alarm is held until it is acknowledged, so that none passes unseen.
  uint8_t causes() const { return active_ | held_; }
  uint8_t last_trip() const { return last_trip_; }
  uint8_t outputs() const { return outputs_; }
  uint16_t gas_alarms() const { return held_gas_; }
  bool is_closed();

 private:
  class Debounced {
   public:
    bool update(bool active, uint32_t now_us);

   private:
    uint32_t since_us_ = 0;
    bool seen_ = false;
    bool confirmed_ = false;
  };

  uint16_t read_gas_alarms();
  uint8_t check_pressure();
  void open();

  Hardware& hardware_;
  const Config& config_;
  const Channels& channels_;
  Debounced gas_pins_[kGasSensors];
  Debounced fire_pin_;
  uint32_t started_ms_ = 0;
  uint32_t heartbeat_ms_ = 0;
  bool starting_ = true;
  bool supervised_ = false;
  uint8_t active_ = kWarmingUp | kNoHeartbeat;
  uint8_t held_ = 0;
  uint8_t last_trip_ = 0;
  uint8_t outputs_ = 0;
  uint16_t active_gas_ = 0;
  uint16_t held_gas_ = 0;
};

}  // namespace h2
