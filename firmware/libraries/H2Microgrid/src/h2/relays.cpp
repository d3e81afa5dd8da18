#include "relays.h"

namespace h2 {
namespace {

constexpr uint8_t kDirectionA = 0x00;
constexpr uint8_t kPinsA = 0x12;
constexpr uint8_t kLatchA = 0x14;
constexpr uint8_t kRelayPins = 0x1F;
constexpr uint8_t kDirection = 0x60;  // GPA7 may only be an output

}  // namespace

void Relays::begin() {
  if (is_fitted()) bus_.begin();
}

void Relays::step(uint8_t wanted) {
  if (!is_fitted()) return;
  const uint8_t address = config_.address;
  uint8_t value = 0;

  switch (step_) {
    case Step::kIdle:
      if (wanted == written_ && !refresh_.due(hardware_.millis())) return;
      written_ = wanted;
      step_ = Step::kCheckDirection;
      if (!write_latch()) finish(false);
      break;
    case Step::kCheckDirection:
      if (bus_.read_register(address, kDirectionA, &value, 1) != Health::kOk) {
        finish(false);
      } else {
        step_ = value == kDirection ? Step::kVerify : Step::kConfigure;
      }
      break;
    case Step::kConfigure:
      // The latch first: after a reset it is zero, which would energise every relay.
      step_ = Step::kVerify;
      if (!write_latch() || bus_.write_register(address, kDirectionA, kDirection) != Health::kOk) {
        finish(false);
      }
      break;
    case Step::kVerify:
      const bool answered = bus_.read_register(address, kPinsA, &value, 1) == Health::kOk;
      if (answered) energised_ = static_cast<uint8_t>(~value & kRelayPins);
      finish(answered && energised_ == written_);
      break;
  }
}

bool Relays::write_latch() {
  const uint8_t levels = static_cast<uint8_t>(~written_);
  return bus_.write_register(config_.address, kLatchA, levels) == Health::kOk;
}

void Relays::finish(bool ok) {
  step_ = Step::kIdle;
  if (ok) {
    failures_ = 0;
  } else if (failures_ < kPatience) {
    ++failures_;
  }
}

}  // namespace h2
