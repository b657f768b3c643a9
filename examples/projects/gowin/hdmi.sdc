create_clock -name board -period 37.037 [get_ports {clk_27}]
