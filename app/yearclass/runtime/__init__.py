"""What the product needs of its surroundings: settings, a secret, logs and Redis."""
