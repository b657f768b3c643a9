create_clock -name board -period 10.000 [get_ports sys_clk]
