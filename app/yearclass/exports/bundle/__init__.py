"""What a reviewer needs to run a stock's analysis again. What is in files/ goes into it unchanged."""
