#include "frame.h"

namespace h2 {

uint16_t crc16(const uint8_t* data, size_t size) {
  unsigned crc = 0xFFFF;
  for (size_t i = 0; i < size; ++i) {
    crc ^= unsigned{data[i]} << 8;
    for (int bit = 0; bit < 8; ++bit) crc = (crc & 0x8000) != 0 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return static_cast<uint16_t>(crc);
}

size_t encode_frame(const uint8_t* content, size_t size, uint8_t (&frame)[kMaxFrame]) {
  const uint16_t crc = crc16(content, size);
  size_t end = 2;
  for (size_t i = 0; i < size; ++i) frame[end++] = content[i];
  frame[end++] = static_cast<uint8_t>(crc >> 8);
  frame[end++] = static_cast<uint8_t>(crc);
  frame[0] = frame[1] = frame[end] = 0;

  size_t next_zero = end;
  for (size_t i = end - 1; i > 0; --i) {
    if (frame[i] != 0) continue;
    frame[i] = static_cast<uint8_t>(next_zero - i);
    next_zero = i;
  }
  return end + 1;
}

size_t FrameParser::feed(uint8_t byte) {
  if (byte != 0) {
    if (size_ < sizeof buffer_) {
      buffer_[size_++] = byte;
    } else {
      overflowed_ = true;
    }
    return 0;
  }
  const size_t size = size_;
  const bool sound = !overflowed_ && size > 3 && unstuff(size) && crc16(content(), size - 1) == 0;
  size_ = 0;
  overflowed_ = false;
  if (sound) return size - 3;
  if (size > 0) ++bad_frames_;
  return 0;
}

bool FrameParser::unstuff(size_t size) {
  size_t at = 0;
  while (at < size) {
    const uint8_t distance = buffer_[at];
    buffer_[at] = 0;
    at += distance;
  }
  return at == size;
}

}  // namespace h2
