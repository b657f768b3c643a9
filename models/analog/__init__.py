"""The analog side of a video DAC: levels, waveforms, measurements and the sync separator."""
