"""Decides which record each OAI identifier names, where that is not plain from its 001."""
