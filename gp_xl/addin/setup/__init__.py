"""Build the add-in, install it, and check the installation. The command line may use this part of the add-in."""
