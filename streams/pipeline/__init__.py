"""From frames to records, events and outcomes. Every driver and the tests run this."""

from streams.pipeline.blueprint import Blueprint
from streams.pipeline.output import Decoded, Output, Record, Sizes
from streams.pipeline.stages import Pipeline

__all__ = ["Blueprint", "Decoded", "Output", "Pipeline", "Record", "Sizes"]
