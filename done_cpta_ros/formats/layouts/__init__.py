"""Lanes as other tools draw them: Nav2 route graphs, LIF layouts and Open-RMF nav graphs."""
