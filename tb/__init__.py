"""What joins models and RTL: simulators, the scoreboard, benches and cocotb parts."""
