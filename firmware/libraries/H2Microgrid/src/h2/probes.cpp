#include "probes.h"

namespace h2 {
namespace {

constexpr uint8_t kMatchRom = 0x55;
constexpr uint8_t kSkipRom = 0xCC;
constexpr uint8_t kConvert = 0x44;
constexpr uint8_t kReadScratchpad = 0xBE;
constexpr uint32_t kConversionMs = 760;
constexpr int kPowerOnValue = 0x0550;
constexpr uint8_t kPowerOnMark = 0x0C;
constexpr Limits kLimits = {-5500, 12500, 1000, 3};

uint8_t crc8(const uint8_t* data, int size) {
  unsigned crc = 0;
  for (int i = 0; i < size; ++i) {
    crc ^= data[i];
    for (int bit = 0; bit < 8; ++bit) crc = (crc & 1) != 0 ? crc >> 1 ^ 0x8C : crc >> 1;
  }
  return static_cast<uint8_t>(crc);
}

}  // namespace

void Probes::begin() {
  for (int i = 0; i < kProbes; ++i) {
    if (config_.probes[i].pin == kNoPin) continue;
    hardware_.make_input(config_.probes[i].pin);
    channels_[kProbeAt + i].fit(kLimits, config_.probes[i].role);
  }
}

void Probes::step() {
  const uint32_t now = hardware_.millis();
  if (phase_ == Phase::kIdle) {
    if (round_.due(now)) phase_ = Phase::kConvert;
    return;
  }
  if (phase_ == Phase::kWait) {
    if (now - converting_since_ms_ >= kConversionMs) phase_ = Phase::kRead;
    return;
  }
  Channel& channel = channels_[kProbeAt + probe_];
  if (channel.is_fitted() && !step_probe(config_.probes[probe_], channel)) return;
  position_ = 0;
  if (++probe_ < kProbes) return;
  probe_ = 0;
  converting_since_ms_ = hardware_.millis();
  phase_ = phase_ == Phase::kConvert ? Phase::kWait : Phase::kIdle;
}

bool Probes::step_probe(const ProbeConfig& probe, Channel& channel) {
  const bool reading = phase_ == Phase::kRead;
  const int function_at = probe.rom != 0 ? 10 : 2;
  const int position = position_++;

  if (position == 0) {
    // After a conversion that never started, the scratchpad would hold an old value.
    Health& health = started_[probe_];
    if (!reading || health == Health::kOk) health = reset(probe.pin);
    if (reading && health != Health::kOk) channel.fail(health);
    return health != Health::kOk;
  }
  if (position == 1) {
    exchange(probe.pin, probe.rom != 0 ? kMatchRom : kSkipRom);
  } else if (position < function_at) {
    exchange(probe.pin, static_cast<uint8_t>(probe.rom >> 8 * (9 - position)));
  } else if (position == function_at) {
    exchange(probe.pin, reading ? kReadScratchpad : kConvert);
    return !reading;
  } else {
    scratchpad_[position - function_at - 1] = exchange(probe.pin, 0xFF);
    if (position < function_at + 9) return false;
    decode(channel);
    return true;
  }
  return false;
}

void Probes::decode(Channel& channel) const {
  const uint8_t mode = scratchpad_[4];
  if (mode == 0xFF) return channel.fail(Health::kAbsent);  // another probe answered the reset
  // Nine zeros from a shorted line pass the CRC; the mode's low bits are always set.
  if (crc8(scratchpad_, 9) != 0 || (mode & 0x1F) != 0x1F) return channel.fail(Health::kBlocked);

  const int unused_bits = 3 - (mode >> 5 & 3);
  const int word = (scratchpad_[1] << 8 | scratchpad_[0]) >> unused_bits << unused_bits;
  if (word == kPowerOnValue && scratchpad_[6] == kPowerOnMark) {
    return channel.fail(Health::kBlocked);
  }
  channel.sample(static_cast<int16_t>(word) * 100 / 16);
}

Health Probes::reset(Pin pin) {
  if (!hardware_.read(pin)) return Health::kBlocked;
  hardware_.pull_low(pin, true);
  hardware_.delay_us(480);
  bool present;
  {
    NoInterrupts timed(hardware_);
    hardware_.pull_low(pin, false);
    hardware_.delay_us(65);
    present = !hardware_.read(pin);
  }
  hardware_.delay_us(415);
  return present ? Health::kOk : Health::kAbsent;
}

// Writing a one and reading a bit are the same time slot.
uint8_t Probes::exchange(Pin pin, uint8_t byte) {
  unsigned received = 0;
  for (int bit = 0; bit < 8; ++bit) {
    const bool one = (byte >> bit & 1) != 0;
    {
      NoInterrupts timed(hardware_);
      hardware_.pull_low(pin, true);
      hardware_.delay_us(one ? 3 : 60);
      hardware_.pull_low(pin, false);
      if (one) {
        hardware_.delay_us(7);
        if (hardware_.read(pin)) received |= 1u << bit;
      }
    }
    hardware_.delay_us(one ? 55 : 8);
  }
  return static_cast<uint8_t>(received);
}

}  // namespace h2
