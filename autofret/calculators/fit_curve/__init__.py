"""From a certificate or test data to a material file."""
