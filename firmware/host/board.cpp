#include "board.h"

#include <algorithm>

namespace {

// Generous for an 84 MHz Cortex-M3.
constexpr uint64_t kPinAccessUs = 1;
constexpr uint64_t kConversionUs = 50;
constexpr uint64_t kSerialCallUs = 5;
constexpr uint64_t kComputingPerPassUs = 300;

constexpr uint64_t kByteOnWireUs = 87;
constexpr uint64_t kSendBuffer = 128;

}  // namespace

void Board::wire(const h2::Config& config) {
  chain_ = config.chain;
  feedback_ = config.chain_feedback;
  lines[config.fire_alarm].grounded_from_us = 0;
  for (const h2::GasConfig& gas : config.gas) lines[gas.analog].counts = 400;
  for (h2::Pin pin : config.loudness) lines[pin].counts = 100;
  lines[config.pressure.analog].counts = 2234;  // 12 mA

  for (int i = 0; i < h2::kChipCaps; ++i) attach(chipcaps[i], config.chipcaps[i].bus);
  for (int i = 0; i < h2::kAdts; ++i) {
    adts[i] = std::make_unique<Adt7410>(config.adts[i].address);
    attach(*adts[i], config.adts[i].bus);
  }
  for (int i = 0; i < h2::kProbes; ++i) {
    probes[i] = std::make_unique<Ds18b20>(config.probes[i].rom);
    lines[config.probes[i].pin].probes.push_back(probes[i].get());
  }
  expander = std::make_unique<Mcp23017>(config.relays.address);
  attach(*expander, config.relays.bus);
}

void Board::attach(I2cChip& chip, h2::I2cPins bus) {
  lines[bus.sda].bus = lines[bus.scl].bus = bus;
  lines[bus.sda].chips.push_back(&chip);
}

bool Board::level(h2::Pin pin) const {
  const Line& line = lines[pin];
  if (line.is_output) return line.high;
  if (line.pulled || now_us >= line.grounded_from_us) return false;
  if (now_us < line.released_at_us + line.stretch_us) return false;
  if (pin == feedback_) return !lines[chain_].high;
  for (const I2cChip* chip : line.chips) {
    if (chip->holds_sda()) return false;
  }
  for (const Ds18b20* probe : line.probes) {
    if (probe->holds_line(now_us)) return false;
  }
  return true;
}

void Board::show(h2::I2cPins bus) {
  if (bus.sda == h2::kNoPin) return;
  const bool sda = level(bus.sda), scl = level(bus.scl);
  for (I2cChip* chip : lines[bus.sda].chips) chip->see(sda, scl, now_us);
}

bool Board::read(h2::Pin pin) {
  now_us += kPinAccessUs;
  show(lines[pin].bus);  // a stretched clock rises without the master's doing
  return level(pin);
}

void Board::write(h2::Pin pin, bool high) {
  now_us += kPinAccessUs;
  if (lines[pin].high && !high) lines[pin].fell_at_us = now_us;
  lines[pin].high = high;
}

void Board::pull_low(h2::Pin pin, bool low) {
  now_us += kPinAccessUs;
  Line& line = lines[pin];
  if (line.pulled == low) return;
  line.pulled = low;
  if (!low) line.released_at_us = now_us;
  show(line.bus);
  for (Ds18b20* probe : line.probes) {
    low ? probe->master_pulled(now_us) : probe->master_released(now_us);
  }
}

uint16_t Board::read_analog(h2::Pin pin) {
  now_us += kConversionUs;
  return lines[pin].counts;
}

int Board::receive() {
  now_us += kSerialCallUs;
  if (incoming.empty()) return -1;
  const int byte = incoming.front();
  incoming.pop_front();
  return byte;
}

bool Board::send(uint8_t byte) {
  now_us += kSerialCallUs;
  if (sent_by_us_ >= now_us + kSendBuffer * kByteOnWireUs) return false;
  sent_by_us_ = std::max(sent_by_us_, now_us) + kByteOnWireUs;
  outgoing.push_back(byte);
  return true;
}

void Board::allow_interrupts(bool allow) {
  if (allow) longest_masked_us = std::max(longest_masked_us, now_us - masked_at_us_);
  masked_at_us_ = now_us;
}

void Board::feed_watchdog() {
  now_us += kComputingPerPassUs;
  if (fed_at_us_ != kNever) longest_unfed_us = std::max(longest_unfed_us, now_us - fed_at_us_);
  fed_at_us_ = now_us;
}
