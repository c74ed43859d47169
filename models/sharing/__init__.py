"""Scenarios, and the links, files and reports that pass them on."""

from .scenario import Scenario

__all__ = ["Scenario"]
