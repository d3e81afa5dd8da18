# Checks of the portable core. The sketches are built with the Arduino tools: see docs/firmware.md.
BUILD ?= build
LIBRARY := libraries/H2Microgrid/src
CORE := $(wildcard $(LIBRARY)/h2/*.cpp)
HEADERS := $(wildcard $(LIBRARY)/*.h $(LIBRARY)/h2/*.h host/*.h) station/station_config.h

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Werror
HOST := -std=c++17 -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
CORTEX_M3 := -std=gnu++11 -Os -mcpu=cortex-m3 -mthumb -fno-exceptions -fno-rtti -Wconversion

.PHONY: all host cortex-m3
all: host cortex-m3
host: $(BUILD)/station
cortex-m3: $(BUILD)/core-cortex-m3.o

$(BUILD)/station: $(CORE) $(wildcard host/*.cpp) $(HEADERS)
	mkdir -p $(BUILD)
	$(CXX) $(HOST) $(WARNINGS) -I$(LIBRARY) $(filter %.cpp,$^) -o $@

$(BUILD)/core-cortex-m3.o: $(CORE) $(HEADERS)
	mkdir -p $(BUILD)
	arm-none-eabi-g++ $(CORTEX_M3) $(WARNINGS) -I$(LIBRARY) -fsyntax-only -x c++ \
	  -include station/station_config.h /dev/null
	arm-none-eabi-g++ $(CORTEX_M3) $(WARNINGS) -nostdlib -r $(CORE) -o $@
