"""Best estimates of mortality, projected from a national record."""
