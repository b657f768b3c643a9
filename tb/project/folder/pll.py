def pll_module(line, target, place):
    return None
