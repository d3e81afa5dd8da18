entity:
  sensor:
    site_cycle_time:
      name: Cycle time || Zykluszeit
      icon: mdi:timer-sync-outline
    site_loop_lag:
      name: Event loop lag || Verzug der Ereignisschleife
      icon: mdi:timer-sand
    site_cpu:
      name: Processor use || Prozessorauslastung
      icon: mdi:chip
    site_memory:
      name: Memory use || Speicherauslastung
      icon: mdi:memory
    site_disk_free:
      name: Free disk space || Freier Speicherplatz
      icon: mdi:harddisk
