"""Trains the voice model. `scripts/train-voice` runs it; docs/voice-model.md describes it."""
