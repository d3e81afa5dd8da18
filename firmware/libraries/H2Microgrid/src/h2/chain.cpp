#include "chain.h"

namespace h2 {
namespace {

constexpr uint32_t kHeartbeatTimeoutMs = 10000;
constexpr uint32_t kDebounceUs = 1000;
constexpr uint32_t kFirstValuesMs = 5000;  // by then every sensor has given three samples
constexpr int32_t kFirstFillMarginMbar = 400;
constexpr uint8_t kAlarms =
    kGas | kFire | kPressureHigh | kPressureLow | kSensorFault | kRelayFault;
constexpr uint8_t kOutsideChain = kLamp | kFirstFill;

}  // namespace

bool Chain::Debounced::update(bool active, uint32_t now_us) {
  if (active && !seen_) since_us_ = now_us;
  seen_ = active;
  confirmed_ = active && (confirmed_ || now_us - since_us_ >= kDebounceUs);
  return confirmed_;
}

void Chain::begin() {
  hardware_.make_output(config_.chain);
  if (config_.chain_feedback != kNoPin) hardware_.make_input(config_.chain_feedback);
  if (config_.fire_alarm != kNoPin) hardware_.make_input(config_.fire_alarm);
  for (const GasConfig& gas : config_.gas) {
    if (gas.alarm != kNoPin) hardware_.make_input(gas.alarm);
  }
  started_ms_ = hardware_.millis();
}

void Chain::guard(bool relays_failed) {
  const uint32_t now = hardware_.millis();
  if (now - started_ms_ >= config_.warm_up_ms && now - started_ms_ >= kFirstValuesMs) {
    starting_ = false;
  }
  if (now - heartbeat_ms_ >= kHeartbeatTimeoutMs) supervised_ = false;

  uint8_t active = check_pressure();
  if (!supervised_) active |= kNoHeartbeat;
  if (relays_failed) active |= kRelayFault;
  if (config_.fire_alarm != kNoPin &&
      fire_pin_.update(hardware_.read(config_.fire_alarm), hardware_.micros())) {
    active |= kFire;
  }
  if (starting_) {  // cold gas sensors raise false alarms
    active |= kWarmingUp;
  } else {
    active_gas_ = read_gas_alarms();
    if (active_gas_ != 0) active |= kGas;
    for (const Channel& channel : channels_) {
      if (channel.is_critically_blind()) active |= kSensorFault;
    }
  }

  active_ = active;
  held_ |= active & kAlarms;
  held_gas_ |= active_gas_;
  if (causes() != 0) {
    if ((outputs_ & kChain) != 0) last_trip_ = causes();
    open();
  }
  hardware_.write(config_.chain, (outputs_ & kChain) != 0);
}

uint16_t Chain::read_gas_alarms() {
  const uint32_t now_us = hardware_.micros();
  unsigned alarms = 0;
  for (int i = 0; i < kGasSensors; ++i) {
    const GasConfig& gas = config_.gas[i];
    const bool by_pin =
        gas.alarm != kNoPin &&
        gas_pins_[i].update(hardware_.read(gas.alarm) == (gas.alarm_level == kAlarmHigh), now_us);
    const bool by_level =
        gas.alarm_counts != 0 && channels_[kGasAt + i].value() >= gas.alarm_counts;
    if (by_pin || by_level) alarms |= 1u << i;
  }
  return static_cast<uint16_t>(alarms);
}

uint8_t Chain::check_pressure() {
  const Channel& channel = channels_[kPressureAt];
  if (!channel.has_value()) return 0;
  const int32_t mbar = channel.value() * kMbarPerStep;
  const PressureConfig& limits = config_.pressure;
  if (mbar >= limits.min_mbar + kFirstFillMarginMbar) set(kFirstFill, false);
  if (mbar > limits.max_mbar) return kPressureHigh;
  if (mbar < limits.min_mbar && (outputs_ & kFirstFill) == 0) return kPressureLow;
  return 0;
}

void Chain::heartbeat() {
  heartbeat_ms_ = hardware_.millis();
  supervised_ = true;
  active_ &= static_cast<uint8_t>(~kNoHeartbeat);
}

void Chain::acknowledge(uint8_t causes) {
  held_ &= static_cast<uint8_t>(~causes | active_);
  if ((causes & kGas) != 0) held_gas_ = active_gas_;
}

void Chain::set(Output output, bool on) {
  if (!on) {
    if (output == kChain) open();
    outputs_ &= static_cast<uint8_t>(~output);
    return;
  }
  const bool allowed = output == kChain ? causes() == 0 : (outputs_ & kChain) != 0;
  if (allowed || (output & kOutsideChain) != 0) outputs_ |= output;
}

// The relays are forgotten too, so that nothing starts when the chain closes again.
void Chain::open() { outputs_ &= kOutsideChain; }

bool Chain::is_closed() {
  if (config_.chain_feedback == kNoPin) return (outputs_ & kChain) != 0;
  return !hardware_.read(config_.chain_feedback);
}

}  // namespace h2
