#include "telegram_link.h"

namespace h2 {
namespace {

constexpr uint8_t kMarker = '$';
constexpr unsigned kVersion = 1;
constexpr uint16_t kValueNotFitted = 0x8000;
constexpr uint16_t kValueMissing = 0x8001;

enum Request : uint8_t {
  kBeat = 1,
  kOpen = 2,
  kClose = 4,
  kClear = 8,
  kFillOn = 16,
  kFillOff = 32,
};

// Far apart, so that a miscount opens the chain instead of doing something else.
Request request_for(uint8_t pulses) {
  switch (pulses) {
    case 7: return kClose;
    case 10: return kClear;
    case 13: return kFillOn;
    case 16: return kFillOff;
    default: return kOpen;
  }
}

struct Group {
  int first;
  int count;
};

constexpr Group kErrorGroups[] = {{kChipCapAt, kChipCaps},
                                  {kAdtAt, kAdts},
                                  {kProbeAt, kProbes},
                                  {kLoudnessAt, kLoudnessSensors},
                                  {kPressureAt, 1}};
constexpr Group kValueGroups[] = {{kHumidityAt, kChipCaps},
                                  {kChipCapAt, kChipCaps},
                                  {kAdtAt, kAdts},
                                  {kProbeAt, kProbes},
                                  {kGasAt, 3},
                                  {kGasAt + 3, 2},
                                  {kGasAt + 5, 2},
                                  {kGasAt + 7, 2},
                                  {kLoudnessAt, kLoudnessSensors},
                                  {kPressureAt, 1}};

uint16_t word_of(const Channel& channel) {
  if (channel.has_value()) return static_cast<uint16_t>(channel.value());
  return channel.is_fitted() ? kValueMissing : kValueNotFitted;
}

uint8_t* put_errors(uint8_t* at, const Channels& channels, Group group) {
  uint8_t* count = at++;
  for (int i = 0; i < group.count; ++i) {
    const Health health = channels[group.first + i].health();
    if (health <= Health::kOk) continue;
    *at++ = static_cast<uint8_t>(i << 3 | static_cast<int>(health));
    ++*count;
  }
  return at;
}

// No kind of gas sensor needs more than three bits, which leaves room for the chain's state.
uint8_t* put_alarms(uint8_t* at, const Status& status) {
  const unsigned gas = status.gas_alarms;
  const unsigned causes = status.causes;
  unsigned state = 0;
  if ((status.outputs & kChain) != 0) state |= 1;
  if ((status.flags & kChainClosed) != 0) state |= 2;
  if ((status.flags & kHasFireInput) != 0) state |= 4;
  if ((status.outputs & kFirstFill) != 0) state |= 8;
  *at++ = static_cast<uint8_t>((gas >> 7 & 3) | causes << 4);
  *at++ = static_cast<uint8_t>((gas >> 5 & 3) | (causes & 0xF0));
  *at++ = static_cast<uint8_t>((gas >> 3 & 3) | state << 4);
  *at++ = static_cast<uint8_t>((gas & 7) | kVersion << 4);
  return at;
}

// `bytes` starts as zeros.
void encode(uint8_t (&bytes)[kTelegramSize], const Status& status, const Channels& channels) {
  uint8_t* at = bytes + 2;
  for (Group group : kErrorGroups) at = put_errors(at, channels, group);
  at = put_alarms(at, status);
  for (Group group : kValueGroups) {
    for (int i = 0; i < group.count; ++i) {
      const uint16_t word = word_of(channels[group.first + i]);
      at[i] = static_cast<uint8_t>(word >> 8);
      at[i + group.count] = static_cast<uint8_t>(word);
    }
    at += 2 * group.count;
  }
  for (int i = 2; i < kTelegramSize - 1; ++i) bytes[1] ^= bytes[i];
  bytes[0] = bytes[kTelegramSize - 1] = kMarker;
}

}  // namespace

void TelegramLink::begin() {
  if (!is_fitted()) return;
  hardware_.make_input(pins_.clock);
  hardware_.make_input(pins_.reset);
  for (Pin pin : pins_.data) hardware_.make_output(pin);
}

void TelegramLink::receive() {
  if (!is_fitted()) return;
  uint8_t requests, causes_sent;
  {
    NoInterrupts shared(hardware_);
    requests = requests_;
    causes_sent = causes_sent_;
    requests_ = 0;
  }
  if ((requests & kBeat) != 0) chain_.heartbeat();
  if ((requests & kClear) != 0) chain_.acknowledge(causes_sent);
  if ((requests & kFillOn) != 0) chain_.set(kFirstFill, true);
  if ((requests & kFillOff) != 0) chain_.set(kFirstFill, false);
  if ((requests & kClose) != 0) chain_.set(kChain, true);
  if ((requests & kOpen) != 0) chain_.set(kChain, false);
}

void TelegramLink::report(const Status& status) {
  if (!is_fitted() || (!refresh_.due(hardware_.millis()) && status == reported_)) return;
  reported_ = status;
  Telegram telegram = {};
  encode(telegram.bytes, status, channels_);
  telegram.causes = status.causes;
  NoInterrupts shared(hardware_);
  next_ = telegram;
}

void TelegramLink::on_clock_change() {
  if (!hardware_.read(pins_.clock)) {
    if (pulses_ != 0) requests_ |= request_for(pulses_);
    pulses_ = 0;
    return;
  }
  if (position_ == 0) sending_ = next_;
  const uint8_t byte = sending_.bytes[position_];
  for (int i = 0; i < 8; ++i) hardware_.write(pins_.data[i], (byte >> (7 - i) & 1) != 0);
  if (++position_ < kTelegramSize) return;
  position_ = 0;
  causes_sent_ = sending_.causes;
}

void TelegramLink::on_reset_rise() {
  position_ = 0;
  if (!hardware_.read(pins_.clock)) {
    requests_ |= kBeat;
  } else if (pulses_ < 255) {
    ++pulses_;
  }
}

}  // namespace h2
