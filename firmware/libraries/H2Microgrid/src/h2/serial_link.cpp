#include "serial_link.h"

namespace h2 {
namespace {

constexpr uint8_t kVersion = 1;
constexpr size_t kHeader = 4;
enum Type : uint8_t {
  kStatus = 0x01,
  kBadPin = 0x02,
  kHeartbeat = 0x10,
  kSet = 0x11,
  kAcknowledge = 0x12,
};
constexpr int kBytesPerPass = 64;  // a flood must not keep the loop from the chain

static_assert(kHeader + 14 + 3 * kChannels <= kMaxContent, "the status must fit in a frame");

uint8_t* put(uint8_t* at, uint32_t value, int bytes) {
  while (bytes-- > 0) *at++ = static_cast<uint8_t>(value >> 8 * bytes);
  return at;
}

}  // namespace

void SerialLink::receive() {
  for (int i = 0; i < kBytesPerPass; ++i) {
    const int byte = hardware_.receive();
    if (byte < 0) return;
    const size_t size = parser_.feed(static_cast<uint8_t>(byte));
    if (size >= kHeader) obey(parser_.content(), size);
  }
}

void SerialLink::obey(const uint8_t* content, size_t size) {
  const uint16_t sequence = static_cast<uint16_t>(content[2] << 8 | content[3]);
  // A repeated frame proves nothing about its sender.
  if (content[0] != kVersion || (has_command_ && sequence == last_command_)) return;
  const uint8_t type = content[1];
  const uint8_t* payload = content + kHeader;
  size -= kHeader;

  if (type == kHeartbeat && size == 0) {
    chain_.heartbeat();
  } else if (type == kSet && size == 2 && payload[0] < kOutputs && payload[1] <= 1) {
    chain_.set(static_cast<Output>(1 << payload[0]), payload[1] == 1);
    answer_owed_ = true;
  } else if (type == kAcknowledge && size == 1) {
    chain_.acknowledge(payload[0]);
    answer_owed_ = true;
  } else {
    return;
  }
  has_command_ = true;
  last_command_ = sequence;
}

void SerialLink::report(const Status& status) {
  const uint32_t now = hardware_.millis();
  if (now - counted_ms_ >= 1000) {
    counted_ms_ += 1000;
    ++uptime_s_;
  }
  if (sent_ == frame_size_ && (period_.due(now) || answer_owed_ || !(status == reported_))) {
    queue(status);
  }
  transmit();
}

void SerialLink::report_bad_pin(Pin pin) {
  if (sent_ == frame_size_ && period_.due(hardware_.millis())) {
    uint8_t content[] = {kVersion, kBadPin, 0, 0, pin};
    put(content + 2, sequence_++, 2);
    frame_size_ = encode_frame(content, sizeof content, frame_);
    sent_ = 0;
  }
  transmit();
}

void SerialLink::transmit() {
  for (int i = 0; i < kBytesPerPass && sent_ < frame_size_; ++i) {
    if (!hardware_.send(frame_[sent_])) return;
    ++sent_;
  }
}

void SerialLink::queue(const Status& status) {
  uint8_t content[kMaxContent];
  uint8_t* at = content;
  at = put(at, kVersion, 1);
  at = put(at, kStatus, 1);
  at = put(at, sequence_++, 2);
  at = put(at, uptime_s_, 4);
  at = put(at, last_command_, 2);
  at = put(at, parser_.bad_frames(), 2);
  at = put(at, status.causes, 1);
  at = put(at, status.last_trip, 1);
  at = put(at, status.outputs, 1);
  at = put(at, status.flags, 1);
  at = put(at, status.gas_alarms, 2);
  for (const Channel& channel : channels_) {
    at = put(at, static_cast<uint8_t>(channel.health()), 1);
    at = put(at, static_cast<uint16_t>(channel.value()), 2);
  }
  frame_size_ = encode_frame(content, static_cast<size_t>(at - content), frame_);
  sent_ = 0;
  reported_ = status;
  answer_owed_ = false;
}

}  // namespace h2
