#include "config.h"

namespace h2 {
namespace {

constexpr Pin kFirstPin = 2;  // below are the serial link's
constexpr Pin kFirstAnalogPin = 54;
constexpr Pin kPins = 66;

class PinPlan {
 public:
  // Buses may be shared, but only by the same kind of line.
  enum Use : uint8_t { kFree, kAlone, kSda, kScl, kOneWire };

  void need(Pin pin, Use use = kAlone) {
    if (pin < kFirstPin || pin >= kPins) return refuse(pin);
    if (uses_[pin] != kFree && (uses_[pin] != use || use == kAlone)) refuse(pin);
    uses_[pin] = use;
  }

  void allow(Pin pin, Use use = kAlone) {
    if (pin != kNoPin) need(pin, use);
  }

  void allow_analog(Pin pin) {
    if (pin != kNoPin && pin < kFirstAnalogPin) refuse(pin);
    allow(pin);
  }

  void allow(I2cPins bus) {
    if (bus.sda == kNoPin && bus.scl == kNoPin) return;
    need(bus.sda, kSda);
    need(bus.scl, kScl);
  }

  int bad_pin() const { return bad_pin_; }

 private:
  void refuse(Pin pin) { bad_pin_ = pin; }

  Use uses_[kPins] = {};
  int bad_pin_ = -1;
};

}  // namespace

int find_bad_pin(const Config& config) {
  PinPlan plan;
  plan.need(config.chain);
  plan.allow(config.chain_feedback);
  plan.allow(config.fire_alarm);
  plan.allow(config.led);
  for (const GasConfig& gas : config.gas) {
    // Without its level a dead sensor would go unnoticed; without a threshold it could never trip.
    if (gas.alarm != kNoPin && gas.analog == kNoPin) return gas.alarm;
    if (gas.analog != kNoPin && gas.alarm == kNoPin && gas.alarm_counts == 0) return gas.analog;
    plan.allow(gas.alarm);
    plan.allow_analog(gas.analog);
  }
  plan.allow_analog(config.pressure.analog);
  for (Pin pin : config.loudness) plan.allow_analog(pin);
  for (const ChipCapConfig& sensor : config.chipcaps) plan.allow(sensor.bus);
  for (const AdtConfig& sensor : config.adts) plan.allow(sensor.bus);
  for (const ProbeConfig& probe : config.probes) plan.allow(probe.pin, PinPlan::kOneWire);
  plan.allow(config.relays.bus);
  if (config.telegram.clock != kNoPin) {
    plan.need(config.telegram.clock);
    plan.need(config.telegram.reset);
    for (Pin pin : config.telegram.data) plan.need(pin);
  }
  return plan.bad_pin();
}

}  // namespace h2
