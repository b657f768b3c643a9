"""Likely causes of a mismatch.

A guess predicts the observed values from the expected ones. It is offered only if it is right in
every cycle or pixel that it was tried on, those that matched included.
"""

__all__: list[str] = []
