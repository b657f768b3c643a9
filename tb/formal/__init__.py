"""Proofs of the exported cores, by SymbiYosys and Yices (the `fpga` extra)."""

from .prover import ProofResult, proof_names, run_proofs

__all__ = ["ProofResult", "proof_names", "run_proofs"]
