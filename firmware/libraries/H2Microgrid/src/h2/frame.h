// Serial framing: a CRC-16 behind the content, COBS stuffing, and a zero byte on either side.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace h2 {

constexpr size_t kMaxContent = 250;  // with its CRC, short enough for a single COBS block
constexpr size_t kMaxFrame = kMaxContent + 5;

uint16_t crc16(const uint8_t* data, size_t size);

// Returns the length of the frame.
size_t encode_frame(const uint8_t* content, size_t size, uint8_t (&frame)[kMaxFrame]);

class FrameParser {
 public:
  // Returns the length of the content once a sound frame ends, else 0.
  size_t feed(uint8_t byte);
  const uint8_t* content() const { return buffer_ + 1; }
  uint16_t bad_frames() const { return bad_frames_; }

 private:
  bool unstuff(size_t size);

  uint8_t buffer_[kMaxContent + 3] = {};
  size_t size_ = 0;
  bool overflowed_ = false;
  uint16_t bad_frames_ = 0;
};

}  // namespace h2
