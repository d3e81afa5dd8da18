// AC current clamps, and the MQTT messages by which Home Assistant finds and reads them.
#pragma once

#include <stddef.h>

#include "channel.h"

namespace h2 {

class Clamp {
 public:
  // `zero_counts` is the highest reading with no load; up to it the current is 0.
  void begin(int32_t range_a, uint16_t zero_counts);
  void sample(uint16_t counts);  // the mean of several 12-bit readings against 3.3 V

  // In amperes, or "None", which Home Assistant reads as unknown.
  void format(char (&text)[16]) const;

 private:
  Channel channel_;
  int32_t range_a_ = 0;
  uint16_t zero_counts_ = 0;
};

constexpr size_t kMaxClampId = 32;

constexpr bool is_topic_safe(const char* id, size_t length = 0) {
  return *id == '\0' ? length > 0 && length <= kMaxClampId
                     : ((*id >= 'a' && *id <= 'z') || (*id >= '0' && *id <= '9') || *id == '_') &&
                           is_topic_safe(id + 1, length + 1);
}

// `id` must be topic safe; clamps are numbered from 1.
using Topic = char[128];
void availability_topic(Topic& topic, const char* id);
void state_topic(Topic& topic, const char* id, int clamp);
void discovery_topic(Topic& topic, const char* id, int clamp);
void discovery_payload(char (&payload)[768], const char* id, int clamp);

}  // namespace h2
