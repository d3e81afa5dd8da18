// A DS18B20 that sees nothing but how long its line is held low.
#pragma once

#include <cstdint>

class Ds18b20 {
 public:
  explicit Ds18b20(uint64_t rom) : rom_(rom) {}

  uint16_t word = 0x0191;  // 25.0625 degrees
  uint8_t mode = 0x7F;
  bool present = true;
  bool loses_power = false;  // during every conversion
  bool garbles = false;

  bool holds_line(uint64_t now_us) const {
    return present && now_us >= low_from_us_ && now_us < low_until_us_;
  }
  bool is_converting(uint64_t now_us) const { return now_us < converted_at_us_; }

  void master_pulled(uint64_t now_us) {
    fell_at_us_ = now_us;
    if (state_ != State::kGiving) return;
    // The shortest hold that the chip guarantees, so that a late master reads a one.
    if ((scratchpad_[bits_ / 8] >> bits_ % 8 & 1) == 0) hold(now_us, now_us + 15);
    if (++bits_ == 72) state_ = State::kIdle;
  }

  void master_released(uint64_t now_us) {
    const uint64_t low_us = now_us - fell_at_us_;
    if (low_us >= 480) {
      enter(State::kRomCommand);
      hold(now_us + 60, now_us + 75);  // the span that every chip's presence pulse covers
    } else if (state_ != State::kIdle && state_ != State::kGiving) {
      if (low_us > 15 && (low_us < 60 || low_us > 120)) return enter(State::kIdle);
      byte_ = static_cast<uint8_t>(byte_ >> 1 | (low_us <= 15 ? 0x80 : 0));
      if (++bits_ % 8 == 0) take(now_us);
    }
  }

 private:
  enum class State { kIdle, kRomCommand, kMatching, kFunction, kGiving };

  void enter(State state) {
    state_ = state;
    bits_ = 0;
  }

  void hold(uint64_t from_us, uint64_t until_us) {
    low_from_us_ = from_us;
    low_until_us_ = until_us;
  }

  void take(uint64_t now_us) {
    if (state_ == State::kRomCommand) {
      enter(byte_ == 0xCC ? State::kFunction : byte_ == 0x55 ? State::kMatching : State::kIdle);
    } else if (state_ == State::kMatching) {
      if (byte_ != static_cast<uint8_t>(rom_ >> (64 - bits_))) return enter(State::kIdle);
      if (bits_ == 64) enter(State::kFunction);
    } else if (byte_ == 0xBE) {
      fill_scratchpad(now_us);
      enter(State::kGiving);
    } else {
      if (byte_ == 0x44) converted_at_us_ = now_us + 750000;
      enter(State::kIdle);
    }
  }

  void fill_scratchpad(uint64_t now_us) {
    if (converted_at_us_ != 0 && !is_converting(now_us) && !loses_power) {
      scratchpad_[0] = static_cast<uint8_t>(word);
      scratchpad_[1] = static_cast<uint8_t>(word >> 8);
      scratchpad_[6] = static_cast<uint8_t>(0x10 - (word & 0x0F));
    } else if (loses_power) {
      scratchpad_[0] = 0x50;
      scratchpad_[1] = 0x05;
      scratchpad_[6] = 0x0C;
    }
    scratchpad_[4] = mode;
    unsigned crc = 0;
    for (int bit = 0; bit < 64; ++bit) {
      const bool feedback = ((crc ^ scratchpad_[bit / 8] >> bit % 8) & 1) != 0;
      crc = crc >> 1 ^ (feedback ? 0x8C : 0);
    }
    scratchpad_[8] = static_cast<uint8_t>(garbles ? crc ^ 1 : crc);
  }

  uint64_t rom_;
  State state_ = State::kIdle;
  int bits_ = 0;
  uint8_t byte_ = 0;
  uint8_t scratchpad_[9] = {0x50, 0x05, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10, 0x1C};
  uint64_t fell_at_us_ = 0, low_from_us_ = 0, low_until_us_ = 0, converted_at_us_ = 0;
};
