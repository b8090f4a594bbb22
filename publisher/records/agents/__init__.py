"""The names of agents, their function codes, and what they contributed."""
