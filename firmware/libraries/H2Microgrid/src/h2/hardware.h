// All that the core needs from a board. Only delay_us may wait.
#pragma once

#include <stdint.h>

namespace h2 {

using Pin = uint8_t;
// Pin 0 carries the serial link, so whatever a configuration leaves at zero is not fitted.
constexpr Pin kNoPin = 0;

class Hardware {
 public:
  virtual uint32_t millis() = 0;
  virtual uint32_t micros() = 0;
  virtual void delay_us(uint32_t duration) = 0;

  virtual void make_input(Pin pin) = 0;   // with a pull-up
  virtual void make_output(Pin pin) = 0;  // starting low
  virtual bool read(Pin pin) = 0;
  virtual void write(Pin pin, bool high) = 0;
  virtual void pull_low(Pin pin, bool low) = 0;  // open drain, on an input
  virtual uint16_t read_analog(Pin pin) = 0;     // 12 bits

  virtual int receive() = 0;            // -1 when nothing waits
  virtual bool send(uint8_t byte) = 0;  // false when the buffer is full

  virtual void allow_interrupts(bool allow) = 0;
  virtual void feed_watchdog() = 0;
  virtual bool was_reset_by_watchdog() = 0;

 protected:
  ~Hardware() = default;
};

class NoInterrupts {
 public:
  explicit NoInterrupts(Hardware& hardware) : hardware_(hardware) {
    hardware_.allow_interrupts(false);
  }
  ~NoInterrupts() { hardware_.allow_interrupts(true); }

 private:
  Hardware& hardware_;
};

// True once a period, also across the wrap of the clock.
class Every {
 public:
  explicit Every(uint32_t period_ms) : period_ms_(period_ms) {}

  bool due(uint32_t now_ms) {
    if (started_ && now_ms - last_ms_ < period_ms_) return false;
    started_ = true;
    last_ms_ = now_ms;
    return true;
  }

 private:
  uint32_t period_ms_;
  uint32_t last_ms_ = 0;
  bool started_ = false;
};

}  // namespace h2
