"""What is on screen, and its form as a URL."""
