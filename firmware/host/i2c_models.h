// I2C chips that see nothing but the levels of SDA and SCL.
#pragma once

#include <cstdint>

class I2cChip {
 public:
  explicit I2cChip(uint8_t address) : address_(address) {}
  virtual ~I2cChip() = default;

  bool present = true;
  bool holds_sda() const { return present && holds_sda_; }

  void see(bool sda, bool scl, uint64_t now_us) {
    now_us_ = now_us;
    if (scl && scl_ && sda != sda_) {
      state_ = sda ? State::kIdle : State::kAddress;
      bits_ = bytes_ = 0;
    } else if (scl && !scl_ && state_ != State::kIdle) {
      clock_rose(sda);
    } else if (!scl && scl_ && state_ != State::kIdle) {
      clock_fell();
    }
    sda_ = sda;
    scl_ = scl;
  }

 protected:
  virtual void take(int index, uint8_t byte) = 0;
  virtual uint8_t give(int index) = 0;
  uint64_t now_us_ = 0;

 private:
  enum class State { kIdle, kAddress, kTaking, kGiving };

  void clock_rose(bool sda) {
    if (++bits_ <= 8 && state_ != State::kGiving) byte_ = static_cast<uint8_t>(byte_ << 1 | sda);
    if (bits_ == 9 && state_ == State::kGiving && sda) state_ = State::kIdle;
  }

  void clock_fell() {
    holds_sda_ = false;
    if (bits_ == 8) {
      if (state_ == State::kAddress && (!present || byte_ >> 1 != address_)) state_ = State::kIdle;
      if (state_ == State::kTaking) take(bytes_++, byte_);
      holds_sda_ = state_ == State::kAddress || state_ == State::kTaking;
      return;
    }
    if (bits_ == 9) {
      bits_ = 0;
      if (state_ == State::kAddress) state_ = byte_ & 1 ? State::kGiving : State::kTaking;
      if (state_ == State::kGiving) byte_ = give(bytes_++);
    }
    if (state_ == State::kGiving) holds_sda_ = (byte_ >> (7 - bits_) & 1) == 0;
  }

  uint8_t address_;
  State state_ = State::kIdle;
  bool sda_ = true, scl_ = true, holds_sda_ = false;
  int bits_ = 0, bytes_ = 0;
  uint8_t byte_ = 0;
};

struct ChipCap2 : I2cChip {
  ChipCap2() : I2cChip(0x28) {}

  uint32_t word = 0x20006000;  // 50 %, 21.875 degrees

  void take(int, uint8_t) override {}
  uint8_t give(int index) override { return static_cast<uint8_t>(word >> (24 - 8 * (index % 4))); }
};

struct Adt7410 : I2cChip {
  using I2cChip::I2cChip;

  uint16_t word = 0x0C80;  // 25 degrees
  uint8_t mode = 0;
  bool stalled = false;

  void take(int index, uint8_t byte) override {
    if (index == 0) pointer_ = byte;
    if (index == 1 && pointer_ == 0x03) mode = byte;
  }

  uint8_t give(int index) override {
    if (pointer_ == 0x02) return stalled || now_us_ < ready_at_us_ ? 0x80 : 0x00;
    if (pointer_ == 0x03) return mode;
    if (pointer_ != 0x00) return 0;
    ready_at_us_ = now_us_ + 240000;
    const int sent = mode & 0x80 ? word : word | 7;  // in 13-bit mode the low bits are flags
    return static_cast<uint8_t>(index == 0 ? sent >> 8 : sent);
  }

 private:
  uint8_t pointer_ = 0;
  uint64_t ready_at_us_ = 0;
};

struct Mcp23017 : I2cChip {
  using I2cChip::I2cChip;

  uint8_t direction = 0xFF;
  uint8_t latch = 0x00;
  uint8_t shorted_low = 0;
  uint8_t ever_low = 0;

  uint8_t levels() const { return static_cast<uint8_t>((latch | direction) & ~shorted_low); }

  void take(int index, uint8_t byte) override {
    if (index == 0) pointer_ = byte;
    if (index == 1 && pointer_ == 0x00) direction = byte;
    if (index == 1 && pointer_ == 0x14) latch = byte;
    ever_low |= static_cast<uint8_t>(~levels());
  }

  uint8_t give(int) override {
    if (pointer_ == 0x00) return direction;
    return pointer_ == 0x12 ? levels() : pointer_ == 0x14 ? latch : 0;
  }

 private:
  uint8_t pointer_ = 0;
};
