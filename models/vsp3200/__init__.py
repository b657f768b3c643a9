"""The VSP3200 and VSP3210 CCD signal processors."""
