#include "channel.h"

namespace h2 {
namespace {

int16_t median(const int16_t (&v)[3]) {
  const int16_t low = v[0] < v[1] ? v[0] : v[1];
  const int16_t high = v[0] < v[1] ? v[1] : v[0];
  return v[2] < low ? low : v[2] > high ? high : v[2];
}

}  // namespace

void Channel::fit(const Limits& limits, Role role) {
  limits_ = limits;
  role_ = role;
  health_ = Health::kStarting;
}

void Channel::sample(int32_t value) {
  if (value < limits_.min || value > limits_.max) return fail(Health::kOutOfRange);
  failures_ = 0;
  window_[0] = window_[1];
  window_[1] = window_[2];
  window_[2] = static_cast<int16_t>(value);
  if (samples_ < 3 && ++samples_ < 3) return;

  const int16_t next = median(window_);
  const int step = next > value_ ? next - value_ : value_ - next;
  if (has_value() && limits_.jump != 0 && step > limits_.jump) {
    jump_shown_for_ = limits_.patience;
  } else if (jump_shown_for_ > 0) {
    --jump_shown_for_;
  }
  value_ = next;
  health_ = jump_shown_for_ > 0 ? Health::kJump : Health::kOk;
}

void Channel::fail(Health why) {
  if (failures_ < limits_.patience && ++failures_ < limits_.patience) return;
  health_ = why;
  samples_ = 0;
  jump_shown_for_ = 0;
}

}  // namespace h2
