#include "clamps.h"

#include <stdio.h>

namespace h2 {

void Clamp::begin(int32_t range_a, uint16_t zero_counts) {
  range_a_ = range_a;
  zero_counts_ = zero_counts;
  channel_.fit({0, 4090, 0, 3}, kMonitor);
}

void Clamp::sample(uint16_t counts) { channel_.sample(counts); }

void Clamp::format(char (&text)[16]) const {
  if (!channel_.has_value()) {
    snprintf(text, sizeof text, "None");
    return;
  }
  // The maker's formula for a sine wave: volts x 0.707 / 2 x range.
  const int64_t counts = channel_.value() > zero_counts_ ? channel_.value() : 0;
  const int64_t divisor = int64_t{4096} * 2 * 10000;
  const int centiamperes =
      static_cast<int>((counts * 3300 * 707 * range_a_ + divisor / 2) / divisor);
  snprintf(text, sizeof text, "%d.%02d", centiamperes / 100, centiamperes % 100);
}

void availability_topic(Topic& topic, const char* id) {
  snprintf(topic, sizeof topic, "h2_microgrid/clamps/%s/status", id);
}

void state_topic(Topic& topic, const char* id, int clamp) {
  snprintf(topic, sizeof topic, "h2_microgrid/clamps/%s/current_%d", id, clamp);
}

void discovery_topic(Topic& topic, const char* id, int clamp) {
  snprintf(topic, sizeof topic, "homeassistant/sensor/h2_clamps_%s/current_%d/config", id, clamp);
}

void discovery_payload(char (&payload)[768], const char* id, int clamp) {
  Topic state, availability;
  state_topic(state, id, clamp);
  availability_topic(availability, id);
  snprintf(payload, sizeof payload,
           R"({"name":"Current %d","unique_id":"h2_clamps_%s_current_%d",)"
           R"("state_topic":"%s","availability_topic":"%s","expire_after":15,)"
           R"("device_class":"current","state_class":"measurement","unit_of_measurement":"A",)"
           R"("suggested_display_precision":1,"origin":{"name":"h2_microgrid"},)"
           R"("device":{"identifiers":["h2_clamps_%s"],"name":"Clamps %s","model":"Arduino MKR"}})",
           clamp, id, clamp, state, availability, id, id);
}

}  // namespace h2
