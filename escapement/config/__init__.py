"""What the settings are built from: the environment and the data folder."""
