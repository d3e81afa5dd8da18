#include "i2c.h"

namespace h2 {
namespace {

constexpr uint32_t kHalfBitUs = 8;  // slow, for long cables
// For a whole transfer, so that a device which stretches every bit cannot add up.
constexpr uint32_t kStretchBudgetUs = 500;

}  // namespace

void I2c::begin() {
  hardware_.make_input(pins_.sda);
  hardware_.make_input(pins_.scl);
}

Health I2c::read(uint8_t address, uint8_t* data, size_t size) {
  open();
  start(address, true);
  read_bytes(data, size);
  return close();
}

Health I2c::read_register(uint8_t address, uint8_t number, uint8_t* data, size_t size) {
  open();
  start(address, false);
  write_byte(number);
  start(address, true);
  read_bytes(data, size);
  return close();
}

Health I2c::write_register(uint8_t address, uint8_t number, uint8_t value) {
  open();
  start(address, false);
  write_byte(number);
  write_byte(value);
  return close();
}

void I2c::open() {
  health_ = Health::kOk;
  stretched_us_ = 0;
  if (hardware_.read(pins_.sda)) return;
  // A device cut off in the middle of a byte lets go once that byte is clocked out.
  hardware_.pull_low(pins_.scl, true);
  for (int bit = 0; bit < 9; ++bit) exchange_bit(true);
  health_ = Health::kBlocked;
}

void I2c::start(uint8_t address, bool reading) {
  if (health_ != Health::kOk) return;
  hardware_.pull_low(pins_.sda, false);
  raise_clock();
  hardware_.pull_low(pins_.sda, true);
  hardware_.delay_us(kHalfBitUs);
  hardware_.pull_low(pins_.scl, true);
  write_byte(static_cast<uint8_t>(address << 1 | (reading ? 1 : 0)));
}

Health I2c::close() {
  stop();
  // A data line stuck low reads as acknowledges and zeros, so look at it once it is released.
  return hardware_.read(pins_.sda) ? health_ : Health::kBlocked;
}

void I2c::stop() {
  hardware_.pull_low(pins_.sda, true);
  raise_clock();
  hardware_.pull_low(pins_.sda, false);
  hardware_.delay_us(kHalfBitUs);
}

void I2c::raise_clock() {
  hardware_.delay_us(kHalfBitUs);
  hardware_.pull_low(pins_.scl, false);
  if (!hardware_.read(pins_.scl)) {
    const uint32_t since = hardware_.micros() - stretched_us_;
    while (health_ != Health::kBlocked && !hardware_.read(pins_.scl)) {
      stretched_us_ = hardware_.micros() - since;
      if (stretched_us_ > kStretchBudgetUs) health_ = Health::kBlocked;
    }
  }
  hardware_.delay_us(kHalfBitUs);
}

bool I2c::exchange_bit(bool bit) {
  if (health_ != Health::kOk) return true;
  hardware_.pull_low(pins_.sda, !bit);
  raise_clock();
  const bool level = hardware_.read(pins_.sda);
  hardware_.pull_low(pins_.scl, true);
  return level;
}

void I2c::write_byte(uint8_t byte) {
  for (int bit = 7; bit >= 0; --bit) exchange_bit((byte >> bit & 1) != 0);
  if (exchange_bit(true) && health_ == Health::kOk) health_ = Health::kAbsent;
}

void I2c::read_bytes(uint8_t* data, size_t size) {
  for (size_t i = 0; i < size; ++i) {
    unsigned byte = 0;
    for (int bit = 0; bit < 8; ++bit) byte = byte << 1 | (exchange_bit(true) ? 1u : 0u);
    data[i] = static_cast<uint8_t>(byte);
    exchange_bit(i + 1 == size);
  }
}

}  // namespace h2
