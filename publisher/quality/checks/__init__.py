"""The functions that apply the rules, in a module for each topic of cataloguing."""
