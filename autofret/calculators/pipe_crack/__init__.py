"""The stress intensity of a crack in a thin pipe."""
