"""What facility location and supply centres share."""
