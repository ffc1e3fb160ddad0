"""What the rules for integrals, signs and streamlines share. Nothing here is public."""
