"""Plans ahead with a linear programme. Inside this package power is in kW and energy in kWh."""
