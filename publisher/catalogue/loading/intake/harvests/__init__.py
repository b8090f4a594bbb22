"""What a catalogue remembers of its harvests."""
