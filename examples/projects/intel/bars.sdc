create_clock -period 20 [get_ports CLOCK_50]
