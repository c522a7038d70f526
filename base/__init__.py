"""What every other package may use: errors, progress, the machine, the home, and how results are checked and shown."""
