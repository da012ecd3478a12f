"""Seeded, realistic quote traffic between fictional firms."""

from streams.simulator.sessions import Sent
from streams.simulator.traffic import DEFAULT_START, paced, showcase, simulate

__all__ = ["DEFAULT_START", "Sent", "paced", "showcase", "simulate"]
